"""The last 30 days as bars. It is plain SVG, since loading the charting library takes seconds."""

from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from reports.words.numbers import Money, brief_day, day_and_month, is_known, rounded

WIDTH, HEIGHT = 420, 110
LEFT, TOP, BOTTOM = 48, 8, 92  # of the plot. The rest is for labels.


@dataclass(frozen=True)
class Bar:
    x: float  # where its day begins
    y: float
    height: float
    text: str
    stood_out: bool


@dataclass(frozen=True)
class Picture:
    bars: list[Bar]
    day_width: float
    exchange_path: str  # in SVG's notation
    levels: dict[float, str]  # the labels of the vertical axis, by their place
    ends: tuple[str, str]  # the first day and the last


def picture(days: pd.DataFrame, events: Collection[pd.Timestamp], money: Money) -> Picture:
    """`days` has a row for every day, with its `mean`, `low`, `high` and `exchange` prices."""
    drawn = days[["mean", "exchange"]]
    low, high = min(0, drawn.min(axis=None)), max(0, drawn.max(axis=None))
    day_width = (WIDTH - LEFT) / len(days)

    def y(price: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (price - low) / (high - low or 1), 1)

    bars, path, is_joined = [], "", False
    for position, (day, prices) in enumerate(days.iterrows()):
        x = round(LEFT + position * day_width, 1)
        if is_known(prices["mean"]):
            top, foot = sorted((y(prices["mean"]), y(0)))
            text = _described(day, prices, money)
            bars.append(Bar(x, top, round(max(foot - top, 1), 1), text, day in events))
        if is_known(prices["exchange"]):
            path += f"{'L' if is_joined else 'M'}{x} {y(prices['exchange'])}h{day_width:.1f}"
        is_joined = is_known(prices["exchange"])
    # An end that is near zero would print on top of it.
    levels = {y(price): rounded(price) for price in (low, high) if abs(y(price) - y(0)) > 12}
    first, last = (brief_day(day) for day in days.index[[0, -1]])
    return Picture(bars, round(day_width, 1), path, levels | {y(0): "0"}, (first, last))


def _described(day: pd.Timestamp, prices: pd.Series, money: Money) -> str:
    text = (
        f"{day_and_month(day)}\nMean: {money.with_unit(prices['mean'])}\n"
        f"From {money(prices['low'])} to {money(prices['high'])}"
    )
    exchange = prices["exchange"]
    return f"{text}\nExchange price: {money(exchange)}" if is_known(exchange) else text
