"""What goes on page one of any report: as much as can be read in a minute."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from reports.model import Chart, Finding, KeyFigure, PageOne
from reports.words.caveat import Caveat

NOTABLE = 1.0
_MOST_WORDS, _MOST_FIGURES = 180, 12
_LEAST_FINDINGS = 3
_MOST_CAVEATS = 3
_ENLARGED, _MOST_INCHES = 1.6, 3.1  # for the height of its chart
_FIGURE = re.compile(r"\d+(?:[.,:]\d+)*")  # a day or a year taxes the reader like any other


@dataclass(frozen=True, eq=False)
class Candidate:
    """A finding that competes for page one. Sizes share a scale on which 1 is worth a headline."""

    topic: str  # only the largest of a topic is told
    size: float
    headline: str
    finding: Finding
    detail: str = ""  # the exact figures, for the section behind it
    chart: Chart | None = None  # the one that shows the headline
    under_headline: Finding | None = None  # if the usual finding would only repeat the headline


def ranked(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The largest of each topic, from the largest down."""
    largest: dict[str, Candidate] = {}
    for each in sorted(candidates, key=lambda each: -each.size):
        largest.setdefault(each.topic, each)
    return list(largest.values())


def with_the_push(order: list[Candidate], topic: str) -> list[Candidate]:
    """The push and the lean are what these reports are for, so they are always told."""
    push = next(each for each in order if each.topic == topic)
    others = [each for each in order if each is not push]
    others.insert(min(order.index(push), _LEAST_FINDINGS - 1), push)
    return others


def told(candidates: Sequence[Candidate]) -> list[Finding]:
    """Their findings, under the headline of the first."""
    lead, *others = candidates
    return [lead.under_headline or lead.finding, *(each.finding for each in others)]


def page_one(
    headline: str,
    findings: Sequence[Finding],
    figures: Iterable[KeyFigure],
    chart: Chart | None,
    caveats: Iterable[Caveat],
    figures_title: str = "At a glance",
) -> PageOne:
    """Findings and caveats come in order of weight. A fourth finding is told if there is room."""
    if chart:
        chart = replace(chart, height_inches=min(_ENLARGED * chart.height_inches, _MOST_INCHES))
    briefs = list(dict.fromkeys(each.brief for each in caveats if each.brief))
    caution = " ".join(briefs[:_MOST_CAVEATS])
    first, spare = findings[:_LEAST_FINDINGS], findings[_LEAST_FINDINGS:]
    page = PageOne(headline, first, figures_title, list(figures), chart, caution)
    fuller = (replace(page, findings=[*first, fourth]) for fourth in spare)
    return next(filter(_fits, fuller), page)


def _fits(page: PageOne) -> bool:
    parts = [page.headline, page.caution, *(f"{f.claim} {f.evidence}" for f in page.findings)]
    if page.chart:
        parts += [page.chart.title, page.chart.description, page.chart.note]
    prose = " ".join(parts)
    return len(prose.split()) <= _MOST_WORDS and len(_FIGURE.findall(prose)) <= _MOST_FIGURES
