"""The one report model. HTML and PDF only lay it out, so they cannot disagree."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from reports.spreadsheet import as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["body", "warning", "note"] = "body"

    def content(self) -> dict[str, Any]:
        return {"kind": "text", "text": self.text, "style": self.style}


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    text_columns: tuple[int, ...] = (0,)  # the others are figures, and align right

    def content(self) -> dict[str, Any]:
        return {"kind": "table", **vars(self)}


@dataclass(frozen=True)
class Chart:
    title: str  # states the finding
    description: str  # says what is drawn
    data: pd.DataFrame
    draw: Callable[["Figure"], None]
    note: str = ""
    height_inches: float = 2.0

    def content(self) -> dict[str, Any]:
        data = self.data.round(dict.fromkeys(self.data.select_dtypes("float"), 4))
        for name in data.select_dtypes(["object", "str"]):
            data[name] = data[name].map(as_text)
        caption = f"{self.description} {self.note}".strip()
        csv = data.to_csv(index=False, header=[as_text(name) for name in data], lineterminator="\n")
        return {"kind": "chart", "title": self.title, "caption": caption, "csv": csv}


Block = Text | Table | Chart


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Finding:
    claim: str
    evidence: str
    section: str  # the title of the section behind it


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    unit: str = ""
    notes: Sequence[str] = ()  # its changes, and any limit to what it covers


@dataclass(frozen=True)
class PageOne:
    headline: str
    findings: Sequence[Finding]
    figures_title: str
    figures: Sequence[KeyFigure]
    chart: Chart | None
    caution: str


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    is_simulated: bool
    page_one: PageOne
    sections: Sequence[Section]
    # The figures behind the report, by `start_utc`, from which the next edition finds what changed.
    snapshot: pd.DataFrame | None = field(default=None, repr=False)

    # Labels and exact values, by which a later release can tell a correction from new wording.
    key_figures: Sequence[tuple[str, str]] = ()
    attached_digest: str = ""  # of figures that are only in a file beside the report

    @property
    def headline(self) -> str:
        return self.page_one.headline

    @property
    def blocks(self) -> list[Block]:
        """Page one's chart, and everything behind that page."""
        leading = [self.page_one.chart] if self.page_one.chart else []
        return [*leading, *(block for each in self.sections for block in each.blocks)]

    def content(
        self, describe: Callable[[Block], dict[str, Any]] = lambda b: b.content()
    ) -> dict[str, Any]:
        """Everything as plain values, for a template."""
        page, titles = self.page_one, [section.title for section in self.sections]
        return {
            "title": self.title,
            "subtitle": self.subtitle,
            "banner": SIMULATED_BANNER if self.is_simulated else "",
            "headline": page.headline,
            "findings": [
                asdict(finding) | {"section_number": titles.index(finding.section) + 1}
                for finding in page.findings
            ],
            "figures_title": page.figures_title,
            "figures": list(map(asdict, page.figures)),
            "chart": describe(page.chart) if page.chart else None,
            "caution": page.caution,
            "sections": [
                {"title": section.title, "blocks": [describe(block) for block in section.blocks]}
                for section in self.sections
            ],
        }

    def fingerprint(self) -> str:
        snapshot = "" if self.snapshot is None else self.snapshot.to_csv()
        text = json.dumps(self.content()) + snapshot + self.attached_digest
        return hashlib.sha256(text.encode()).hexdigest()


SIMULATED_BANNER = (
    "Simulated data: these figures describe no real market and are evidence of nothing."
)


def section(title: str, blocks: Iterable[Block]) -> Section:
    return Section(title, list(blocks))


def missing(what: str, remedy: str = "") -> Text:
    """The line to which a section without data shrinks."""
    return Text(f"{what} {remedy}".strip(), "note")
