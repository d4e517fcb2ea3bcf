"""Rows that give both their start and their end."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from analytics.arrays import Floats
from pipelines.reading.clocks import minutes_elapsed
from pipelines.reading.dates import Moments, halves, read_time_of_day
from pipelines.reading.lengths import DAY_MINUTES
from pipelines.reading.tables import Table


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


def intervals(table: Table, column: int, time_zone: str) -> tuple[Moments, Floats]:
    """The start as written, and the length, of a cell like 01.01.2023 00:00 - 01.01.2023 00:15."""
    pairs = [halves(cell) for cell in table.cells(column)]
    starts = table.moments(column, [start for start, _ in pairs], is_day_first=True)
    minutes = minutes_to(starts, [end for _, end in pairs], time_zone)
    table.flag_cells(np.isnan(minutes), column, "is not an interval of an hour or less")
    return starts, minutes


def minutes_to(starts: Moments, ends: Sequence[Any], time_zone: str) -> Floats:
    """By the time of day of each end. NaN unless that makes an hour or less."""
    known = {end: _minute_of_day(end) for end in dict.fromkeys(ends)}
    start_minutes = np.where(
        starts.is_bad, np.nan, starts.clock.astype("datetime64[m]").astype(float)
    )
    on_clock = (np.array([known[end] for end in ends], float) - start_minutes) % DAY_MINUTES
    on_clock += on_clock % 5 == 4  # 00:00 to 00:29 is half an hour
    on_clock[on_clock > DAY_MINUTES - 60] -= DAY_MINUTES  # the clocks may have gone back
    minutes = minutes_elapsed(starts, on_clock, time_zone)
    return np.where((minutes > 0) & (minutes <= 60), minutes, np.nan)


def _minute_of_day(cell: Any) -> float:
    clock = re.search(
        r"(\d{1,2}):(\d\d)(?::\d\d)?\s*([AP]M)?", " ".join(str(cell).upper().split()), re.A
    )
    if not clock:
        return (read_time_of_day(cell) or (np.nan,))[0] // 60
    hour = int(clock[1]) % 12 + 12 * (clock[3] == "PM") if clock[3] else int(clock[1])
    return hour * 60 + int(clock[2])
