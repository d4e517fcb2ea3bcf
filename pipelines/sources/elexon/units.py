"""Elexon's two lists of balancing units: the API's, and the Portal's fuel-type sheet."""

from typing import Any

import numpy as np

from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.numbers import BLANKS
from pipelines.reading.tables import Table
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.records import Field, read_fields, text

_FIELDS = {
    "unit_id": Field("elexonBmUnit", text),
    "grid_id": Field("nationalGridBmUnit", text, is_optional=True),
    "name": Field("bmUnitName", text),
    "lead_party": Field("leadPartyName", text),
    "fuel": Field("fuelType", text),
}
_SHEET_ID, _SHEET_FUEL = "settunitid", "(reg|bmrs)?fueltype"


def is_list_of_units(content: Any) -> bool:
    """Whether this JSON is the API's list."""
    is_records = isinstance(content, list) and all(isinstance(row, dict) for row in content)
    return bool(is_records and content and {"elexonBmUnit", "bmUnitName"} & set(content[0]))


def parse_list(document: Document, markets: Markets) -> Parsed | None:
    if not is_list_of_units(document.json):
        return None
    columns = read_fields(document.json, _FIELDS)
    return Parsed("Elexon units", [_rows("api", columns)])


def parse_sheet(document: Document, markets: Markets) -> Parsed | None:
    rows = []
    for table in find_tables(document, _SHEET_ID, _SHEET_FUEL):
        columns = {
            "unit_id": _texts(table, _SHEET_ID),
            "grid_id": _texts(table, "(neso|ngc|ngeso)bmuid"),
        }
        # The registered fuel tells batteries, gas engines and solar apart. The other does not.
        registered, coarse = _texts(table, "regfueltype"), _texts(table, "(bmrs)?fueltype")
        columns["fuel"] = [own or other for own, other in zip(registered, coarse, strict=True)]
        rows.append(_rows("fuel_sheet", table.located | columns))
    return Parsed("Elexon fuel types", rows) if rows else None


def _texts(table: Table, pattern: str) -> list[str | None]:
    return list(map(_given, table.texts(table.find(pattern))))


def _given(value: str | None) -> str | None:
    return None if value is None or value.lower() in BLANKS else value


def _rows(name: str, columns: dict[str, Any]) -> Rows:
    for column in set(_FIELDS) & set(columns):
        values = map(_given, columns[column])
        is_code = column in ("unit_id", "grid_id", "fuel")
        columns[column] = np.array([v.upper() if v and is_code else v for v in values], object)
    return Rows("unit_versions", "settled", columns | {"list": name})
