"""The unit of a column of volumes or of prices, from its heading."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import chain

from analytics.arrays import Floats
from pipelines.errors import FileError, UnsaidError
from pipelines.markets import CURRENCY_CODES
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
_CURRENCY_SIGNS = {"€|euro": "EUR", "£|pence|(?<![a-z])p/": "GBP", r"\$|usd": "USD"}
_HUNDREDTHS = (
    r"(?<![a-z])((euro?)?(ct|cents?)|pence|(?-i:GBp|GBX)|[øöo]re|snt|rp|rappen|gr|c(?=€))"
    r"[.€ /]*(per |pro )?[km] ?wh|(?<![a-z])[cp] ?/ ?k ?wh"
)
_NOT_ENERGY_OR_POWER = r"(?<![a-z])([km]va(rh?|h)?|[kmg]w ?/ ?h|[mg]j|therms?)(?![a-z])"


@dataclass(frozen=True)
class Unit:
    prefix: str
    is_power: bool

    def __str__(self) -> str:
        return f"{self.prefix}W{'' if self.is_power else 'h'}"

    def to_mwh(self, figures: Floats, row_minutes: Floats) -> Floats:
        """Power is taken as the mean over its row."""
        mega = figures / (1e6 / _WATTS[self.prefix])
        return mega * row_minutes / 60 if self.is_power else mega


def unit_of(table: Table, column: int, given: str | None, *, must_agree: bool = True) -> Unit:
    """From the heading, or a row of units under it, or else from `--unit`."""
    text, stated = _text(table, column), units_stated(table, column)
    subject = f"the column {quoted(table.label(column))}"
    if other := re.search(_NOT_ENERGY_OR_POWER, text, re.I):
        raise FileError(f"{subject} is in {other[0]}; give it in kWh, MWh, kW or MW")
    if len(stated) > 1:
        raise FileError(f"{subject} names both {stated[0]} and {stated[1]}; keep one")
    if must_agree and stated and given and stated[0] != _named(given):
        raise FileError(f"{subject} is in {stated[0]}, which contradicts --unit {given}")
    if stated:
        return stated[0]
    if given:
        return _named(given)
    raise UnsaidError(
        f"{subject} gives no unit; add kWh, MWh, kW or MW to it, or pass --unit", unit="UNIT"
    )


def price_unit(table: Table, column: int) -> tuple[str | None, float]:
    """The currency that a heading names, and what turns its prices into that currency per MWh."""
    # Words may be joined, as in PriceEUR, price_ct_kwh and PreisCtKwh.
    text = re.sub("(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z][a-z])(?=K)|_", " ", _text(table, column))
    codes = (
        code for code in CURRENCY_CODES if re.search(rf"(?<![a-z]){code}(?![a-ln-z])", text, re.I)
    )
    signs = (code for sign, code in _CURRENCY_SIGNS.items() if re.search(sign, text, re.I))
    # "all" is a word more often than it is the lek.
    currency = next((code for code in chain(codes, signs) if code != "ALL" or "ALL/" in text), None)
    is_hundredths = re.search(_HUNDREDTHS, text, re.I)
    per = re.search(r"k ?wh|(?<![a-z])g ?wh", text, re.I)
    scale = {"k": 1000, "g": 0.001}[per[0][0].lower()] if per else 1
    return currency, scale / (100 if is_hundredths else 1)


def prices_per_mwh(table: Table, column: int) -> Floats:
    prices, scale = table.numbers(column), price_unit(table, column)[1]
    return prices if scale == 1 else (prices * scale).round(8)


def _text(table: Table, column: int) -> str:
    return f"{table.headings[column]} {table.units[column]}"


def units_stated(table: Table, column: int) -> list[Unit]:
    heading = _text(table, column)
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
