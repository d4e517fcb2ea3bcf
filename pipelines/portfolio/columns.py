"""Which column of a party's table holds its contracted volume, and which its metered one."""

import re
from typing import Any

from analytics.support.wording import some_of
from pipelines.errors import MissingColumnError, SeveralColumnsError, SeveralRowsError
from pipelines.reading.numbers import is_number
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.reading.units import units_stated

PRODUCED = ".*(generat|produc|output|export).*"
_CONTRACTED = ".*(contract|nominat|schedul|purchas|traded|menetrend).*"
_METERED = f"(?!{_CONTRACTED})(.*(meter|actual|consum|demand|load|offtake|outturn).*|{PRODUCED})"
PATTERNS = {
    "contracted": _CONTRACTED,
    "metered": _METERED,
    "shortfall": ".*(shortfall|imbalance).*",
}
_NOT_VOLUMES = re.compile("price|cost|forecast|perm?k?wh|(id|ref|name|type|date|time|party)$")
_IDENTIFIER = re.compile(
    r"\b(serial|msn|mprn|mpan|ean|gsrn|eic|pod|cups|nmi|malo|melo|account|customer|identifier|id"
    r"|code|reference|number|no|nr|num|point)\b|serial|nummer|#",
    re.I,
)
_LIKE_AN_IDENTIFIER = re.compile(r"\d{8,}(\.0)?|0\d{2,}")
# Alone or in brackets, so that the name "Farm 50 MW" under the heading Unit is not taken for one.
_UNIT_CELL = re.compile(r"(?:.*[(\[])?\s*([kmg](?:wh?|varh?|vah?)|wh)\s*[)\]]?", re.I)


def volume_column(table: Table, meaning: str, options: Options, *, is_alone: bool) -> int:
    """`is_alone` says that the file need hold only this volume, so any with a unit will do."""
    if meaning in options.columns:
        return table.headed(options.columns[meaning])
    volumes = [
        column
        for column, name in enumerate(table.names)
        if not (_NOT_VOLUMES.search(name) or _is_identifier(table, column, options))
    ]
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
        cause = f"the columns {names} could each be the {meaning} volume"
        raise SeveralColumnsError(cause, meaning, list(map(table.label, found)))
    return found[0]


def take_unit_from_cells(table: Table, column: int, options: Options) -> None:
    """If its heading has no unit, another column may give one in each row, as Import (kWh)."""
    if units_stated(table, column):
        return
    for other in table.matching(".*(units?|uom|type|measure|einheit)|register|channel"):
        found = [_UNIT_CELL.fullmatch(text) for text in dict.fromkeys(table.texts(other)) if text]
        units = list(dict.fromkeys(match[1].lower() for match in found if match))
        if not units or _is_party(table, other, options):
            continue
        if len(units) > 1 or not all(found):
            heading = table.label(other)
            values = list(dict.fromkeys(table.texts(other)))
            raise SeveralRowsError(
                f"the column {quoted(heading)} does not give every row the same unit: it holds"
                f" {some_of(map(quoted, values))}",
                heading,
                values,
            )
        table.units[column] = units[0]
        return


def _is_party(table: Table, column: int, options: Options) -> bool:
    return "party" in options.columns and column == table.headed(options.columns["party"])


def _is_identifier(table: Table, column: int, options: Options) -> bool:
    """By its heading or its cells. A heading with a unit, as "Account load (kWh)", is not one."""
    if _is_party(table, column, options):
        return True
    words = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", table.headings[column])
    is_named_so = _IDENTIFIER.search(words) and not table.mostly(column, _has_decimals)
    return not units_stated(table, column) and bool(
        is_named_so or table.mostly(column, lambda cell: _LIKE_AN_IDENTIFIER.fullmatch(str(cell)))
    )


def _has_decimals(cell: Any) -> bool:
    return is_number(cell) and bool(re.search(r"[.,]\d*[1-9]\d*$", str(cell)))


def _missing(table: Table, meaning: str, is_alone: bool) -> str:
    headings = some_of((repr(table.label(column)) for column in range(len(table.names))), 12)
    cause = f"it has no column for the {meaning} volume (its headings are {headings})"
    if meaning == "contracted" and (forecasts := table.matching(".*(forecast|prognos).*")):
        chosen = Options(columns={meaning: table.label(forecasts[0])})
        return f"{cause}; to take its forecast as the contract, pass {chosen}"
    if given := table.matching("(?!.*(price|cost|system)).*(shortfall|imbalance).*"):
        chosen = Options(columns={"shortfall": table.label(given[0])})
        cause += f"; if its imbalance is positive when short, pass {chosen}"
        return f"{cause}, or else name the volume with --column {meaning}=HEADING"
    elsewhere = (
        ", or give the contracts with --contracted FILE"
        if meaning == "contracted" and not is_alone
        else ""
    )
    return f"{cause}; name it with --column {meaning}=HEADING{elsewhere}"
