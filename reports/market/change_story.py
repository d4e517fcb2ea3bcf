"""Findings that set a window against earlier ones: its cost, its changes and its records."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from analytics.sums import net_imbalance_costs
from analytics.support.wording import sentence
from reports.market import monthly, titles
from reports.market.data import MarketData, Span
from reports.market.price_story import LEVEL
from reports.model import Finding
from reports.page_one import Candidate
from reports.words import push
from reports.words.numbers import (
    by_how_much,
    day_and_month,
    is_known,
    percent,
    rounded,
    whole_percent,
)

_PRICE, _LENGTH = "mean_short_price_per_mwh", "length"
# What it takes for each kind of finding to reach a size of 1.
_PRICE_CHANGE, _COST_CHANGE = 0.5, 0.75
_LEAST_FOR_THE_COST = 0.6
_LEAST_POINTS_TOLD = 0.05
_MOST_FOR_A_CHANGE = 1.8  # a change has no ceiling, and would otherwise always lead in a crisis
_LEAST_MONTHS_FOR_A_RECORD = 12
_WHOLLY_COSTED = 0.95
_IN_STEP = 0.25  # the exchange price moved by as much, give or take this share of the move


def _yardstick(data: MarketData, *, is_alike: bool = False) -> Span | None:
    """The same window a year earlier, since seasons matter, or else the one before.

    `is_alike` passes over one from before a break in the series, such as a new kind of volume.
    """
    whole = [
        span
        for span in data.earlier
        if not span.is_partial and not (is_alike and data.breaks_since(span))
    ]
    if data.window.kind == "day":  # the same date a year earlier is no more alike than any other
        whole = [span for span in whole if span.window == data.window.previous]
    return whole[-1] if whole else None


def _when(data: MarketData, then: Span) -> str:
    is_year = then.window == data.window.year_earlier
    return "a year earlier" if is_year else f"the {data.window.kind} before"


def _compared(value: float, before: float, more: str, less: str) -> str:
    """Such as "far more than"."""
    if abs(value - before) <= 0.05 * abs(before):
        return "about the same as"
    is_far = max(abs(value), abs(before)) >= 1.5 * min(abs(value), abs(before))
    return f"{'far ' if is_far else ''}{more if value > before else less} than"


def money(data: MarketData) -> Iterator[Candidate]:
    cost, total = data.metrics["net_imbalance_cost"], data.money.total
    then = _yardstick(data, is_alike=True)
    if not is_known(cost):
        return
    more, amount = "more" if cost >= 0 else "less", data.money.rounded_total(abs(cost))
    size, headline = _LEAST_FOR_THE_COST, ""
    detail = (
        f"Parties together paid {total(abs(cost))} {more} for their net imbalance than they would"
        " have at the exchange price."
    )
    claim = f"Imbalances {'cost' if cost >= 0 else 'gained'} parties {amount}."
    evidence = "That is against trading the same energy on the exchange."
    if (share := _costed_share(data.now)) < _WHOLLY_COSTED:
        detail += f" That covers {percent(share)} of the {data.window.kind}."
        evidence = f"That is against the exchange price, over part of the {data.window.kind}."
    elif then and _costed_share(then) >= _WHOLLY_COSTED:
        before = then.metrics["net_imbalance_cost"]
        detail += f" In {then.window.label} it was {total(before)}."
        if min(cost, before) > 0:
            size = np.clip(abs(cost / before - 1) / _COST_CHANGE, size, _MOST_FOR_A_CHANGE)
            how = _compared(cost, before, "more", "less")
            claim = f"Imbalances cost parties {how} {_when(data, then)}."
            headline = f"The cost of imbalances {'rose' if cost > before else 'fell'} to {amount}"
            evidence = (
                f"Their net cost beyond the exchange price was {amount}, against"
                f" {data.money.rounded_total(before)}."
            )
    if not data.metrics["is_single_price"]:
        detail += " Parties whose imbalances cancelled each other paid the spread on top."
    finding = Finding(claim, evidence, titles.FIGURES)
    chart = monthly.chart(data, "net_imbalance_cost")
    yield Candidate("money", size, headline or claim[:-1], finding, detail, chart)


def _costed_share(span: Span) -> float:
    is_costed = net_imbalance_costs(span.periods).notna()
    return float(span.periods["minutes"][is_costed].sum() / span.minutes)


def changes(data: MarketData) -> Iterator[Candidate]:
    if then := _yardstick(data):
        yield from _price_change(data, then)
    if then := _yardstick(data, is_alike=True):
        yield from _length_change(data, then)


def _price_change(data: MarketData, then: Span) -> Iterator[Candidate]:
    money, now, before = data.money, data.metrics[_PRICE], then.metrics[_PRICE]
    usual = then.periods["short_price_per_mwh"].abs().mean()
    if not (is_known(now - before) and usual) or rounded(now) == rounded(before):
        return
    verb = "rose" if now > before else "fell"
    name = data.price_name if then.metrics["is_single_price"] else "short price"
    moved = f"the mean {name} {verb}"
    evidence = f"the mean {verb} from {rounded(before)} to {money.rounded_price(now)}"
    evidence += _why(data, then)
    how = _compared(now, before, "higher", "lower")
    claim = f"The {name} was {how} {_when(data, then)}."
    by = f" {by_how_much(now, before)}" if min(now, before) > 0 else " sharply"
    yield Candidate(
        LEVEL,
        min(abs(now - before) / usual / _PRICE_CHANGE, _MOST_FOR_A_CHANGE),
        sentence(f"{moved}{by} on {_when(data, then)}")[:-1],
        Finding(claim, sentence(evidence), titles.FIGURES),
        f"Against {then.window.label}, {moved} from {money(before)} to {money.with_unit(now)}.",
        monthly.chart(data, _PRICE),
    )


def _why(data: MarketData, then: Span) -> str:
    """What a move of the mean price went with, if that is plain."""
    move, name = data.metrics[_PRICE] - then.metrics[_PRICE], "mean_reference_price_per_mwh"
    is_compared = (
        min(s.share_with("short_penalty_per_mwh") for s in (data.now, then)) >= _WHOLLY_COSTED
    )
    if is_compared and abs(data.metrics[name] - then.metrics[name] - move) <= _IN_STEP * abs(move):
        return ", in step with the exchange price"
    effects = data.events[_PRICE] - data.events["mean_short_price_without_per_mwh"]
    if data.window.kind == "month" and (effects / move > 0.5).any():
        day = data.events["settlement_date"][(effects / move).idxmax()]
        return f", mostly because of {day_and_month(day)}"
    return ""


def _length_change(data: MarketData, then: Span) -> Iterator[Candidate]:
    now, before = data.metrics, then.metrics
    move = push.lean_points(now) - push.lean_points(before)
    if not abs(move) >= _LEAST_POINTS_TOLD:
        return
    side = "short" if move > 0 else "long"
    share, share_before = now[f"{side}_share"], before[f"{side}_share"]
    if round(share, 2) <= round(share_before, 2):
        return
    yield Candidate(
        _LENGTH,
        min(abs(move) / push.LEAN_POINTS, _MOST_FOR_A_CHANGE),
        f"The system was {side} far more often than {_when(data, then)}",
        Finding(
            f"The system was {side} more often than {_when(data, then)}.",
            f"The share of the time rose from {whole_percent(share_before)} to"
            f" {whole_percent(share)}.",
            titles.FIGURES,
        ),
        f"Against {then.window.label}, the time that the system was {side} rose from"
        f" {percent(share_before)} to {percent(share)}.",
        monthly.chart(data, "short_share"),
        under_headline=Finding(
            f"It was {side} {whole_percent(share)} of the time.",
            f"{_when(data, then).capitalize()}, that was {whole_percent(share_before)}.",
            titles.FIGURES,
        ),
    )


class _Followed(NamedTuple):
    """A figure whose records are told."""

    metric: str
    topic: str
    name: str
    exactly: Callable[[float], str]
    roughly: Callable[[float], str]
    ends: tuple[str, ...] = ("highest", "lowest")


def records(data: MarketData) -> Iterator[Candidate]:
    """A month of the window against every whole month before it."""
    if data.window.kind == "day":
        return
    months = data.all_months[~data.all_months["is_partial"]].set_index("month")
    prices = data.money.with_unit, data.money.rounded_price
    for figure in (
        _Followed(_PRICE, LEVEL, f"mean {data.price_name}", *prices),
        _Followed("short_price_sd_per_mwh", "volatility", "volatility", *prices, ("highest",)),
        _Followed("short_share", _LENGTH, "share of time short", percent, whole_percent),
    ):
        values = months[figure.metric].dropna()
        is_earlier = values.index < pd.Timestamp(data.window.first_day)
        own, earlier = values[~is_earlier], values[is_earlier]
        alike = earlier
        if figure.topic == _LENGTH and data.series_breaks:
            alike = earlier[earlier.index >= pd.Timestamp(max(data.series_breaks)[0])]
        if own.empty or len(alike) < _LEAST_MONTHS_FOR_A_RECORD:
            continue
        if own.max() > earlier.max():
            yield _record(data, figure, "highest", values, own.idxmax(), earlier.idxmax())
        if own.min() < earlier.min() and "lowest" in figure.ends:
            yield _record(data, figure, "lowest", values, own.idxmin(), earlier.idxmin())


def _record(
    data: MarketData,
    figure: _Followed,
    end: str,
    values: pd.Series,
    month: pd.Timestamp,
    rival: pd.Timestamp,
) -> Candidate:
    earlier_count = (values.index < pd.Timestamp(data.window.first_day)).sum()
    record = f"the {end} {figure.name}"
    before = f"Before this {data.window.kind}, the {end} was"
    evidence = f"It was {figure.roughly(values[month])}. {before} {figure.roughly(values[rival])}."
    headline = f"{month:%B} had {record} yet, in {len(values)} months of data"
    return Candidate(
        figure.topic,
        1 + 0.2 * np.log2(earlier_count / _LEAST_MONTHS_FOR_A_RECORD),
        headline,
        Finding(f"{month:%B} had {record} up to then.", evidence, titles.FIGURES),
        f"{month:%B %Y} had {record} of the {len(values)} whole months loaded to the end of this"
        f" {data.window.kind}, at {figure.exactly(values[month])}. {before}"
        f" {figure.exactly(values[rival])}, in {rival:%B %Y}.",
        monthly.chart(data, figure.metric),
        under_headline=Finding(f"The {figure.name} set a record.", evidence, titles.FIGURES),
    )
