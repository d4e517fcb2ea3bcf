"""The days that made their months."""

from collections.abc import Iterator

import pandas as pd

from analytics.support.windows import long_date
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.market.data import MarketData
from reports.model import Chart, Table
from reports.words.numbers import is_known, percent

_MOST_ROWS = 12


def _ranked(data: MarketData) -> pd.DataFrame:
    events = data.events
    effect = events["mean_short_price_per_mwh"] - events["mean_short_price_without_per_mwh"]
    by = ["net_imbalance_cost", "effect"]
    return events.assign(effect=effect.abs()).sort_values(by, ascending=False, kind="stable")


def daily_chart(data: MarketData) -> Chart:
    """Never clipped, since a spike is what it is there to show."""
    periods, money, name = data.periods, data.money, data.price_name
    days = periods.groupby("settlement_date")
    colours = {
        "Highest period": style.SHORT,
        "Day's mean": style.INK,
        "Exchange price": style.EXCHANGE,
    }
    both = data.by_day(periods[["short_price_per_mwh", "reference_price_per_mwh"]])
    daily = pd.concat([days["short_price_per_mwh"].max(), both], axis=1, sort=True)
    daily = daily.set_axis(list(colours), axis=1).reindex(data.days)
    means = daily["Day's mean"]
    furthest = (means - means.median()).abs().idxmax()
    return charts.series(
        f"The {name} averaged {money.with_unit(means[furthest])} on {furthest.day} {furthest:%B},"
        f" against {money(means.median())} on the median day",
        f"The {name} by day.",
        daily.reset_index(),
        Panel(money.unit, colours, is_clipped=False),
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
