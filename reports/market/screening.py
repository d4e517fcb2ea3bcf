"""The screens: where prices rewarded what they are meant to deter."""

from collections.abc import Iterator

from analytics.screens import SCREENS, screen
from reports.market.data import MarketData, period_name
from reports.model import Block, Table, Text, missing
from reports.words import number

_WORST_SHOWN = 3


def blocks(data: MarketData) -> Iterator[Block]:
    totals, worst = screen(data.periods, "market")
    if totals.empty:
        yield missing(
            "The screens need an exchange price or the price of balancing energy.", data.how_to_load
        )
        return
    money = data.money
    text = (
        "A screen finds periods in which an imbalance paid better than a trade. It shows an"
        " opening, not that anyone used it."
    )
    if data.metrics["is_single_price"]:
        text += (
            " Under a single price the first two are by design: a party that eases the system's"
            " imbalance is rewarded."
        )
    yield Text(text)
    yield Table(
        "Periods caught by each screen",
        ["Screen", "Tested", "Caught", "Imbalance (MWh)", f"Mean gap ({money.unit})"],
        [
            [
                f"{SCREENS[row.screen].title}: {SCREENS[row.screen].meaning}",
                number(row.tested_period_count),
                number(row.period_count),
                number(row.imbalance_mwh),
                money(row.mean_gap_per_mwh),
            ]
            for row in totals.itertuples()
        ],
        "A period is tested if it has both prices. The imbalance is the system's total size in"
        " those caught.",
    )
    rows = [
        [
            SCREENS[row.screen].title,
            period_name(data.periods.loc[row.Index]),
            money(row.gap_per_mwh),
            number(row.imbalance_mwh),
        ]
        for row in worst.groupby("screen").head(_WORST_SHOWN).itertuples()
    ]
    if rows and data.window.kind != "day":
        yield Table(
            "The worst periods",
            ["Screen", "Period", f"Gap ({money.unit})", "Imbalance (MWh)"],
            rows,
            text_columns=(1, 0),
        )
