"""How often and how far the system was short or long."""

from collections.abc import Iterator

import pandas as pd

from analytics.sides import direction_signs
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.market.data import MarketData, hour_name, period_name
from reports.model import Block, Chart, Table, Text, missing
from reports.words import findings
from reports.words.numbers import number, percent

_COLOURS = {"System short": style.SHORT, "System long": style.LONG}
_SHARE = "Time short"


def blocks(data: MarketData) -> Iterator[Block]:
    periods, imbalance_mwh = data.periods, data.periods["system_imbalance_mwh"]
    if not periods["system_direction"].count():
        yield missing("No system imbalance is loaded.", data.imbalance_note or data.how_to_load)
        return
    sides = pd.DataFrame(
        {
            "System short": imbalance_mwh.clip(lower=0).where(periods["is_short"]),
            "System long": imbalance_mwh.clip(upper=0).where(periods["is_long"]),
        }
    )
    yield Text(_lead(data, sides))
    if imbalance_mwh.count():
        yield _sizes(sides, periods)
    if data.window.kind != "day":
        is_short = periods["is_short"].astype(float).where(periods["system_direction"].notna())
        yield from _by_day_and_hour(data, sides.assign(**{_SHARE: 100 * is_short}))
        yield from _against_price(data)
    elif imbalance_mwh.count():
        yield _by_period(data, sides)


def _by_period(data: MarketData, sides: pd.DataFrame) -> Chart:
    largest = data.periods.loc[data.periods["system_imbalance_mwh"].abs().idxmax()]
    size_mwh = largest["system_imbalance_mwh"]
    return charts.series(
        f"The largest imbalance was {number(abs(size_mwh))} MWh"
        f" {'short' if size_mwh > 0 else 'long'}, on {period_name(largest)}",
        "System imbalance by settlement period.",
        data.by_period(sides),
        Panel("MWh", _COLOURS, is_bars=True),
    )


def _lead(data: MarketData, sides: pd.DataFrame) -> str:
    text = findings.position(data.metrics)
    if sides.count().any():
        short_mwh, long_mwh = sides.abs().sum()
        text += (
            f" On balance the operator had to find {number(short_mwh)} MWh in short periods, and to"
            f" take off {number(long_mwh)} MWh in long ones."
        )
    direction = direction_signs(data.periods)
    is_next = data.periods["start_utc"].diff() == pd.to_timedelta(data.periods["minutes"], "min")
    is_known_pair = is_next & direction.notna() & direction.shift().notna()
    if is_known_pair.any():
        same = (direction == direction.shift())[is_known_pair].mean()
        text += f" The direction was that of the period before {percent(same)} of the time."
    return text


def _sizes(sides: pd.DataFrame, periods: pd.DataFrame) -> Table:
    has_volume, minutes = periods["system_imbalance_mwh"].notna(), periods["minutes"]
    rows = [
        [
            str(name),
            number(size.count()),
            percent(minutes[size.notna()].sum() / minutes[has_volume].sum()),
            number(size.mean(), 1),
            number(size.max(), 1),
            number(size.sum()),
        ]
        for name, size in sides.abs().items()
    ]
    balanced = int((has_volume & (periods["system_direction"] == "balanced")).sum())
    note = f"Periods in balance, or with no direction: {balanced:,}." if balanced else ""
    return Table(
        "Size of the imbalance",
        ["", "Periods", "Share", "Mean (MWh)", "Largest (MWh)", "Total (MWh)"],
        rows,
        note,
    )


def _by_day_and_hour(data: MarketData, sides: pd.DataFrame) -> Iterator[Chart]:
    panels = [Panel("% of time", {_SHARE: style.INK}, is_clipped=False)]
    description = "Share of time short by"
    if sides[list(_COLOURS)].count().any():
        panels.append(Panel("MWh", _COLOURS, is_bars=True))
        description = "Share of time short, and the mean imbalance of short and of long periods, by"
    daily = data.by_day(sides)
    by_day = data.periods.dropna(subset="system_direction").groupby("settlement_date")
    short_days, long_days = (by_day[["is_short", "is_long"]].mean() > 0.5).sum()
    title = (
        f"The system was {'short' if short_days > long_days else 'long'} for most of the day "
        f"on {max(short_days, long_days)} of {daily[_SHARE].count()} days"
    )
    yield charts.series(title, f"{description} day.", daily.reset_index(), *panels)
    hourly = data.by_hour(sides)
    share = hourly[_SHARE]
    title = (
        f"The system was most often short in the hour from {hour_name(share.idxmax())}"
        f" ({share.max():.0f}%), and least often from {hour_name(share.idxmin())}"
        f" ({share.min():.0f}%)"
    )
    if share.max() == share.min():
        title = f"The system was short {share.max():.0f}% of the time in every hour with data"
    yield charts.series(title, f"{description} time of day.", hourly.reset_index(), *panels)


def _against_price(data: MarketData) -> Iterator[Chart]:
    points = data.periods[["system_imbalance_mwh", "main_price_per_mwh"]].dropna()
    if points.nunique().min() < 3:
        return
    correlation = points.corr(method="spearman").iloc[0, 1]
    finding = (
        "had little to do with"
        if abs(correlation) < 0.2
        else "rose with"
        if correlation > 0
        else "fell with"
    )
    points.columns = ["System imbalance (MWh, + is short)", data.money.unit]
    yield charts.scatter(
        f"The price {finding} the system's shortfall (rank correlation {number(correlation, 2)})",
        "Each period's price, on the system's side, against its imbalance.",
        points,
    )
