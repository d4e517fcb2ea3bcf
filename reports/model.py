"""The one report model. HTML and PDF only lay it out, so they cannot disagree."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from reports.spreadsheet import as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["body", "headline", "finding", "warning", "note"] = "body"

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
class Report:
    title: str
    subtitle: str
    is_simulated: bool
    summary: Sequence[Block]
    sections: Sequence[Section]
    # The figures behind the report, by `start_utc`, from which the next edition finds what changed.
    snapshot: pd.DataFrame | None = field(default=None, repr=False)

    key_figures: Sequence[tuple[str, str]] = ()  # labels and values, for the front page
    attached_digest: str = ""  # of figures that are only in a file beside the report

    @property
    def headline(self) -> str:
        leading = (b for b in self.summary if isinstance(b, Text) and b.style == "headline")
        return next((block.text for block in leading), "")

    def content(
        self, describe: Callable[[Block], dict[str, Any]] = lambda b: b.content()
    ) -> dict[str, Any]:
        """Everything as plain values, for a template."""
        return {
            "title": self.title,
            "subtitle": self.subtitle,
            "banner": SIMULATED_BANNER if self.is_simulated else "",
            "summary": [describe(block) for block in self.summary],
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


def every_block(summary: Iterable[Block], sections: Iterable[Section]) -> list[Block]:
    return [*summary, *(block for each in sections for block in each.blocks)]


def missing(what: str, remedy: str = "") -> Text:
    """The line to which a section without data shrinks."""
    return Text(f"{what} {remedy}".strip(), "note")
