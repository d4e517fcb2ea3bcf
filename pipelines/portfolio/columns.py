"""Which column of a party's table holds its contracted volume, and which its metered one."""

import re

from analytics.support.wording import some_of
from pipelines.errors import FileError, MissingColumnError
from pipelines.reading.numbers import is_number
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.reading.units import units_stated

PRODUCED = ".*(generat|produc|output|export).*"
_CONTRACTED = ".*(contract|nominat|schedul|purchas|traded|menetrend).*"
_METERED = f"(?!{_CONTRACTED})(.*(meter|actual|consum|demand|load|offtake|outturn).*|{PRODUCED})"
PATTERNS = {"contracted": _CONTRACTED, "metered": _METERED}
_NOT_VOLUMES = re.compile("price|cost|forecast|perm?k?wh|(id|ref|name|type|date|time|party)$")


def volume_column(table: Table, meaning: str, options: Options, *, is_alone: bool) -> int:
    """`is_alone` says that the file need hold only this volume, so any with a unit will do."""
    if meaning in options.columns:
        return table.headed(options.columns[meaning])
    volumes = [c for c, name in enumerate(table.names) if not _NOT_VOLUMES.search(name)]
    found = [column for column in table.matching(PATTERNS[meaning]) if column in volumes]
    if not found and (is_alone or meaning == "metered"):
        other = table.matching(PATTERNS["metered" if meaning == "contracted" else "contracted"])
        figures = [c for c in volumes if c not in other and table.mostly(c, is_number)]
        found = [column for column in figures if units_stated(table, column)]
        found = found or (figures if is_alone and len(figures) == 1 else [])
    if not found:
        raise MissingColumnError(_missing(table, meaning, is_alone))
    if len(found) > 1:
        names = " and ".join(quoted(table.headings[column]) for column in found)
        raise FileError(
            f"the columns {names} could each be the {meaning} volume; name one with --column"
            f" {meaning}=HEADING"
        )
    return found[0]


def _missing(table: Table, meaning: str, is_alone: bool) -> str:
    headings = some_of((repr(table.label(column)) for column in range(len(table.names))), 12)
    cause = f"it has no column for the {meaning} volume (its headings are {headings})"
    if meaning == "contracted" and (forecasts := table.matching(".*(forecast|prognos).*")):
        chosen = Options(columns={meaning: table.label(forecasts[0])})
        return f"{cause}; to take its forecast as the contract, pass {chosen}"
    elsewhere = (
        ", or give the contracts with --contracted FILE"
        if meaning == "contracted" and not is_alone
        else ""
    )
    return f"{cause}; name it with --column {meaning}=HEADING{elsewhere}"
