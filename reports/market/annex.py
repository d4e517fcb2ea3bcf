"""The papers' models at this window's prices: reserve, a typical supplier and generator."""

from collections.abc import Iterator

from analytics.economics.generator import REGIMES
from reports.drawing import special_charts
from reports.market.data import MarketData
from reports.model import Block, Table, Text, missing
from reports.words.numbers import ABSENT, is_known, number, percent

REGIME_HEADINGS = [
    "Each side at its own actions' price",
    "One price",
    "Easing side at the exchange price",
]


def blocks(data: MarketData) -> Iterator[Block]:
    tables = [
        *_reserve_and_cost(data),
        *_surface(data),
        *_neutral_prices(data),
        *(data.engine.annex if data.engine else ()),
    ]
    if not tables:
        yield missing("These need a system imbalance or an exchange price.")
        return
    yield Text(
        "The papers named in the last section model how a supplier and a generator who minimise"
        " their expected cost would respond to imbalance prices. Here they are fed with this"
        f" {data.window.kind}'s prices. They are for comparing designs, and for sizing the reserve"
        " that a lean calls for. They are not forecasts, and they describe no real party."
    )
    yield from tables


def _reserve_and_cost(data: MarketData) -> Iterator[Table]:
    m, assumed = data.metrics, data.now.assumptions
    unit = f"{data.money.unit} of demand"

    def cost(name: str) -> str:
        return number(m[name], data.money.decimals + 1)

    rows = [
        ["Upward reserve needed (MW)", number(m["upward_reserve_mw"])],
        [
            "Of which due to the mean imbalance (MW)",
            number(m["extra_upward_reserve_mw"], signed=True),
        ],
        [
            "The same if every party leaned as far as pays it best (MW)",
            number(m["extra_upward_reserve_at_optimum_mw"], signed=True),
        ],
        [
            f"Cost to a supplier whose errors are independent of the system's ({unit})",
            cost("supplier_cost_per_mwh"),
        ],
        [
            f"The same if it leaned as far as pays it best ({unit})",
            cost("supplier_cost_at_optimum_per_mwh"),
        ],
        [
            f"Cost to a supplier that is one of an assumed {assumed.party_count} making up the"
            f" system ({unit})",
            cost("correlated_supplier_cost_per_mwh"),
        ],
    ]
    note = (
        "Assumes normal errors, a loss-of-load probability of"
        f" {assumed.loss_of_load_probability * 100:g}% and a forecast error of"
        f" {assumed.forecast_error * 100:g}%. A negative reserve figure is a lean long, which moves"
        " the need to downward reserve. Real imbalances have heavier tails."
    )
    known = [row for row in rows if row[1] != ABSENT]
    if len(known) > 1:  # one alone is the independent supplier's cost, which one price makes zero
        yield Table("Reserve and a typical supplier's cost", ["", "Value"], known, note)


def _surface(data: MarketData) -> Iterator[Block]:
    m = data.metrics
    if is_known(m["optimal_offset_sds"]):
        penalties = m["mean_short_penalty_per_mwh"], m["mean_long_penalty_per_mwh"]
        title = (
            "At these penalties a supplier does best to be short"
            f" {percent(m['optimal_short_probability'])} of the time"
        )
        description = (
            "Its best chance of being short, for any pair of mean penalties. The 95% interval here"
            f" is {percent(m['optimal_short_probability_low'])} to"
            f" {percent(m['optimal_short_probability_high'])}, and 50% is no lean."
        )
    elif is_known(m["break_even_short_share"] + m["p78_short_probability"]):
        penalties = (
            m["short_penalty_when_short_per_mwh"] * m["short_share"],
            m["long_penalty_when_long_per_mwh"] * (1 - m["short_share"]),
        )
        title = (
            "Had those who eased the imbalance settled at the exchange price, a supplier would do"
            f" best to be short {percent(m['p78_short_probability'])} of the time"
        )
        description = (
            "Its best chance of being short, for any pair of mean penalties. The point is for that"
            " other design, since under one price more of a paying lean always pays more."
        )
    else:
        return
    yield special_charts.probability_surface(
        title, description, penalties, data.window.label, data.money.unit
    )


def _neutral_prices(data: MarketData) -> Iterator[Table]:
    m, money = data.metrics, data.money
    prices = [m[f"neutral_price_{regime}_per_mwh"] for regime in REGIMES]
    if all(map(is_known, prices)):
        yield Table(
            f"The exchange price at which one more trade would gain nothing ({money.unit})",
            ["", *REGIME_HEADINGS],
            [["Neutral exchange price", *map(money, prices)]],
            "Above this price a party that leans as the system did would rather buy less, and"
            " below it more. Each design is fed the mean prices of short and long periods. The"
            f" exchange price averaged {money(m['mean_reference_price_per_mwh'])}. These have no"
            " interval, so a gap is not evidence that leaning paid.",
        )
