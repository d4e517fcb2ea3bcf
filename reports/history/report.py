"""The history report: its first page, and its sections in order."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.support.windows import long_date
from analytics.support.wording import counted, listed
from reports.history import changes, timeline
from reports.history.data import History
from reports.history.measures import MEASURES
from reports.model import Block, Report, Text, every_block, section
from reports.words import findings
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import is_known, percent

_MOST_GAPS_NAMED = 4


def history_report(history: History) -> Report:
    first, last = history.days.min(), history.days.max()
    summary: list[Block] = [Text(sentence, "finding") for sentence in _findings(history)]
    summary += [Text(warning, "warning") for warning in _warnings(history)]
    sections = [
        section("Over the years", [*timeline.charts(history), timeline.year_table(history)]),
        section("Rule changes", changes.blocks(history)),
    ]
    if history.engine_notes:
        sections.append(section("What was expected, and what followed", history.engine_notes))
    return Report(
        title=f"Imbalance prices in {history.name}: {history.span.label}",
        subtitle=f"History report · {long_date(first)} to {long_date(last)}",
        is_simulated=history.is_simulated,
        summary=summary,
        sections=[
            *sections,
            glossary(every_block(summary, sections)),
            method_and_sources(history.credits, last.year, history.is_simulated),
        ],
    )


def _findings(history: History) -> Iterator[str]:
    yield from _push_and_lean(history)
    for metric in "short_price_sd_per_mwh", "net_imbalance_cost":
        values, measure = history.whole_years(metric)[metric], MEASURES[metric]
        if len(values) > 1:
            high, low = (measure.with_unit(v, history.money) for v in (values.max(), values.min()))
            yield (
                f"{measure.title} was highest in {values.idxmax()}, at {high}, and lowest in"
                f" {values.idxmin()}, at {low}, of the {len(values)} years with enough data."
            )
    yield from _dearest_day(history)
    if headlines := list(changes.headlines(history)):
        yield (
            f"The rules changed {'once' if len(headlines) == 1 else f'{len(headlines)} times'}."
            " What follows compares the year after each change with the year before, and does not"
            " show that the change was the cause."
        )
        yield from headlines


def _push_and_lean(history: History) -> Iterator[str]:
    """The latest year that can say, and the one before it."""
    years = history.whole_years("directional_asymmetry")
    if years.empty:
        yield (
            "No year has enough exchange prices and system imbalances to say which way prices"
            " pushed parties."
        )
        return
    year, m = years.index[-1], years.iloc[-1]
    sentences = [f"{year} is the latest year with enough data to judge incentives."]
    sentences += [*findings.push(m, history.money), findings.position(m)]
    if findings.is_equilibrium(m):
        sentences.append(findings.incentive(m, history.money))
    if len(years) > 1:
        then, money = years.iloc[-2], history.money
        sentences.append(
            f"In {years.index[-2]} the two costs were"
            f" {money(then['short_penalty_when_short_per_mwh'])} and"
            f" {money(then['long_penalty_when_long_per_mwh'])}, and the system was short"
            f" {percent(then['short_share'])} of the time."
        )
    yield " ".join(sentences)


def _dearest_day(history: History) -> Iterator[str]:
    costly = history.events.dropna(subset=["net_imbalance_cost", "cost_share"])
    for _, event in costly.nlargest(1, "net_imbalance_cost").iterrows():
        yield (
            "Of the days that stood out in their month, the dearest was"
            f" {long_date(event['settlement_date'])}: it cost"
            f" {history.money.total(event['net_imbalance_cost'])}, {percent(event['cost_share'])}"
            " of the month, and the price reached"
            f" {history.money.with_unit(event['peak_price_per_mwh'])}."
        )


def _warnings(history: History) -> Iterator[str]:
    months = history.months
    yield from (rule_break.sentence for rule_break in history.rule_breaks)
    yield from (f"A break in the series: {clause}." for clause in history.series_breaks)
    yield from history.basis_notes
    if not history.is_in_currency.all():
        yield (
            f"Prices in another currency than {history.money.currency} are left out, not converted."
        )
    for metric, what in (
        ("relative_spread", "Prices"),
        ("short_share", "The system's directions"),
        ("net_imbalance_cost", "Costs, which need a volume and an exchange price,"),
    ):
        if gaps := _runs(months.index[months[metric].isna()]):
            more = len(gaps) - _MOST_GAPS_NAMED
            named = gaps if more <= 0 else [*gaps[:_MOST_GAPS_NAMED], counted(more, "more gap")]
            yield f"{what} are missing or incomplete for {listed(named)}."
    if is_known(history.provisional_share) and history.provisional_share:
        yield (
            f"Of the prices, {percent(history.provisional_share)} are indicative or preliminary,"
            " not settled."
        )


def _runs(months: pd.DatetimeIndex) -> list[str]:
    """Such as "March 2001 to May 2003"."""
    position = pd.Series(12 * months.year + months.month, months) - np.arange(len(months))
    return [
        " to ".join(dict.fromkeys(f"{month:%B %Y}" for month in run.index[[0, -1]]))
        for _, run in position.groupby(position)
    ]
