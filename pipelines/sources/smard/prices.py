"""SMARD's download of wholesale prices: a column for each zone, in German or in English."""

import numpy as np

from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table
from pipelines.reading.times import at_times_of_day
from pipelines.sources.day_ahead import markets_of_zone, price_rows
from pipelines.sources.parsed import Parsed, Rows

_ZONE = "Europe/Berlin"
_DATE, _TIME = "datum(von)?|(start)?date", "uhrzeit|anfang|timeofday|start"
_ZONES = {
    "DE-LU": "deutschlandluxemburg|germanyluxembourg",
    "DE-AT-LU": "deatlu|deutschlandosterreichluxemburg|germanyaustrialuxembourg",
    "AT": "osterreich|austria",
    "BE": "belgien|belgium",
    "CH": "schweiz|switzerland",
    "CZ": "tschechien|czechrepublic|czechia",
    "DK1": "danemark1|denmark1",
    "DK2": "danemark2|denmark2",
    "FR": "frankreich|france",
    "HU": "ungarn|hungary",
    "IT-North": "italiennord|northernitaly|italynorth",
    "NL": "niederlande|netherlands",
    "NO2": "norwegen2|norway2",
    "PL": "polen|poland",
    "SE4": "schweden4|sweden4",
    "SI": "slowenien|slovenia",
}
# After the zone come [€/MWh], of which only the letters are left, and how it was resampled.
_UNIT = "(eur|euro)?mwh(original.*|berechnet.*|calculated.*)?"


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _DATE, f"({'|'.join(_ZONES.values())}){_UNIT}")
    tables = [table for table in tables if any("/mwh" in each.lower() for each in table.headings)]
    parsed = Parsed("SMARD wholesale prices", [])
    for table in tables:
        parsed.rows.extend(_sheet(table, markets))
    if any(map(len, tables)) and not any(map(len, parsed.rows)):
        raise UnusedError("it is a SMARD download with no prices")
    return parsed if tables else None


def _sheet(table: Table, markets: Markets) -> list[Rows]:
    start_utc = _starts(table)
    rows = []
    for zone, names in _ZONES.items():
        if (column := table.find(f"({names}){_UNIT}")) is not None:
            rows += price_rows(table, column, markets_of_zone(markets, zone), start_utc)
    return rows


def _starts(table: Table) -> np.ndarray:
    """On the German clock, in one column or as a date and a time of day."""
    date = table.require(_DATE, "the date")
    if (column := table.find(_TIME)) is None:
        moments = table.moments(date, is_day_first=True)
    else:
        moments = at_times_of_day(table, table.dates(date, is_day_first=True), column)
    if len(table) and moments.is_bad.all():
        raise FileError(f"no time is readable (row {table.row_numbers[0]}: {table.problems[0]})")
    start_utc = to_utc(moments, _ZONE)
    table.flag_skipped(np.isnat(start_utc), date)
    return start_utc
