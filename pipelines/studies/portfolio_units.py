"""The unit of a portfolio's column, and its figures as energy."""

import re
import unicodedata
from dataclasses import dataclass

import pandas as pd

from pipelines.errors import FileError
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted

_WATTS = {"": 1, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
_SPELLINGS = {
    r"kilo[ -]?watts?": "kw",
    r"mega[ -]?watts?": "mw",
    r"giga[ -]?watts?": "gw",
    r"(?<![a-z])([kmg])[ _-](?=wh?(?![a-z]))": r"\1",
    r"(?<=[kmg]w)[ _·⋅*-]?(hours?|hrs?|h)(?![a-z])": "h",
}
_UNIT = "[kmgt]wh|[kmg]w|wh"
# The surest form that a heading holds decides: "50 MW farm (kWh)" and "BMW load kWh" are in kWh.
_FORMS = (
    rf"[(\[]\s*({_UNIT}|w)\s*[)\]]",
    rf"(?<![a-z])({_UNIT})(?![a-z])",
    "([kmg]wh)(?!ourly)",
    "([kmg]w)(?:hourly)?(?![a-z])|(?<![a-z])([km]w)",
)
_NOT_ENERGY_OR_POWER = r"(?<![a-z])([km]va(rh?|h)?|[kmg]w ?/ ?h|[mg]j|therms?)(?![a-z])"


@dataclass(frozen=True)
class Unit:
    prefix: str
    is_power: bool

    def __str__(self) -> str:
        return f"{self.prefix}W{'' if self.is_power else 'h'}"

    def to_mwh(self, figures: pd.Series, row_minutes: pd.Series) -> pd.Series:
        """Power is taken as the mean over its row."""
        mega = figures / (1e6 / _WATTS[self.prefix])
        return mega * row_minutes / 60 if self.is_power else mega


def unit_of(table: Table, column: int, hinted: str | None) -> Unit:
    """From the heading, or a row of units under it, or else from `--unit`."""
    heading, below = table.headings[column], str(table.cells(column)[0])
    text = heading if re.search(r"\d", below) else f"{heading} {below}"
    stated = _stated(text)
    subject = f"the column {quoted(heading)}"
    if other := re.search(_NOT_ENERGY_OR_POWER, text, re.I):
        raise FileError(f"{subject} is in {other[0]}; give it in kWh, MWh, kW or MW")
    if len(stated) > 1:
        raise FileError(f"{subject} names both {stated[0]} and {stated[1]}; keep one")
    if stated and hinted and stated[0] != _named(hinted):
        raise FileError(f"{subject} is in {stated[0]}, which contradicts --unit {hinted}")
    if stated:
        return stated[0]
    if hinted:
        return _named(hinted)
    raise FileError(f"{subject} gives no unit; add kWh, MWh, kW or MW to it, or pass --unit")


def _stated(heading: str) -> list[Unit]:
    # Spaces and brackets are kept: without them, "Load [MW] HU" would hold "MWH".
    text = re.sub(r"(?<=[A-Za-z]W)(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", heading))
    text = text.lower()
    for spelling, short in _SPELLINGS.items():
        text = re.sub(spelling, short, text)
    for form in _FORMS:
        if names := [match[match.lastindex or 0] for match in re.finditer(form, text)]:
            return [_named(name) for name in dict.fromkeys(names)]
    return []


def _named(name: str) -> Unit:
    prefix, _, hours = name.partition("w")
    return Unit(prefix if prefix == "k" else prefix.upper(), is_power=not hours)
