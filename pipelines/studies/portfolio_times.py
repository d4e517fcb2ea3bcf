"""When each row of a portfolio file starts: by its time, or by its date and number."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pipelines.errors import FileError
from pipelines.markets import Market
from pipelines.reading.clocks import to_utc
from pipelines.reading.dates import Moments, read_time_of_day
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.studies.portfolio_hints import Hints
from pipelines.studies.portfolio_stamps import END_WORDS, START_WORDS, Stamps

_ZONE = "(utc|gmt|local)?"
_DATE, _PERIOD = "(settlement|delivery|local)?(date|day)|datum", "(settlement)?period|sp|isp"
_HOUR = f"(delivery|settlement)?(hour|hr|ora|stunde)(ending|beginning|no|number|ofday)?{_ZONE}|he"
_START = f"{_ZONE}({START_WORDS}|timestamp|datetime|time){_ZONE}|utc|gmt"
_END = f"{_ZONE}({END_WORDS}){_ZONE}"
ANY_TIME = f"{_DATE}|{_START}|{_END}"
_CLOCKS = {"utc": "in UTC", "local": "on the local clock", None: "with their own offsets"}


@dataclass(frozen=True)
class Times:
    # `time` as written, and either `start_utc` or `settlement_date` and `settlement_period`.
    columns: dict[str, object]
    reading: str
    row_minutes: float | None  # None where neither the file nor the user says


def read_times(table: Table, market: Market, hints: Hints) -> Times:
    day, period = table.find(_DATE), table.find(_PERIOD)
    if day is not None and period is not None:
        return _numbered(table, day, period, hints)
    patterns = [_START, _END, _HOUR, _DATE]
    if day is not None and table.find(_START) is None and _has_time_of_day(table, day):
        patterns = [_DATE]
    column = next((each for each in map(table.find, patterns) if each is not None), None)
    if column is None:
        raise FileError(
            "it has no column for the time; head one 'start', or two 'date' and 'period'"
        )
    if day is None or day == column:
        return _timed(table, None, column, market, hints)
    if not _holds_numbers(table, column):
        return _timed(table, day, column, market, hints)
    return _numbered(table, day, column, hints)


def _holds_numbers(table: Table, column: int) -> bool:
    return 2 * sum(
        bool(re.fullmatch(r"\d{1,3}(\.0)?", text)) for text in table.texts(column)
    ) > len(table)


def _has_time_of_day(table: Table, column: int) -> bool:
    moments = table.moments(column)
    clock = moments.clock[~moments.is_bad]
    return bool((clock != clock.astype("datetime64[D]")).any())


def _numbered(table: Table, day: int, number: int, hints: Hints) -> Times:
    heading = quoted(table.headings[number])
    is_hour = re.fullmatch(_HOUR, table.names[number])
    if is_hour and hints.period_minutes not in (None, 60):
        raise FileError(f"the column {heading} contradicts --period-minutes {hints.period_minutes}")
    if is_hour and (hints.clock == "utc" or re.search("utc|gmt|beginning", table.names[number])):
        raise FileError(
            f"the column {heading} does not count the hours of the local day from 1; give their"
            " start times"
        )
    columns: dict[str, object] = {
        "time": [
            f"{a}, period {b.removesuffix('.0')}"
            for a, b in zip(table.texts(day), table.texts(number), strict=True)
        ],
        "settlement_date": table.dates(day),
        "settlement_period": table.whole_numbers(number),
    }
    reading = "times as local date and settlement period"
    return Times(columns, reading, 60 if is_hour else hints.period_minutes)


def _timed(table: Table, day: int | None, column: int, market: Market, hints: Hints) -> Times:
    if hints.period_minutes:
        raise FileError("its rows have times, and --period-minutes is for numbered periods")
    moments, is_24_00 = _moments(table, day, column)
    clock = _clock(table, column, moments, hints)
    zone = market.time_zone if clock == "local" else "UTC"
    stamps = Stamps(table.headings[column], moments, is_24_00, zone, market.time_zone)
    row_minutes = stamps.step_minutes
    if stamps.are_ends(hints.stamp):
        row_minutes = row_minutes or market.period_minutes
        starts = _starts_from_ends(stamps.ends, row_minutes, zone)
        reading = f"times as period ends {_CLOCKS[clock]}"
        if not np.isnat(starts).all():
            reading += f" (the first period starts {pd.Series(starts).min():%Y-%m-%d %H:%M} UTC)"
    else:
        starts, reading = to_utc(moments, zone), f"period starts {_CLOCKS[clock]}"
    table.flag_cells(np.isnat(starts), column, "was skipped when the clocks went forward")
    written = table.texts(column) if day is None else table.texts(day) + " " + table.texts(column)
    columns: dict[str, object] = {"time": written, "start_utc": starts.astype("datetime64[us]")}
    return Times(columns, reading, row_minutes)


def _clock(table: Table, column: int, moments: Moments, hints: Hints) -> str | None:
    heading, name = quoted(table.headings[column]), table.names[column]
    clock = "utc" if re.search("utc|gmt", name) else "local" if "local" in name else hints.clock
    if hints.clock not in (None, clock):
        raise FileError(f"the column {heading} contradicts --clock {hints.clock}")
    if clock is None and np.isnan(moments.offset_minutes[~moments.is_bad]).any():
        raise FileError(
            f"the column {heading} does not say whether its times are local or UTC; pass --clock"
            " local or --clock utc"
        )
    return clock


def _moments(table: Table, day: int | None, column: int) -> tuple[Moments, np.ndarray]:
    """The times, from one column or from a date and a time of day; and which are written 24:00."""
    clocks = [read_time_of_day(cell) for cell in table.cells(column)]
    if day is None or not any(clocks):
        is_24_00 = [bool(re.search(r"[T\s,]24:00", text)) for text in table.texts(column)]
        return table.moments(column), np.array(is_24_00)
    table.flag_cells(np.array([clock is None for clock in clocks]), column, "is not a time of day")
    seconds, offsets = np.array([clock or (np.nan, np.nan) for clock in clocks], float).T
    return Moments(table.dates(day) + seconds.astype("timedelta64[s]"), offsets), seconds == 86_400


def _starts_from_ends(ends: Moments, row_minutes: float, zone: str) -> np.ndarray:
    """A period that ends as the clocks change may be stamped by the new clock or by the old.

    The wrong reading skips or repeats a time, so the one with more distinct times is taken.
    """
    length = np.timedelta64(round(row_minutes * 60), "s")
    readings: list[np.ndarray] = []
    with suppress(FileError):
        readings.append(to_utc(ends, zone) - length)
    try:
        readings.append(to_utc(Moments(ends.clock - length, ends.offset_minutes), zone))
    except FileError:
        if not readings:
            raise
    counts = [pd.Series(starts).nunique() for starts in readings]
    return readings[counts.index(max(counts))]
