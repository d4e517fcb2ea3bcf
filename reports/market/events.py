"""The days that made their months."""

from collections.abc import Iterator

import pandas as pd

from analytics.support.windows import long_date
from reports.drawing import charts, style
from reports.drawing.charts import Callout, Panel
from reports.market.data import MarketData
from reports.model import Chart, Table
from reports.words.numbers import day_and_month, is_known, percent

_MOST_ROWS = 12
_MEANS = {"Day's mean": style.INK, "Exchange price": style.EXCHANGE}


def _ranked(data: MarketData) -> pd.DataFrame:
    events = data.events
    effect = events["mean_short_price_per_mwh"] - events["mean_short_price_without_per_mwh"]
    by = ["net_imbalance_cost", "effect"]
    return events.assign(effect=effect.abs()).sort_values(by, ascending=False, kind="stable")


def _daily_means(data: MarketData) -> pd.DataFrame:
    daily = data.by_day(data.periods[["short_price_per_mwh", "reference_price_per_mwh"]])
    return daily.set_axis(list(_MEANS), axis=1)


def daily_chart(data: MarketData) -> Chart:
    """Means alone, since even a calm month has some period with a spike."""
    return charts.series(
        f"The {data.price_name} from day to day",
        "Each day's mean.",
        _daily_means(data).reset_index(),
        Panel(data.money.unit, _MEANS, is_clipped=False, shows_zero=True),
    )


def event_chart(data: MarketData, day: pd.Timestamp, is_high: bool) -> Chart:
    """Never clipped, since a spike is what it is there to show."""
    daily = _daily_means(data)
    days = data.periods.groupby("settlement_date")
    name, colour = ("Day's highest", style.SHORT) if is_high else ("Day's lowest", style.LONG)
    daily.insert(
        0, name, days["short_price_per_mwh"].max() if is_high else days["long_price_per_mwh"].min()
    )
    callout = Callout((day - data.days[0]).days, daily[name][day], day_and_month(day))
    return charts.series(
        f"One day's {'spike' if is_high else 'plunge'} against the rest of the {data.window.kind}",
        f"The {data.price_name} by day.",
        daily.reset_index(),
        Panel(data.money.unit, {name: colour} | _MEANS, is_clipped=False, callout=callout),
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
            f"{event.period_count}, from {event.first_period} to {event.last_period}",
            money(event.peak_price_per_mwh),
            percent(event.cost_share),
            money(event.mean_short_price_per_mwh),
            money(event.mean_short_price_without_per_mwh),
            *([event.setting_units if is_known(event.setting_units) else ""] if has_units else []),
        ]
        for event in events.head(_MOST_ROWS).itertuples()
    ]
    note = (
        f"Prices are in {money.unit}. Each day carried a large part of its month's net imbalance"
        " cost, or moved its mean price. Periods gives how few of the day's periods made four"
        " fifths of its effect, and where they fell."
    )
    if len(events) > _MOST_ROWS:
        note += f" The events table has all {len(events)}."
    headings += ["Price set by"] if has_units else []
    yield Table(
        "Days that stood out in their month", headings, rows, note, (0, 6) if has_units else (0,)
    )
