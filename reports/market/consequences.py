"""What the prices and positions cost: reserve, a typical supplier, a typical generator."""

from collections.abc import Iterator

from analytics.economics.generator import REGIMES
from reports.market.data import MarketData
from reports.model import Block, Table, missing
from reports.words import ABSENT, is_known, number

REGIME_HEADINGS = ["Two prices", "One price (P74)", "P78"]


def blocks(data: MarketData) -> Iterator[Block]:
    tables = [
        *_reserve_and_cost(data),
        *_energy_prices(data),
        *_neutral_prices(data),
        *(data.engine.consequences if data.engine else ()),
    ]
    yield from tables or [
        missing("These need a system imbalance or an exchange price.", data.how_to_load)
    ]


def _reserve_and_cost(data: MarketData) -> Iterator[Table]:
    m, assumed = data.metrics, data.now.assumptions
    unit = f"{data.money.unit} of demand"

    def cost(name: str) -> str:
        return number(m[name], data.money.decimals + 1)

    rows = [
        ["Upward reserve needed (MW)", number(m["upward_reserve_mw"])],
        [
            "Of which due to the observed lean (MW)",
            number(m["extra_upward_reserve_mw"], signed=True),
        ],
        [
            "The same if every party held its optimal offset (MW)",
            number(m["extra_upward_reserve_at_optimum_mw"], signed=True),
        ],
        [
            f"Cost to a supplier whose errors are independent of the system's ({unit})",
            cost("supplier_cost_per_mwh"),
        ],
        [f"The same at its optimal offset ({unit})", cost("supplier_cost_at_optimum_per_mwh")],
        [
            f"Cost to one of {assumed.party_count} equal parties that make up the system ({unit})",
            cost("correlated_supplier_cost_per_mwh"),
        ],
    ]
    note = (
        "Assumes normal errors, a loss-of-load probability of"
        f" {assumed.loss_of_load_probability * 100:g}% and a forecast error of"
        f" {assumed.forecast_error * 100:g}%. A negative reserve figure is a lean long, which moves"
        " the need to downward reserve. Real imbalances have heavier tails."
    )
    if known := [row for row in rows if row[1] != ABSENT]:
        yield Table("Reserve and a typical supplier's cost", ["", "Value"], known, note)


def _energy_prices(data: MarketData) -> Iterator[Table]:
    """After Paizs's Table 4."""
    periods, money = data.periods, data.money
    rows = []
    for direction, side in ("upward", "short"), ("downward", "long"):
        both = periods[
            ["start_utc", f"{direction}_price_per_mwh", f"{side}_price_per_mwh"]
        ].dropna()
        if len(both):
            medians = (money(both[column].median()) for column in both.columns[1:])
            rows.append(
                [
                    f"{direction.title()} energy against the {side} price",
                    data.scope(both["start_utc"]),
                    *medians,
                ]
            )
    if rows:
        note = (
            "Medians over the periods with regulation in that direction, whichever way the system"
            " leaned."
        )
        yield Table(
            f"What the operator traded at, and what parties settled at ({money.unit})",
            ["", "Based on", "Energy", "Imbalance"],
            rows,
            note,
        )


def _neutral_prices(data: MarketData) -> Iterator[Table]:
    m, money = data.metrics, data.money
    prices = [m[f"neutral_price_{regime}_per_mwh"] for regime in REGIMES]
    if all(map(is_known, prices)):
        yield Table(
            f"The exchange price at which one more trade would gain nothing ({money.unit})",
            ["", *REGIME_HEADINGS],
            [["Neutral exchange price", *map(money, prices)]],
            "For a party with the implied offset; under one price, for any party. The exchange "
            f"price averaged {money(m['mean_reference_price_per_mwh'])}. These have no interval, "
            "so a gap is not evidence that leaning paid.",
        )
