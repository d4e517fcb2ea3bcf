"""The clock of a Transparency Platform export."""

import numpy as np

from analytics.arrays import Flags
from pipelines.errors import UnsaidError
from pipelines.reading.clocks import instants, to_utc
from pipelines.reading.dates import Moments
from pipelines.reading.tables import Table, rows_of_each
from pipelines.reading.text import quoted
from pipelines.reading.zones import given_zone, zone_named_in


def time_zone(
    table: Table, column: int, starts: Moments, has_data: Flags, own_zone: str, given: str | None
) -> tuple[str, str | None]:
    """The zone that the heading names, or else the one its clock changes show, with a note."""
    heading = table.headings[column]
    if zone := given_zone(heading, zone_named_in(heading), given, own_zone):
        return zone, None
    clock = starts.clock[has_data & ~starts.is_bad]
    early, late = instants(clock, own_zone)
    repeated = clock[early < late]
    note = f"its column {quoted(heading)} names no time zone, and was read as "
    if np.isnat(early).any():
        return "UTC", note + "UTC, since it has data in the hour that local clocks skip"
    if len(repeated) > len(set(repeated)):
        return own_zone, note + "local time, since it repeats the autumn hour"
    raise UnsaidError(
        f"its column {quoted(heading)} names no time zone and no clock change shows it; "
        "pass --clock, or restore the heading, such as 'MTU (CET/CEST)' or 'MTU (UTC)'",
        clock="CLOCK",
    )


def starts_utc(
    table: Table, column: int, starts: Moments, zone: str, series: np.ndarray, has_data: Flags
) -> np.ndarray:
    """UTC starts. Blank rows count towards placing the repeated hour; each series is apart."""
    utc = starts.clock.copy()
    for rows in rows_of_each(series, "series").values():
        if not has_data[rows].any():
            continue
        utc[rows] = to_utc(Moments(starts.clock[rows], starts.offset_minutes[rows]), zone)
    table.flag_skipped(np.isnat(utc) & has_data, column)
    return utc
