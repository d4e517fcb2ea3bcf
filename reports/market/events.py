"""The days that made their months."""

from collections.abc import Iterator

import pandas as pd

from reports.market.data import MarketData
from reports.model import Table
from reports.window import long_date
from reports.words import is_known, percent

_MOST_ROWS = 12


def _ranked(data: MarketData) -> pd.DataFrame:
    events = data.events
    effect = events["mean_short_price_per_mwh"] - events["mean_short_price_without_per_mwh"]
    by = ["net_imbalance_cost", "effect"]
    return events.assign(effect=effect.abs()).sort_values(by, ascending=False, kind="stable")


def greatest(data: MarketData) -> Iterator[str]:
    for _, event in _ranked(data).head(1).iterrows():
        money, share = data.money, event["cost_share"]
        part = f"was {percent(share)} of its month's cost" if is_known(share) else "stood out"
        yield (
            f"{long_date(event['settlement_date'])} {part}: the price reached"
            f" {money.with_unit(event['peak_price_per_mwh'])}, and without that day the month's"
            " mean"
            f" would be {money(event['mean_short_price_without_per_mwh'])}, not"
            f" {money(event['mean_short_price_per_mwh'])}."
        )


def table(data: MarketData) -> Iterator[Table]:
    events, money = _ranked(data), data.money
    if events.empty:
        return
    has_units = bool(events["setting_units"].count())
    headings = [
        "Day",
        "Periods",
        "Peak price",
        "Share of month's cost",
        "Month's mean",
        "Without it",
    ]
    rows = [
        [
            long_date(event.settlement_date),
            " to ".join(map(str, dict.fromkeys((event.first_period, event.last_period)))),
            money(event.peak_price_per_mwh),
            percent(event.cost_share),
            money(event.mean_short_price_per_mwh),
            money(event.mean_short_price_without_per_mwh),
            *[event.setting_units if is_known(event.setting_units) else ""] * has_units,
        ]
        for event in events.head(_MOST_ROWS).itertuples()
    ]
    note = f"Prices are in {money.unit}. Each day carried a large part of its month's net imbalance"
    note += " cost, or moved its mean short price."
    if len(events) > _MOST_ROWS:
        note += f" The events table has all {len(events)}."
    headings += ["Price set by"] * has_units
    yield Table("Days that made their month", headings, rows, note, (0, 6) if has_units else (0,))
