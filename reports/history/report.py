"""The history report: its first page, and its sections in order."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from analytics.support.windows import long_date
from analytics.support.wording import counted, listed
from reports.history import changes, story, timeline
from reports.history.data import PUSH, History
from reports.model import KeyFigure, PageOne, Report, Text, section
from reports.page_one import Candidate, page_one, ranked, told, with_the_push
from reports.words import glance, push
from reports.words.caveat import Caveat
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import from_to, is_known, percent
from reports.words.places import in_place

_MOST_GAPS_NAMED = 4
_NO_CAUSE = Caveat("", "A rule change is not shown to be the cause.")


def history_report(history: History) -> Report:
    first, last = history.days.min(), history.days.max()
    candidates = story.candidates(history)
    order = with_the_push(ranked(candidates), PUSH)
    drawn = _metric_to_draw(history, order[0])
    page = _first_page(history, order, drawn)
    years = [Text(each.detail) for each in candidates if each.detail]
    sections = [
        section(story.CHANGES, changes.overview(history)),
        section(
            story.YEARS, [*years, *timeline.charts(history, drawn), timeline.year_table(history)]
        ),
    ]
    if history.engine_notes:
        sections.append(section("What was expected, and what followed", history.engine_notes))
    if warnings := " ".join(each.text for each in _caveats(history)):
        sections.append(section("Data quality", [Text(warnings)]))
    if annex := list(changes.annex(history)):
        sections.append(section("Annex: the years around each change", annex))
    return Report(
        title=f"Imbalance prices {in_place(history.name)}: {history.span.label}",
        subtitle=f"History report · {from_to(first, last)}",
        is_simulated=history.is_simulated,
        page_one=page,
        sections=[
            *sections,
            glossary(page, sections),
            method_and_sources(history.credits, last.year, history.is_simulated),
        ],
    )


def _metric_to_draw(history: History, lead: Candidate) -> str:
    metric = lead.topic
    if metric == PUSH and lead.size:
        is_leaning = push.clear_side(history.judged_years["system_position"].iloc[-1])
        metric = "short_share" if is_leaning else PUSH
    can_draw = metric in timeline.CHARTED and history.months[metric].count()
    return metric if can_draw else "short_price_sd_per_mwh"


def _first_page(history: History, order: list[Candidate], drawn: str) -> PageOne:
    lead = order[0]
    step = lead.step if isinstance(lead, story.AfterChange) else None
    caveats = list(_caveats(history))
    if isinstance(lead, story.AfterChange) and lead.caveat:
        caveats.insert(
            0, Caveat(lead.caveat, "The data or other rules changed in those years too.")
        )
    if any(isinstance(each, story.AfterChange) for each in order):
        caveats.insert(0, _NO_CAUSE)
    title, figures = _latest_year(history)
    chart = timeline.leading_chart(history, drawn, step)
    return page_one(lead.headline, told(order), figures, chart, caveats, title)


def _latest_year(history: History) -> tuple[str, list[KeyFigure]]:
    """The last year whose prices are loaded, against the one before."""
    daily = history.daily_sums[history.is_in_currency]
    totals = daily.groupby(history.days[history.is_in_currency].year).sum()
    years = [
        glance.Stretch(str(year), sums, 24 * pd.Timestamp(year, 12, 31).day_of_year)
        for year, sums in totals.iterrows()
    ]
    whole = [year for year in years if year.covers("mean_short_price_per_mwh")]
    *earlier, now = whole or years[-1:]
    is_all = now.totals["priced_hours"] > 0.99 * now.hours
    title = f"{now.label} at a glance" if is_all else f"{now.label}, as far as it is loaded"
    before = [replace(year, is_alike=_is_alike(history, year, now)) for year in earlier[-1:]]
    return title, list(glance.key_figures(now, before, history.money).values())


def _is_alike(history: History, then: glance.Stretch, now: glance.Stretch) -> bool:
    first, last = date(int(then.label), 1, 1), date(int(now.label), 12, 31)
    return not any(first < day <= last for day, _ in history.series_breaks)


def _caveats(history: History) -> Iterator[Caveat]:
    months = history.months
    for rule_break in history.rule_breaks:
        yield Caveat(rule_break.sentence, "Some prices do not fit the rules that we know.")
    for metric, what in (
        ("relative_spread", "Prices"),
        ("short_share", "The system's directions"),
        ("net_imbalance_cost", "Costs, which need a volume and an exchange price,"),
    ):
        if gaps := _runs(months.index[months[metric].isna()]):
            more = len(gaps) - _MOST_GAPS_NAMED
            named = gaps if more <= 0 else [*gaps[:_MOST_GAPS_NAMED], counted(more, "more gap")]
            is_material = metric == "relative_spread" and months[metric].isna().mean() > 0.1
            yield Caveat(
                f"{what} are missing or incomplete for {listed(named)}.",
                "The prices have long gaps." if is_material else "",
            )
    for day, what in history.series_breaks:
        text = f"A break in the series: {what} on {long_date(day)}."
        yield Caveat(text, "The series has a break.")
    yield from history.basis_notes
    if not history.is_in_currency.all():
        text = (
            f"Prices in another currency than {history.money.currency} are left out, not converted."
        )
        yield Caveat(text, text)
    if is_known(share := history.provisional_share) and share:
        yield Caveat(
            f"Of the prices, {percent(share)} are indicative or preliminary, not settled.",
            "Most prices are not settled." if share > 0.5 else "",
        )


def _runs(months: pd.DatetimeIndex) -> list[str]:
    """Such as "March 2001 to May 2003"."""
    position = pd.Series(12 * months.year + months.month, months) - np.arange(len(months))
    return [
        " to ".join(dict.fromkeys(f"{month:%B %Y}" for month in run.index[[0, -1]]))
        for _, run in position.groupby(position)
    ]
