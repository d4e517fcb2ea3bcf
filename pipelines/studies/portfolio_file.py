"""A party's own table of contracted and metered volumes. What it leaves unclear is refused."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from pipelines.errors import FileError
from pipelines.ingest.files import read_file
from pipelines.markets import Market
from pipelines.reading.clocks import to_utc
from pipelines.reading.dates import Moments, read_time_of_day
from pipelines.reading.document import Document
from pipelines.reading.tables import Table, find_tables
from pipelines.reading.text import quoted

_CONTRACTED = ".*(contract|nominat|schedul|purchas|traded|menetrend).*"
_PRODUCED = ".*(generat|produc|output|export).*"
_METERED = f"(?!{_CONTRACTED})(.*(meter|actual|consum|demand|load|offtake|outturn).*|{_PRODUCED})"
_NOT_VOLUMES = re.compile("price|cost|forecast|perm?k?wh|(id|ref|name|type|date|party)$")
_ZONE = "(utc|gmt|local)?"
_DATE, _PERIOD = "(settlement|delivery|local)?(date|day)|datum", "(settlement)?period|sp|isp"
_TIME = "(period|interval|delivery)?start(time)?|from|timestamp|datetime|time"
_START = f"{_ZONE}({_TIME}){_ZONE}|utc|gmt"


@dataclass(frozen=True)
class Hints:
    unit: str | None = None
    clock: str | None = None
    role: str | None = None


@dataclass(frozen=True)
class Volumes:
    # Each has a row number, a problem, its time as written and as read, and its volumes.
    rows: pd.DataFrame
    reading: str
    is_simulated: bool


def read_volumes(path: Path, market: Market, hints: Hints) -> Volumes:
    arrivals = read_file(path)
    if len(arrivals) > 1:
        raise FileError("it holds several files; give one")
    document = Document(arrivals[0].origin, arrivals[0].body)
    any_time = f"{_DATE}|{_START}"
    tables = find_tables(document, _CONTRACTED, _METERED) or find_tables(document, any_time)
    if len(tables) != 1:
        sheets = " and ".join(quoted(table.sheet.name) for table in tables[:2])
        raise FileError(
            f"the sheets {sheets} both hold volumes; keep one"
            if tables
            else "it needs columns for the time and for contracted and metered volume"
        )
    (table,) = tables
    if not len(table):
        raise FileError("it has a header but no rows")
    contracted, metered = (
        _volume_column(table, _CONTRACTED, "contracted"),
        _volume_column(table, _METERED, "metered"),
    )
    times, clock = _times(table, market, hints)
    contracted_mwh, metered_mwh = (_mwh(table, column, hints) for column in (contracted, metered))
    role = _role(table, metered, contracted_mwh, metered_mwh, hints)
    table.flag(np.isnan(contracted_mwh + metered_mwh), "a volume is blank")
    shortfall_mwh = (metered_mwh - contracted_mwh) * (1 if role == "supplier" else -1)
    rows = pd.DataFrame(
        {
            "row": table.row_numbers,
            **times,
            "metered_mwh": metered_mwh,
            "shortfall_mwh": shortfall_mwh,
            "problem": table.problems,
        }
    )
    reading = (
        f"Read as a {role}'s volumes, with {quoted(table.headings[contracted])} contracted, "
        f"{quoted(table.headings[metered])} metered, and {clock}."
    )
    return Volumes(rows, reading, document.is_simulated)


def _volume_column(table: Table, pattern: str, meaning: str) -> int:
    found = [
        column for column in table.matching(pattern) if not _NOT_VOLUMES.search(table.names[column])
    ]
    if not found:
        raise FileError(f"it has no column for the {meaning} volume; head one '{meaning} (MWh)'")
    if len(found) > 1:
        names = " and ".join(quoted(table.headings[column]) for column in found)
        raise FileError(f"the columns {names} could each be the {meaning} volume; keep one")
    return found[0]


def _mwh(table: Table, column: int, hints: Hints) -> Floats:
    heading = quoted(table.headings[column])
    stated = re.search("[kmg]wh|[km]w$", table.names[column])
    unit = stated[0] if stated else hints.unit
    if unit not in ("kwh", "mwh"):
        cause = (
            "is not in kWh or MWh"
            if stated
            else "gives no unit; add kWh or MWh to it, or pass --unit"
        )
        raise FileError(f"the column {heading} {cause}")
    if hints.unit not in (None, unit):
        raise FileError(f"the column {heading} contradicts --unit {hints.unit}")
    return table.numbers(column) / (1000 if unit == "kwh" else 1)


def _role(
    table: Table, metered: int, contracted_mwh: Floats, metered_mwh: Floats, hints: Hints
) -> str:
    totals = np.nansum(contracted_mwh), np.nansum(metered_mwh)
    if totals[0] * totals[1] < 0:
        raise FileError(
            "the contracted and metered columns have opposite signs; give both the same sign"
        )
    if hints.role is None and totals[1] < 0:
        raise FileError(
            f"the column {quoted(table.headings[metered])} is negative, so its sign is unclear;"
            " pass --role generator if positive is energy produced, or --role supplier if it is"
            " consumed"
        )
    return hints.role or (
        "generator" if re.fullmatch(_PRODUCED, table.names[metered]) else "supplier"
    )


def _times(table: Table, market: Market, hints: Hints) -> tuple[dict[str, object], str]:
    day, period = table.find(_DATE), table.find(_PERIOD)
    if day is not None and period is not None:
        columns = {
            "time": [
                f"{a}, period {b.removesuffix('.0')}"
                for a, b in zip(table.texts(day), table.texts(period), strict=True)
            ],
            "settlement_date": table.dates(day),
            "settlement_period": table.whole_numbers(period),
        }
        return dict(columns), "times as local date and settlement period"
    start = table.find(_START)
    column = day if start is None else start
    if column is None:
        raise FileError(
            "it has no column for the time; head one 'start', or two 'date' and 'period'"
        )
    day = None if day == column else day
    moments = _moments(table, day, column)
    named = (
        "utc"
        if re.search("utc|gmt", table.names[column])
        else "local"
        if "local" in table.names[column]
        else None
    )
    clock = named or hints.clock
    if hints.clock not in (None, clock):
        raise FileError(
            f"the column {quoted(table.headings[column])} contradicts --clock {hints.clock}"
        )
    if clock is None and np.isnan(moments.offset_minutes[~moments.is_bad]).any():
        raise FileError(
            f"the column {quoted(table.headings[column])} does not say whether its times are local"
            " or UTC; pass --clock local or --clock utc"
        )
    starts = to_utc(moments, market.time_zone if clock == "local" else "UTC")
    table.flag_cells(np.isnat(starts), column, "was skipped when the clocks went forward")
    words = {"utc": "in UTC", "local": "on the local clock", None: "with their own offsets"}[clock]
    written = table.texts(column) if day is None else table.texts(day) + " " + table.texts(column)
    return {"time": written, "start_utc": starts.astype("datetime64[us]")}, f"period starts {words}"


def _moments(table: Table, day: int | None, column: int) -> Moments:
    """A whole date and time in one column, or a date in one and a time of day in another."""
    clocks = [read_time_of_day(cell) for cell in table.cells(column)]
    if day is None or not any(clocks):
        return table.moments(column)
    table.flag_cells(np.array([clock is None for clock in clocks]), column, "is not a time of day")
    seconds, offsets = np.array([clock or (0, np.nan) for clock in clocks], float).T
    return Moments(table.dates(day) + seconds.astype("timedelta64[s]"), offsets)
