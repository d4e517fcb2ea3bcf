"""Finding a document's format, and holding the user's options to what it says itself."""

from dataclasses import replace

import numpy as np

from analytics.support.wording import listed, some_of
from pipelines.errors import FileError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.options import Options, option
from pipelines.sources import registry
from pipelines.sources.parsed import Parsed
from pipelines.sources.source import Format, Source


def recognise(document: Document, markets: Markets) -> tuple[Source, Parsed] | None:
    """Whose document it is and its rows, or None if it is in no format that we know."""
    for source, format in registry.formats_for(document):
        try:
            parsed = format.parse(document, markets)
        except FileError as error:
            error.add_note(format.name)
            raise
        if parsed:
            notes = _needless(document.options, format, parsed) if document.options else []
            return source, replace(parsed, notes=list(dict.fromkeys(parsed.notes + notes)))
    return None


def _needless(options: Options, format: Format, parsed: Parsed) -> list[str]:
    """An option must never seem to have been applied when it was not."""
    unused = [
        option(name) for name in options.given if name not in (*format.takes, "market", "dates")
    ]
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
