"""Why a document was refused: what was seen in it, and the command to try."""

import re
from dataclasses import replace
from functools import partial

from lxml import etree

from analytics.support.wording import listed, some_of
from pipelines.errors import FileError, MissingColumnError, UnsaidError, UnusedError
from pipelines.ingest.recognising import recognise
from pipelines.markets import Markets
from pipelines.reading.advice import tried
from pipelines.reading.dates import is_moment
from pipelines.reading.document import Document
from pipelines.reading.finding import any_tables
from pipelines.reading.guessing import guess_columns, is_volume
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise
from pipelines.reading.units import units_stated
from pipelines.sources.registry import FORMATS
from pipelines.support.notices import TRY

COMMAND = "imbalance import FILE"  # the path is put in when a run tells of it
_MOST_HEADINGS = 12
_PRICE = ".*(pr(ice|eis|ijs|is|ix)|eur|gbp).*"


def why_unrecognised(document: Document, markets: Markets) -> str:
    cause = "it is in no format that can be imported"
    if not document.body.strip():
        return "it is empty"
    if table := _table(document):
        return f"{cause}. {_seen(table)}. {_nearest(table)}{_mapping(document, table, markets)}"
    if document.kind == "html":
        return "it is a web page, not data"
    if document.kind == "xml":
        return f"{cause}: it is XML whose root is {etree.QName(document.xml).localname!r}"
    if document.kind == "json" and isinstance(document.json, dict) and document.json:
        return f"{cause}: it is JSON with the keys {some_of(map(repr, document.json))}"
    return f"{cause}: no table with headings was found in it"


def why_failed(document: Document, markets: Markets, error: FileError) -> str:
    if isinstance(error, UnsaidError):
        return f"{error}{_command(document, document.options, markets)}"
    try:
        table = _table(document) if isinstance(error, MissingColumnError) else None
    except FileError:  # another sheet is over a limit
        table = None
    if not table:
        return str(error)
    if document.options.columns:
        return f"{error}. {_seen(table)}"
    resembled = "".join(getattr(error, "__notes__", []))
    cause = f"it looks like {resembled}, but {error}" if resembled else str(error)
    return f"{cause}. {_seen(table)}{_mapping(document, table, markets)}"


def _table(document: Document) -> Table | None:
    return max(filter(len, any_tables(document)), key=len, default=None)


def _seen(table: Table) -> str:
    headings = (repr(table.label(column)[:60]) for column in range(len(table.headings)))
    return f"Its headings are {some_of(headings, _MOST_HEADINGS)}"


def _nearest(table: Table) -> str:
    """The format with most of its headings in the table. By default, the plain one."""

    def is_there(heading: str) -> bool:
        return normalise(re.sub(r"[(\[].*", "", heading)) in bare

    bare = {normalise(re.sub(r"[(\[].*", "", heading)) for heading in table.headings}
    known = [
        format
        for _, format in FORMATS
        if format.is_mapped or 2 * sum(map(is_there, format.headings)) > len(format.headings)
    ]
    nearest = max(known, key=lambda f: sum(map(is_there, f.headings)))
    missing = [repr(heading) for heading in nearest.headings if not is_there(heading)]
    lack = f", but it lacks {listed(missing)}" if missing else ""
    return f"The nearest format is {nearest.name}{lack}"


def _mapping(document: Document, table: Table, markets: Markets) -> str:
    if 2 * sum(map(is_moment, table.header)) > max(len(table.header), 4):
        return ". Its times run across the columns; turn it so that each time has a row"
    try:
        columns = guess_columns(table)
    except FileError as error:
        return f". Its columns cannot be guessed, since {error}"
    if not columns:
        return ". No column of times with figures beside it was found"
    every = range(len(table.names))
    if "NAME" in columns and any(is_volume(table, c) for c in every) and not table.matching(_PRICE):
        return ". It seems to hold a party's own volumes, which are for `imbalance portfolio`"
    options = replace(document.options, columns=columns)
    if volume := columns.get("system_imbalance_mwh"):
        unit = None if units_stated(table, table.headed(volume)) else "UNIT"
        options = replace(options, positive=options.positive or "SIDE", unit=options.unit or unit)
    return _command(document, options, markets)


def _command(document: Document, options: Options, markets: Markets) -> str:
    """The command to try or, if no answer to its blanks would load the file, why not."""
    trial = tried(options, partial(_require_rows, document, markets))
    if trial.failure:
        return f". It would not load with `{trial.options}` either: {trial.failure}"
    advice = [trial.legend] if trial.legend else []
    if options.columns != document.options.columns:
        advice.insert(0, "The columns below are a guess, so check them")
    if trial.options.market == "CODE" and "names no currency" in " ".join(trial.result or ()):
        advice.append("Add --currency if that market's is not the euro or the pound")
    return "".join(f". {sentence}" for sentence in advice) + f".{TRY}{COMMAND} {trial.options}"


def _require_rows(document: Document, markets: Markets, options: Options) -> list[str]:
    """The notes on a reading, which must have a sound row."""
    try:
        found = recognise(document.with_options(options), markets)
    except UnusedError as error:
        raise FileError(str(error)) from None
    rows = found[1].rows if found else []
    problems = [problem for each in rows for problem in each.columns.get("problem", [None])]
    if not found or all(problems):
        raise FileError(next(iter(problems), "it has no rows"))
    return found[1].notes
