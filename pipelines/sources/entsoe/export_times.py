"""The interval column of a Transparency Platform export."""

import re

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError
from pipelines.reading.clocks import readings, to_utc
from pipelines.reading.dates import Moments
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted

_ZONES = {"UTC": "UTC", "CET": "Europe/Brussels", "EET": "Europe/Athens", "WET": "Europe/Lisbon"}
_DASH = re.compile(r"\s+[-\u2013]\s+")


def intervals(table: Table, column: int) -> tuple[Moments, Floats]:
    """Each interval's start as written, and its length in minutes."""
    halves = [[*_DASH.split(str(cell).strip(), maxsplit=1), ""] for cell in table.cells(column)]
    starts = table.moments(column, [half[0] for half in halves], is_day_first=True)
    ends = np.array([_minute_of_day(half[1]) for half in halves], float)
    on_clock = (ends - starts.clock.astype("datetime64[m]").astype(float)) % 1440
    # Across a clock change the clock moves an hour more or less than the interval lasts.
    minutes = np.where(on_clock % 60 == 0, 60, on_clock % 60)
    is_sound = np.isin((on_clock - minutes) % 1440, (0, 60, 1380))
    table.flag_cells(~is_sound, column, "is not an interval of an hour or less")
    return starts, np.where(is_sound, minutes, np.nan)


def time_zone(
    table: Table, column: int, starts: Moments, has_data: Flags, own_zone: str
) -> tuple[str, str | None]:
    """The zone that the heading names, or else the one its clock changes show, with a note."""
    heading = table.headings[column]
    for name, zone in _ZONES.items():
        if name in heading.upper():
            return zone, None
    clock = starts.clock[has_data & ~starts.is_bad]
    early, late = readings(clock, own_zone)
    repeated = clock[early < late]
    note = f"its column {quoted(heading)} names no time zone, and was read as "
    if np.isnat(early).any():
        return "UTC", note + "UTC, since it has data in the hour that local clocks skip"
    if len(repeated) > len(set(repeated)):
        return own_zone, note + "local time, since it repeats the autumn hour"
    raise FileError(
        f"its column {quoted(heading)} names no time zone and no clock change shows it; "
        "restore the heading, such as 'MTU (CET/CEST)' or 'MTU (UTC)'"
    )


def starts_utc(
    table: Table, column: int, starts: Moments, zone: str, series: np.ndarray, has_data: Flags
) -> np.ndarray:
    """UTC starts. Blank rows count towards placing the repeated hour; each series is apart."""
    utc = starts.clock.copy()
    for label in set(series[has_data]):
        rows = series == label
        utc[rows] = to_utc(Moments(starts.clock[rows], starts.offset_minutes[rows]), zone)
    table.flag_cells(np.isnat(utc) & has_data, column, "was skipped when the clocks went forward")
    return utc


def _minute_of_day(text: str) -> float:
    clock = re.search(r"(\d{1,2}):(\d\d)(?::\d\d)?\s*([AP]M)?", text, re.A)
    if not clock:
        return np.nan
    hour = int(clock[1]) % 12 + 12 * (clock[3] == "PM") if clock[3] else int(clock[1])
    return hour * 60 + int(clock[2])
