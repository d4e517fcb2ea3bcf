"""Findings on a window's prices: their level, and whether any day stood out."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.events import LEAST_DAYS
from analytics.support.wording import sentence
from reports import weighted
from reports.market import events, monthly, titles
from reports.market.data import MarketData
from reports.model import Finding
from reports.page_one import Candidate
from reports.words.findings import after
from reports.words.numbers import (
    by_how_much,
    day_and_month,
    is_known,
    percent,
    rounded,
    whole_percent,
)

DAYS, LEVEL = "days", "level"
# What it takes for each kind of finding to reach a size of 1.
_EVENT_COST_SHARE, _EVENT_PRICE_EFFECT = 0.1, 0.05
_MONTHLY_RANGE, _RELATIVE_SPREAD = 0.8, 0.4
_LEAST_FOR_AN_EVENT, _MOST_FOR_A_LEVEL = 0.9, 1.4
_NEARLY_NOTABLE = 0.75  # a finding of this size shares a calm headline
_CLOSE_SHARE = 0.02  # of the price: a smaller gap to the exchange price is no gap to speak of
_CALM_VOLATILITY = 1.25  # times the median of the earlier months
_CALM_WITHOUT_A_YARDSTICK = 0.75  # volatility as a share of the price


def level(data: MarketData) -> Iterator[Candidate]:
    """It leads if the spread was wide, or the months far apart."""
    m, money, periods = data.metrics, data.money, data.periods
    if not m["priced_period_count"]:
        return
    mean = m["mean_short_price_per_mwh"]
    if m["is_single_price"]:
        size, detail = 0.0, f"The single imbalance price averaged {money.with_unit(mean)}."
        headline = f"The imbalance price averaged {money.rounded_price(mean)}"
        finding = Finding(f"{headline}.", _against_the_exchange(data), titles.PRICES)
    else:
        size, long = m["relative_spread"] / _RELATIVE_SPREAD, m["mean_long_price_per_mwh"]
        detail = (
            f"Short parties paid {money.with_unit(mean)} on average and long parties were paid"
            f" {money(long)}, a spread of {money(m['mean_spread_per_mwh'])}."
        )
        headline = f"The two prices were {money.rounded_price(m['mean_spread_per_mwh'])} apart"
        finding = Finding(
            "Short and long parties faced different prices.",
            f"On average the short paid {money.rounded_price(mean)}, and the long got"
            f" {rounded(long)}.",
            titles.PRICES,
        )
    if is_known(reference := m["mean_reference_price_per_mwh"]):
        is_whole = m["compared_period_count"] >= 0.99 * m["priced_period_count"]
        where = "" if is_whole else ", where loaded,"
        detail += f" The exchange price{where} averaged {money(reference)}."
    yield Candidate(LEVEL, min(size, _MOST_FOR_A_LEVEL), headline, finding, detail)

    prices, months = periods["short_price_per_mwh"], periods["settlement_date"].dt.month_name()
    means = weighted.mean(prices, periods["minutes"], months).dropna()
    if len(means) > 2 and means.max() > means.min():
        low, high = means.idxmin(), means.idxmax()
        reach = (means.max() - means.min()) / prices.abs().mean() / _MONTHLY_RANGE
        yield Candidate(
            LEVEL,
            min(reach, _MOST_FOR_A_LEVEL),
            "Prices differed widely from month to month",
            Finding(
                f"{high} was the dearest month, and {low} the cheapest.",
                f"Their mean prices were {rounded(means.max())} and"
                f" {money.rounded_price(means.min())}.",
                titles.PRICES,
            ),
            f"The mean {data.price_name} ran from {money(means.min())} in {low} to"
            f" {money.with_unit(means.max())} in {high}.",
            monthly.chart(data, "mean_short_price_per_mwh"),
        )


def _against_the_exchange(data: MarketData) -> str:
    gap = data.metrics["mean_short_penalty_per_mwh"]
    if not is_known(gap):
        return "No exchange price is loaded to set it against."
    if abs(gap) <= _CLOSE_SHARE * abs(data.metrics["mean_reference_price_per_mwh"]):
        return "That is close to what the same energy cost on the exchange."
    size = data.money.rounded_price(abs(gap))
    return f"The same energy on the exchange cost {size} {'less' if gap > 0 else 'more'}."


def spread_of_days(data: MarketData, runner_up: Candidate) -> Iterator[Candidate]:
    """What there is to say when no day stood out. It has no size, and leads only by default."""
    periods, money, kind = data.periods, data.money, data.window.kind
    prices = periods["short_price_per_mwh"]
    if not data.metrics["priced_period_count"] or (len(data.events) and kind != "day"):
        return
    if kind == "day":
        peak, low = (periods.loc[row] for row in (prices.idxmax(), prices.idxmin()))
        headline = (
            f"The {data.price_name} peaked at {money.rounded_price(prices.max())}, at {_time(peak)}"
        )
        claim = f"The day's lowest {data.price_name} was {money.rounded_price(prices.min())}."
        finding = Finding(claim, f"That was at {_time(low)} local time.", titles.PRICES)
        yield Candidate(DAYS, 0, headline, finding)
        return
    means = data.by_day(periods[["short_price_per_mwh"]]).iloc[:, 0]
    furthest = (means - means.median()).abs().idxmax()
    detail = (
        f"The {data.price_name} averaged {money.with_unit(means[furthest])} on"
        f" {day_and_month(furthest)}, against {money(means.median())} on the median day."
    )
    evidence = (
        f"Daily mean prices ran from {rounded(means.min())} to {money.rounded_price(means.max())}."
    )
    if data.now.is_partial:
        headline = f"No day stood out in the part of the {kind} that is loaded"
        claim = f"No loaded day weighed heavily on the {kind}'s price."
    else:
        headline = _quiet_headline(data, runner_up)
        or_cost = " or cost" if is_known(data.metrics["net_imbalance_cost"]) else ""
        claim = f"No day weighed heavily on the {kind}'s price{or_cost}."
    if means.count() < LEAST_DAYS:
        headline, claim = f"Too few days are loaded to judge the {kind}", evidence
        evidence = "That is too few days to say whether any stood out."
    yield Candidate(DAYS, 0, headline, Finding(claim, evidence, titles.PRICES), detail)


def _quiet_headline(data: MarketData, runner_up: Candidate) -> str:
    """A month in which every day is wild has no day that stands out either."""
    kind, whole = data.window.kind, data.months[~data.months["is_partial"]]
    volatility = whole.set_index("month")["short_price_sd_per_mwh"]
    is_earlier = volatility.index < pd.Timestamp(data.window.first_day)
    usual = volatility[is_earlier].median()
    if volatility[~is_earlier].median() > _CALM_VOLATILITY * usual:
        return f"Prices swung more than usual, but no single day dominated the {kind}"
    if not is_known(usual) and data.metrics["relative_volatility"] >= _CALM_WITHOUT_A_YARDSTICK:
        return f"No single day dominated the {kind}"
    if runner_up.size >= _NEARLY_NOTABLE:
        return after(f"A calm {kind}, though", runner_up.headline)
    return f"A calm {kind}: no single day dominated it"


def _time(period: pd.Series) -> str:
    return f"{period['local_hour']:02}:{period['start_utc']:%M}"


def event(data: MarketData) -> Iterator[Candidate]:
    """The greatest, by its weight in this window, which may be longer than its month."""
    if data.events.empty or data.window.kind == "day":
        return
    sizes = _event_sizes(data)
    found, money = data.events.loc[sizes.idxmax()], data.money
    day, peak = found["settlement_date"], money.rounded_price(found["peak_price_per_mwh"])
    is_high = found["peak_price_per_mwh"] > found["mean_short_price_per_mwh"]
    name, moved = day_and_month(day), f"the price {'reached' if is_high else 'fell to'} {peak}"
    month = "the month" if data.window.kind == "month" else f"{day:%B}"
    mean_price = f"{month}'s mean {'price' if data.metrics['is_single_price'] else 'short price'}"
    mean, without = found["mean_short_price_per_mwh"], found["mean_short_price_without_per_mwh"]
    effect = (
        f"without it, {mean_price} would be {money.rounded_price(without)}, not {rounded(mean)}"
    )
    if rounded(mean) == rounded(without):
        effect = f"it hardly moved {mean_price}"
    # Under two prices, a low is the long price's, which says nothing of the short price's mean.
    elif is_high != (mean > without) and (is_high or data.metrics["is_single_price"]):
        effect = f"other hours of that day went the other way: {effect}"
    if found["cost_share"] >= _EVENT_COST_SHARE:
        weight = f"was {whole_percent(found['cost_share'])} of {month}'s net imbalance cost"
    else:
        weight = f"{'lifted' if mean > without else 'lowered'} {mean_price}"
        weight += f" {by_how_much(mean, without)}" if min(mean, without) > 0 else ""
    role = "dominated the month" if data.window.kind == "month" else "stood out"
    yield Candidate(
        DAYS,
        max(sizes.max(), _LEAST_FOR_AN_EVENT) if data.window.kind == "month" else sizes.max(),
        f"{name} {role}: {moved}",
        Finding(f"{name} stood out.", sentence(f"{moved}, and the day {weight}"), titles.PRICES),
        _event_in_full(data, found, is_high),
        events.event_chart(data, day, is_high),
        under_headline=Finding(f"That one day {weight}.", sentence(effect), titles.PRICES),
    )


def _event_sizes(data: MarketData) -> pd.Series:
    found, periods = data.events, data.periods
    effects = found["mean_short_price_per_mwh"] - found["mean_short_price_without_per_mwh"]
    month_count = periods["settlement_date"].dt.month.nunique()
    usual_price = periods["short_price_per_mwh"].abs().mean()
    costs = found["net_imbalance_cost"].where(found["cost_share"].notna())
    return np.fmax(
        costs / (abs(data.metrics["net_imbalance_cost"]) or np.nan) / _EVENT_COST_SHARE,
        effects.abs() / month_count / usual_price / _EVENT_PRICE_EFFECT,
    )


def _event_in_full(data: MarketData, found: pd.Series, is_high: bool) -> str:
    periods, money, day = data.periods, data.money, found["settlement_date"]
    month = "the month" if data.window.kind == "month" else f"{day:%B}"
    that_day = periods[periods["settlement_date"] == day]
    at = that_day[that_day["settlement_period"] == found["peak_period"]].iloc[0]
    text = (
        f"On {day_and_month(day)} the price {'reached' if is_high else 'fell to'}"
        f" {money.with_unit(found['peak_price_per_mwh'])}, at {_time(at)} local time."
    )
    if is_known(found["cost_share"]):
        text += f" That day was {percent(found['cost_share'])} of {month}'s net imbalance cost."
    text += (
        f" Without it, the mean {data.price_name} for {month} would be"
        f" {money(found['mean_short_price_without_per_mwh'])}, not"
        f" {money(found['mean_short_price_per_mwh'])}."
    )
    if is_known(premium := found["mean_short_penalty_per_mwh"]):
        without = money(found["mean_short_penalty_without_per_mwh"], signed=True)
        text += (
            f" Its mean gap to the exchange price would be {without}, not"
            f" {money(premium, signed=True)}."
        )
    if len(data.events) > 1:
        text += f" In all, {len(data.events)} days stood out in their month."
    highest = periods.loc[periods["short_price_per_mwh"].idxmax()]
    if is_high and highest["short_price_per_mwh"] > that_day["short_price_per_mwh"].max():
        other = highest["settlement_date"]
        text += (
            f" A single period was dearer still, at {money(highest['short_price_per_mwh'])} on"
            f" {day_and_month(other)}, but that day weighed less."
        )
    return text
