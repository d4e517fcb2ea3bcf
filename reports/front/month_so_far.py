"""A market's latest month, as far as it is loaded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from analytics.events import LEAST_DAYS, month_events
from analytics.sums import Assumptions, period_terms
from analytics.support.windows import Window
from reports import weighted
from reports.front.picture import Picture, picture
from reports.model import KeyFigure
from reports.words import glance
from reports.words.basis import UNSETTLED_RUNS
from reports.words.numbers import Money, brief_day, day_and_month, is_known, whole_percent

DAY_COUNT = 30
_MOST_DAYS_TOLD = 3
_WHOLE = 0.99
_PRICE = "mean_short_price_per_mwh"


@dataclass(frozen=True)
class Recent:
    """A market's rows for the month of its latest prices, the month before and the last 30 days."""

    last_day: date
    money: Money
    periods: pd.DataFrame
    events: pd.DataFrame
    assumptions: Assumptions
    series_breaks: Sequence[date]

    def since(self, first_day: date | pd.Timestamp) -> pd.DataFrame:
        return self.periods[self.periods["settlement_date"] >= pd.Timestamp(first_day)]

    @cached_property
    def priced_days(self) -> pd.Series:
        return self.periods.dropna(subset="spread_per_mwh")["settlement_date"].drop_duplicates()


@dataclass(frozen=True)
class MonthSoFar:
    title: str
    day_count: int  # with prices
    figures: dict[str, KeyFigure]  # by metric
    picture: Picture
    caption: str
    days_that_stood_out: list[str]  # such as "12 Apr", the weightiest first
    news: list[str]
    cautions: list[str]


def month_so_far(recent: Recent) -> MonthSoFar:
    month, money = Window.around("month", recent.last_day), recent.money
    now, before = _stretches(recent, month)
    figures = glance.key_figures(now, [before], money, "short")  # one column for all markets
    days = _last_days(recent)
    events = _events(recent, min(days.index[0], pd.Timestamp(month.first_day)))
    drawn = picture(days, set(events["settlement_date"]), money)
    price = figures[_PRICE].label.removeprefix("Mean ")
    told = [_event(each, money) for _, each in events.head(_MOST_DAYS_TOLD).iterrows()]
    return MonthSoFar(
        title=month.label + ("" if recent.last_day == month.last_day else " so far"),
        day_count=int((recent.priced_days >= pd.Timestamp(month.first_day)).sum()),
        figures=figures,
        picture=drawn,
        caption=f"The last {DAY_COUNT} days: each one's mean {price}, in {money.unit}."
        + (" The line is the exchange price." if drawn.exchange_path else ""),
        days_that_stood_out=[brief_day(day) for day in events["settlement_date"]],
        news=told or [_peak(days["high"], money)],
        cautions=list(_cautions(recent, now, before)),
    )


def _stretches(recent: Recent, month: Window) -> Iterator[glance.Stretch]:
    terms, days = (
        period_terms(recent.periods, recent.assumptions),
        recent.periods["settlement_date"],
    )
    for each in month, month.previous:
        totals = terms[
            days.between(pd.Timestamp(each.first_day), pd.Timestamp(each.last_day))
        ].sum()
        is_alike = not any(each.first_day < day <= recent.last_day for day in recent.series_breaks)
        yield glance.Stretch(f"{each.first_day:%b}", totals, 24 * each.day_count, is_alike)


def _last_days(recent: Recent) -> pd.DataFrame:
    periods, days = recent.periods, recent.periods["settlement_date"]
    means = periods[["short_price_per_mwh", "reference_price_per_mwh"]]
    means = weighted.mean(means, periods["minutes"], days).set_axis(["mean", "exchange"], axis=1)
    prices = periods.groupby(days)[["short_price_per_mwh", "long_price_per_mwh"]]
    table = means.assign(low=prices.min().min(axis=1), high=prices.max().max(axis=1))
    return table.reindex(pd.date_range(end=recent.last_day, periods=DAY_COUNT))


def _events(recent: Recent, first_day: pd.Timestamp) -> pd.DataFrame:
    """Those since that day, the costliest first."""
    events = recent.events[recent.events["settlement_date"] >= first_day]
    months = recent.priced_days.dt.month.value_counts()
    if len(brief := months.index[months < LEAST_DAYS]):
        # The table of events needs more of a month, so the recent days stand in for it.
        found = month_events(recent.since(first_day))
        early = [each for each in found if each["settlement_date"].month in brief]
        events = pd.DataFrame([*events.to_dict("records"), *early], columns=events.columns)
    return events.sort_values("net_imbalance_cost", ascending=False, kind="stable")


def _event(event: pd.Series, money: Money) -> str:
    day, peak = event["settlement_date"], event["peak_price_per_mwh"]
    moved = "reached" if peak > event["mean_short_price_per_mwh"] else "fell to"
    text = f"{day_and_month(day)} stood out: the price {moved} {money.rounded_price(peak)}"
    if is_known(cost := event["net_imbalance_cost"]) and cost > 0:
        text += f", and the day's net imbalance cost was {money.rounded_total(cost)}"
    return f"{text}."


def _peak(highs: pd.Series, money: Money) -> str:
    day, price = highs.idxmax(), money.rounded_price(highs.max())
    text = f"The highest price was {price}, on {day_and_month(day)}."
    return f"No day stood out. {text}" if highs.count() >= LEAST_DAYS else text


def _cautions(recent: Recent, now: glance.Stretch, before: glance.Stretch) -> Iterator[str]:
    # The last day may still be under way, and a clock change takes an hour.
    if now.hours_with(_PRICE) + 1 < _WHOLE * 24 * (recent.last_day.day - 1):
        share = now.hours_with(_PRICE) / (24 * recent.last_day.day)
        yield f"Only {whole_percent(share)} of the month up to then has prices."
    if not before.covers(_PRICE):
        yield "Too little of the month before is loaded to compare with."
    if recent.since(recent.last_day.replace(day=1))["run"].isin(list(UNSETTLED_RUNS)).any():
        yield "Some prices are not yet settled."
