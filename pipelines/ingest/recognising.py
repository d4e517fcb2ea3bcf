"""Finding a document's format, and holding the user's options to what it says itself."""

from dataclasses import replace

import numpy as np

from analytics.support.wording import listed, some_of
from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.options import option
from pipelines.reading.text import quoted
from pipelines.sources import registry
from pipelines.sources.parsed import Parsed
from pipelines.sources.source import Format, Source

_MOST_NAMED = 12


def recognise(document: Document, markets: Markets) -> tuple[Source, Parsed] | None:
    """Whose document it is and its rows, or None if it is in no format that we know."""
    for source, format in registry.formats_for(document):
        document.opened.clear()
        try:
            parsed = format.parse(document, markets)
        except FileError as error:
            error.add_note(format.name)
            raise
        except UnusedError as error:
            raise UnusedError("; ".join([str(error), *_unused(document, [str(error)])])) from None
        if parsed:
            notes = _needless(document, format, parsed) if document.options else []
            if not document.origin.startswith(f"{source.name}:"):  # we chose what to fetch
                notes += _unused(document, parsed.notes)
            return source, replace(parsed, notes=list(dict.fromkeys(parsed.notes + notes)))
    return None


def _unused(document: Document, notes: list[str]) -> list[str]:
    """Nor may a column of figures be dropped without a word."""
    names = (quoted(t.label(column)) for t in document.opened for column in t.unread_figures())
    untold = [name for name in dict.fromkeys(names) if name not in "".join(notes)]
    return [f"its figures under {some_of(untold, _MOST_NAMED)} are not used"] if untold else []


def _needless(document: Document, format: Format, parsed: Parsed) -> list[str]:
    """An option must never seem to have been applied when it was not."""
    options, taken = document.options, {*format.takes, "market", "dates"}
    if options.where and not document.opened:
        raise FileError("it is no table, so --where cannot choose its rows")
    unused = [option(name) for name in options.given if name not in (*taken, "where")]
    notes = [f"its format leaves no doubt, so {listed(unused)} had no effect"] if unused else []
    codes, currencies = (_values(parsed, name) for name in ("market", "currency"))
    if options.market and codes and options.market not in codes:
        raise FileError(f"it is for {some_of(codes)}, which contradicts --market {options.market}")
    if options.market and len(codes) != 1:
        notes.append("it names its own markets, so --market had no effect")
    if options.currency and codes and options.currency not in currencies and _has_prices(parsed):
        raise FileError(
            f"it is in {some_of(currencies)}, which contradicts --currency {options.currency}"
        )
    return notes


def _values(parsed: Parsed, column: str) -> list[str]:
    given = (np.atleast_1d(rows.columns.get(column, [])) for rows in parsed.rows if len(rows))
    return sorted({str(value) for values in given for value in set(values) if value})


def _has_prices(parsed: Parsed) -> bool:
    return any(name.endswith("per_mwh") for rows in parsed.rows for name in rows.columns)
