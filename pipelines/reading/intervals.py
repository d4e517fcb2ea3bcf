"""Rows that give both their start and their end, and headings that name a time zone."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from analytics.arrays import Floats
from pipelines.reading.dates import Moments, halves, read_time_of_day
from pipelines.reading.lengths import DAY_MINUTES
from pipelines.reading.tables import Table

_ZONES = {
    "bst": "Europe/London",
    "utc|gmt": "UTC",
    "ces?t|mes?z": "Europe/Brussels",
    "ees?t": "Europe/Athens",
    "wet": "Europe/Lisbon",
}


def zone_named_in(heading: str) -> str | None:
    # In small letters, "West" is part of a place's name.
    words = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading.replace("WEST", "WET")).lower()
    if fixed := re.search(r"(?:utc|gmt) ?([-+])0?(\d|1[0-2])(?::?00)?(?!\d)", words):
        # The names of these zones have the opposite sign to their offsets.
        return f"Etc/GMT{'-' if fixed[1] == '+' else '+'}{fixed[2]}"
    for names, zone in _ZONES.items():
        if re.search(rf"(?<![a-z])({names})(?![a-z])", words):
            return zone
    return "UTC" if re.search("utc|gmt", words) else None


def holds_intervals(table: Table, column: int) -> bool:
    if not table.mostly(column, lambda cell: halves(cell)[1]):
        return False
    if not table.mostly(column, lambda cell: re.search(r"\d\s+\d\d?:\d\d-\d\d:\d\d$", str(cell))):
        return True
    # A date with 04:00-05:00 may be an offset from UTC, of which a column has two at most.
    return len({halves(cell)[1] for cell in table.cells(column)} - {""}) > 2 or table.mostly(
        column,
        lambda cell: 0 < np.diff([*map(_minute_of_day, halves(cell))])[0] % DAY_MINUTES <= 60,
    )


def intervals(table: Table, column: int) -> tuple[Moments, Floats]:
    """The start as written, and the length, of a cell like 01.01.2023 00:00 - 01.01.2023 00:15."""
    pairs = [halves(cell) for cell in table.cells(column)]
    starts = table.moments(column, [start for start, _ in pairs], is_day_first=True)
    minutes = minutes_to(starts, [end for _, end in pairs])
    table.flag_cells(np.isnan(minutes), column, "is not an interval of an hour or less")
    return starts, minutes


def minutes_to(starts: Moments, ends: Sequence[Any]) -> Floats:
    """By the time of day of each end. NaN unless that makes an hour or less."""
    known = {end: _minute_of_day(end) for end in dict.fromkeys(ends)}
    on_clock = np.array([known[end] for end in ends], float)
    on_clock = (on_clock - starts.clock.astype("datetime64[m]").astype(float)) % DAY_MINUTES
    on_clock += on_clock % 5 == 4  # 00:00 to 00:29 is half an hour
    # Across a clock change the clock moves an hour more or less than the interval lasts.
    minutes = np.where(on_clock % 60 == 0, 60, on_clock % 60)
    is_sound = np.isin((on_clock - minutes) % DAY_MINUTES, (0, 60, DAY_MINUTES - 60))
    return np.where(is_sound & ~starts.is_bad, minutes, np.nan)


def _minute_of_day(cell: Any) -> float:
    clock = re.search(
        r"(\d{1,2}):(\d\d)(?::\d\d)?\s*([AP]M)?", " ".join(str(cell).upper().split()), re.A
    )
    if not clock:
        return (read_time_of_day(cell) or (np.nan,))[0] // 60
    hour = int(clock[1]) % 12 + 12 * (clock[3] == "PM") if clock[3] else int(clock[1])
    return hour * 60 + int(clock[2])
