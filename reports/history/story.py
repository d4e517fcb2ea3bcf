"""What mattered over the years: the moves that followed rule changes, and the years apart."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.support.windows import long_date
from analytics.support.wording import sentence
from reports.history.changes import has_one_price_after
from reports.history.data import PUSH, History
from reports.history.measures import MEASURES
from reports.history.timeline import Step
from reports.model import Finding
from reports.page_one import Candidate
from reports.words import findings, push
from reports.words.numbers import is_known, percent, rounded, whole_percent

CHANGES, YEARS = "Rule changes", "Over the years"
# Each topic is the figure that its chart draws.
_SHARE, _SPREAD = "short_share", "mean_spread_per_mwh"
_VOLATILITY, _COST = "short_price_sd_per_mwh", "net_imbalance_cost"
# What it takes to reach a size of 1: after a rule change, and for a year against the median one.
_SHARE_POINTS, _SPREAD_CHANGE, _TIMES_THE_MEDIAN = 0.1, 0.5, 3
_RARE_SHARE, _COMMON_SHARE = 0.05, 0.25  # of the other years' moves, those that were as large
_LEAST_TIMES_APART, _LEAST_POINTS_APART = 1.2, 0.03
_LEFT_WHEN_BACK = 0.1  # of the move
_MOST_FOR_A_YEAR, _MOST_FOR_A_CHANGE = 1.5, 2.2


@dataclass(frozen=True, eq=False)
class AfterChange(Candidate):
    step: Step | None = None
    caveat: str = ""  # what else changed in those years


def candidates(history: History) -> list[Candidate]:
    makers = (_push_and_lean, _after_changes, _leaning_year, _peak_years, _dearest_day, _prices)
    return [each for make in makers for each in make(history)]


def _after_changes(history: History) -> Iterator[Candidate]:
    is_often_balanced = history.years.apply(findings.is_often_balanced, axis=1).any()
    for _, rows in history.changes():
        share, spread = rows.loc[_SHARE], rows.loc[_SPREAD]
        if not is_known(share["reason"]):
            move = share["value_after"] - share["value_before"]
            further = "further " if (share["value_before"] - 0.5) * move > 0 else ""
            what = f"the system swung {further}{'short' if move > 0 else 'long'}"
            if is_often_balanced:  # less time short need not then be more time long
                what = f"the system was short {'more' if move > 0 else 'less'} often"
            yield from _after(history, rows, _SHARE, abs(move) / _SHARE_POINTS, what)
        if spread["value_before"] > 0 and not (
            is_known(spread["reason"]) or has_one_price_after(rows)
        ):
            move = spread["value_after"] / spread["value_before"] - 1
            what = f"short and long parties' prices moved {'apart' if move > 0 else 'closer'}"
            yield from _after(history, rows, _SPREAD, abs(move) / _SPREAD_CHANGE, what)


def _after(
    history: History, rows: pd.DataFrame, metric: str, size: float, what: str
) -> Iterator[Candidate]:
    row, money = rows.loc[metric], history.money_of(rows)
    day, before, after = row["first_date"], row["value_before"], row["value_after"]
    if rounded(before) == rounded(after):
        return
    change, label = f"the rule change of {day.year}", "New rules"
    if has_one_price_after(rows) and rows["value_before"][_SPREAD] > 0:
        change, label = f"the move to one price in {day.year}", "One price"
    standing, weight = _standing(row)
    move = sentence(f"{MEASURES[metric].name} {MEASURES[metric].move(before, after, money)}")
    claim, undone = f"After {change}, {what}", _return(history, metric, row)
    yield AfterChange(
        metric,
        min(weight * size, _MOST_FOR_A_CHANGE),
        f"{claim}, but it did not last" if undone else claim,
        Finding(f"{claim}.", f"{move} {standing}", CHANGES),
        under_headline=Finding(move, f"{standing} {undone}".strip(), CHANGES),
        step=Step(day, before, after, label) if money == history.money else None,
        caveat=row["caveat"] if is_known(row["caveat"]) else "",
    )


def _standing(row: pd.Series) -> tuple[str, float]:
    """How the move ranks among those of other years, and what its size is multiplied by."""
    if not is_known(row["is_unusual"]):
        return "Too few years are loaded to say if that is unusual.", 1
    as_far_share = row["as_far_count"] / row["comparison_count"]
    if as_far_share <= _RARE_SHARE:
        ever = "hardly ever" if as_far_share else "never"
        doubt = "" if row["is_unusual"] else ", but this could be chance"
        return f"In ordinary years it {ever} moved as far{doubt}.", 1.25
    if as_far_share <= _COMMON_SHARE:
        return "Few other years moved as far.", 1
    return "Many other years moved as far.", 0.5


def _return(history: History, metric: str, row: pd.Series) -> str:
    """A move that did not last must not read as one that did."""
    later = history.whole_years(metric)[metric].loc[row["first_date"].year + 1 :]
    left_shares = (later - row["value_before"]) / (row["value_after"] - row["value_before"])
    is_back = left_shares <= _LEFT_WHEN_BACK
    return f"By {is_back.idxmax()} it was back where it had been." if is_back.any() else ""


def _push_and_lean(history: History) -> Iterator[Candidate]:
    """The latest year that can say, and the one before it."""
    years, money = history.judged_years, history.money
    if years.empty:
        claim = "Which way prices pushed parties is not known."
        evidence = "No year has enough exchange prices and system imbalances."
        yield Candidate(
            PUSH,
            0,
            "Too little is loaded to judge these years",
            Finding(claim, evidence, YEARS),
            evidence,
        )
        return
    year, m = years.index[-1], years.iloc[-1]
    sentences = [f"{year} is the latest year with enough data to judge incentives."]
    sentences += [*findings.push(m, money), findings.position(m), findings.incentive(m, money)]
    if len(years) > 1:
        then = years.iloc[-2]
        sentences.append(
            f"In {years.index[-2]} the two costs were"
            f" {money(then['short_penalty_when_short_per_mwh'])} and"
            f" {money(then['long_penalty_when_long_per_mwh'])}, and the system was short"
            f" {percent(then['short_share'])} of the time."
        )
    finding = push.finding(m, money, YEARS)
    yield Candidate(
        PUSH,
        push.size(m),
        findings.after(f"In {year},", push.headline(m)),
        replace(finding, claim=findings.after(f"In {year},", finding.claim)),
        " ".join(sentences),
        under_headline=finding,
    )


def _leaning_year(history: History) -> Iterator[Candidate]:
    years = history.whole_years(_SHARE)
    if len(years) < 3:
        return
    leans = years.apply(push.lean_points, axis=1)
    year = (leans - leans.median()).abs().idxmax()
    move = leans[year] - leans.median()
    side = "short" if move > 0 else "long"
    shares = years[f"{side}_share"]
    if shares[year] < shares.max() or abs(move) < _LEAST_POINTS_APART:
        return
    headline = f"The system was {side} more often in {year} than in any other year"
    evidence = (
        f"It was {side} {whole_percent(shares[year])} of the time, against"
        f" {whole_percent(shares.median())} in a typical year."
    )
    yield Candidate(
        _SHARE,
        min(abs(move) / push.LEAN_POINTS, _MOST_FOR_A_YEAR),
        headline,
        Finding(f"{headline}.", evidence, YEARS),
        under_headline=Finding("That year stands apart.", evidence, YEARS),
    )


def _peak_years(history: History) -> Iterator[Candidate]:
    for metric in _VOLATILITY, _COST:
        values = history.whole_years(metric)[metric]
        if len(values) > 1 and values.median() > 0:
            yield _peak_year(history, metric, values)


def _peak_year(history: History, metric: str, values: pd.Series) -> Candidate:
    money, measure = history.money, MEASURES[metric]
    times, year = values.max() / values.median(), values.idxmax()
    high, low = (measure.with_unit(value, money) for value in (values.max(), values.min()))
    detail = (
        f"{measure.title} was highest in {year}, at {high}, and lowest in {values.idxmin()}, at"
        f" {low}, of the {len(values)} years with enough data."
    )
    if times < _LEAST_TIMES_APART:
        claim = f"{measure.title} had no peak year."
        finding = Finding(claim, "No year was far above the typical one.", YEARS)
        return Candidate(metric, 0, "No year stands apart", finding, detail)
    headline = f"Prices were most volatile in {year}"
    evidence = f"Their standard deviation was {rounded(times)} times a typical year's."
    if metric == _COST:
        headline = f"Imbalances cost most in {year}"
        evidence = f"Parties paid {money.rounded_total(values.max())} beyond the exchange price."
        if len(values) < len(history.years):
            evidence += " Some years' costs are not known."
    return Candidate(
        metric,
        min(np.log(times) / np.log(_TIMES_THE_MEDIAN), _MOST_FOR_A_YEAR),
        headline,
        Finding(f"{headline}.", evidence, YEARS),
        detail,
        under_headline=Finding("No other year with enough data matched it.", evidence, YEARS),
    )


def _dearest_day(history: History) -> Iterator[Candidate]:
    money, costly = history.money, history.events.dropna(subset=[_COST, "cost_share"])
    for _, event in costly.nlargest(1, _COST).iterrows():
        day = long_date(event["settlement_date"])
        yield Candidate(
            _COST,
            0,
            f"{day} stood out",
            Finding(f"{day} stood out.", f"It cost {money.rounded_total(event[_COST])}.", YEARS),
            f"Of the days that stood out in their month, the dearest was {day}: it cost"
            f" {money.total(event[_COST])}, {percent(event['cost_share'])} of the month, and the"
            f" price reached {money.with_unit(event['peak_price_per_mwh'])}.",
        )


def _prices(history: History) -> Iterator[Candidate]:
    """Price levels follow fuel costs, so this is told only if there is little else."""
    prices = history.months["mean_short_price_per_mwh"].dropna()
    if len(prices):
        headline = f"The price was highest in {prices.idxmax():%B %Y}"
        evidence = f"Short parties paid {history.money.rounded_price(prices.max())} that month."
        finding = Finding(f"{headline}.", evidence, YEARS)
        yield Candidate("level", 0.1, "No year or rule change stands apart", finding)
