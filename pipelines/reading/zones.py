"""Which clock a table is on: by a heading, by a column such as CET or CEST, or by `--clock`."""

import re
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from pipelines.errors import FileError, UnsaidError
from pipelines.reading.clocks import instants
from pipelines.reading.dates import ZONE_MINUTES, Moments
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted

WINTER_ZONE = re.compile(r"(?<![A-Z])(CET|MEZ|EET|WET)\)?\s*$", re.I)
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


def given_zone(heading: str, named: str | None, clock: str | None, own_zone: str) -> str | None:
    """The zone that a heading names, or else that of `--clock`. The two must agree."""
    given = _zone_of_clock(clock, own_zone) if clock else None
    winter_and_summer = np.array(["2024-01-15", "2024-07-15"], "datetime64[D]")
    if named and given and _differ(named, given, winter_and_summer):
        raise FileError(f"the column {quoted(heading)} contradicts --clock {clock}")
    return named or given


def without_doubtful_zone(
    heading: str, cells: list[Any], moments: Moments, clock: str | None
) -> Moments:
    """In summer, CET may mean the winter offset or the summer clock, so `--clock` must say."""
    if not (np.isin(moments.offset_minutes, (0, 60, 120))).any():
        return moments
    is_marked = np.array([bool(WINTER_ZONE.search(str(cell))) for cell in cells])
    if not pd.DatetimeIndex(moments.clock[is_marked]).month.isin(range(4, 10)).any():
        return moments
    if not clock:
        raise UnsaidError(
            f"the column {quoted(heading)} names a winter time zone on summer dates; pass --clock"
            " with a zone such as Europe/Berlin if it follows summer time, or Etc/GMT-1 if it is"
            " always UTC+1",
            clock="CLOCK",
        )
    return Moments(moments.clock, np.where(is_marked, np.nan, moments.offset_minutes))


def clock_words(zone: str | None, own_zone: str) -> str:
    words = {None: "with their own offsets", own_zone: "on the local clock", "UTC": "in UTC"}
    return words.get(zone, f"on the clock of {zone}")


def zone_column(table: Table) -> int | None:
    """The first, since a second is for the rows' ends. A bidding zone is no time zone."""
    headed = table.matching("(time|zeit)?zone(von)?|tz")
    return next((c for c in headed if table.mostly(c, lambda z: _minutes(z) is not None)), None)


def offsets_in(table: Table, column: int) -> Floats:
    offsets = np.array([_minutes(name) for name in table.texts(column)], float)
    table.flag_cells(np.isnan(offsets), column, "is not a time zone such as UTC, CET or CEST")
    return offsets


def require_clock(table: Table, column: int, moments: Moments, clock: str, own_zone: str) -> None:
    """The user's `--clock` must give the same instants as the rows' own zones."""
    stated = moments.clock - moments.offset_minutes.astype("timedelta64[m]")
    early, late = instants(moments.clock, _zone_of_clock(clock, own_zone))
    if len(rows := np.flatnonzero(~np.isnat(stated) & (stated != early) & (stated != late))):
        raise FileError(
            f"it says {quoted(table.texts(column)[rows[0]])} under {quoted(table.label(column))},"
            f" which contradicts --clock {clock}"
        )


def zone_of_days(table: Table, days: np.ndarray, given: str | None) -> str | None:
    """For periods counted from midnight: the given zone, which a column of zones must agree with.

    With none given, it is that column's.
    """
    if (column := zone_column(table)) is None:
        return given
    names = sorted({name.upper() for name in table.texts(column) if _minutes(name) is not None})
    named = zone_named_in(" ".join(names)) or "UTC"  # which Z stands for
    if given and _differ(named, given, days[~np.isnat(days)]):
        raise FileError(
            f"it says {quoted(names[0])} under {quoted(table.label(column))}, so its periods cannot"
            f" be counted from midnight in {given}"
        )
    return given or named


def _zone_of_clock(clock: str, own_zone: str) -> str:
    return {"local": own_zone, "utc": "UTC"}.get(clock, clock)


def _differ(zone: str, other: str, days: np.ndarray) -> bool:
    """Whether any of these days begins at another instant in the other zone."""
    return bool((instants(days, zone)[0] != instants(days, other)[0]).any())


def _minutes(cell: object) -> int | None:
    name = str(cell).strip()
    is_place = name in ("West", "west")
    return None if is_place else ZONE_MINUTES.get(name.upper())
