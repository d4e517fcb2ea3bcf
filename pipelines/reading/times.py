"""When each row of a user's own table starts, and how long it lasts."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Flags, Floats, or_else
from pipelines.errors import FileError, UnsaidError
from pipelines.reading.clocks import instants, to_utc
from pipelines.reading.dates import Moments, halves, has_date, read_time_of_day
from pipelines.reading.intervals import holds_intervals, minutes_to
from pipelines.reading.lengths import DAY_MINUTES, minutes_from_numbers, minutes_from_times
from pipelines.reading.options import Options
from pipelines.reading.repeats import require_one_row_each
from pipelines.reading.stamps import Stamps
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.reading.time_columns import HOUR, TimeColumns
from pipelines.reading.zones import (
    clock_words,
    given_zone,
    offsets_in,
    require_clock,
    without_doubtful_zone,
    zone_column,
    zone_named_in,
    zone_of_days,
)

_MINUTE = np.timedelta64(1, "m")


@dataclass(frozen=True)
class Times:
    start_utc: np.ndarray
    minutes: Floats  # NaN for a file of one row that does not give its end
    reading: str  # how they were understood, for the user to check
    are_lengths_stated: bool = False  # or else they are the distances between the rows


def read_times(
    table: Table,
    columns: TimeColumns,
    own_zone: str,
    options: Options,
    *,
    must_agree: bool = True,
    figures: Collection[int] | None = None,
) -> Times:
    """Unless `must_agree`, the options may be meant for another file, and only settle a doubt.

    `figures` are the columns that will be read, if that is known.
    """
    if columns.time is None:
        times = _numbered_times(table, columns, own_zone, options)
        require_one_row_each(table, times.start_utc, columns.used, figures)
        return times
    heading = table.words(columns.time)
    cells, ends = list(table.cells(columns.time)), None
    if holds_intervals(table, columns.time):
        cells, ends = map(list, zip(*map(halves, cells), strict=True))
    elif columns.end is not None:
        ends = list(table.cells(columns.end))
    moments, is_24_00 = _moments(table, columns, cells)
    if (named := zone_column(table)) is None:
        moments = without_doubtful_zone(heading, cells, moments, options.clock)
    else:
        moments = Moments(moments.clock, or_else(moments.offset_minutes, offsets_in(table, named)))
        zones = list(table.cells(named))
        moments = without_doubtful_zone(table.words(named), zones, moments, options.clock)
        if options.clock and must_agree:
            require_clock(table, named, moments, options.clock, own_zone)
    zone = _zone(heading, columns, moments, own_zone, options, must_agree)
    clock = clock_words(zone, own_zone)
    zone = zone or "UTC"
    require_one_row_each(table, _unless_repeated(moments, zone), columns.used, figures)
    if ends is not None:
        start_utc, reading = to_utc(moments, zone), f"period starts {clock}"
        minutes = _stated_minutes(table, columns, moments, ends, start_utc, zone, own_zone)
    else:
        stamps = Stamps(heading, moments, is_24_00, zone, own_zone, columns.is_called_start)
        if columns.stamp == "end" or (
            not columns.stamp and stamps.are_ends(options.stamp, must_agree=must_agree)
        ):
            minutes = _lengths(table, columns, stamps.ends, options, are_ends=True)
            start_utc = _starts_from_ends(stamps.ends, minutes, zone)
            reading = f"times as period ends {clock}"
            # A mistyped year can put the first start before the year 1, which cannot be written.
            if (first := pd.Series(start_utc).min()).year >= 1:
                reading += f" (the first period starts {first:%Y-%m-%d %H:%M} UTC)"
        else:
            start_utc, reading = to_utc(moments, zone), f"period starts {clock}"
            minutes = _lengths(table, columns, moments, options, are_ends=False)
        if (minutes == DAY_MINUTES).all():  # a local day may be 23 or 25 hours
            minutes = _minutes_until(moments.clock + DAY_MINUTES * _MINUTE, start_utc, zone)
    table.flag_skipped(np.isnat(start_utc), columns.time)
    is_stated = ends is not None or columns.minutes is not None or bool(options.period_minutes)
    return Times(start_utc.astype("datetime64[us]"), minutes, reading, is_stated)


def _unless_repeated(moments: Moments, zone: str) -> np.ndarray:
    """Instants, with NaT in the hour that comes twice in autumn."""
    early, late = instants(moments.clock, zone)
    marked = moments.clock - moments.offset_minutes.astype("timedelta64[m]")
    return np.asarray(np.where(np.isnat(marked) & (early == late), early, marked))


def _numbered_times(table: Table, columns: TimeColumns, own_zone: str, options: Options) -> Times:
    """For rows with a date and a number, whose length the numbers must show."""
    assert columns.date is not None
    assert columns.number is not None
    days, numbers = table.dates(columns.date), table.whole_numbers(columns.number)
    heading = table.words(columns.number)
    zone = given_zone(heading, zone_named_in(heading), options.clock, own_zone)
    zone = zone_of_days(table, days, zone) or own_zone
    clock = clock_words(zone, own_zone)
    is_hour = bool(re.fullmatch(HOUR, table.names[columns.number]))
    if (numbers == 0).any():
        if np.nanmax(numbers) > 23 or not (is_hour or np.nanmax(numbers) == 23):
            raise FileError(f"the periods under {quoted(heading)} are numbered from 0, not from 1")
        on_clock = Moments(days + (numbers * 3600).astype("timedelta64[s]"), numbers * np.nan)
        reading = f"hours of the day from 0 {clock}"
        return Times(to_utc(on_clock, zone), np.full(len(days), 60.0), reading, True)
    if columns.minutes is not None:
        minutes = table.whole_numbers(columns.minutes)
    elif options.period_minutes or is_hour:
        minutes = np.full(len(days), float(options.period_minutes or 60))
    else:
        minutes = minutes_from_numbers(days, numbers)
        # Alone, the first half of a day of half-hours looks like a day of hours.
        if np.isnan(minutes).all() or (len(set(days)) == 1 and np.nanmax(numbers) not in (48, 96)):
            raise UnsaidError(
                f"the numbers under {quoted(heading)} do not show how long a period is; pass"
                " --period-minutes",
                period_minutes="MINUTES",
            )
    midnight = instants(days, zone)[0]
    day_minutes = _minutes_until(days + np.timedelta64(1, "D"), midnight, zone)
    filled = pd.Series(numbers * minutes).groupby(days).transform("max").to_numpy()
    table.flag(
        (filled == DAY_MINUTES) & (day_minutes != DAY_MINUTES),
        "the clocks changed on this day, and the file numbers it as one of 24 hours",
    )
    is_outside = (numbers < 1) | (numbers * minutes > day_minutes)
    table.flag_cells(is_outside, columns.number, "is not a period of its day")
    table.flag(np.isnan(numbers), "its period is blank")
    start_utc = midnight + ((numbers - 1) * minutes * 60).astype("timedelta64[s]")
    return Times(start_utc, minutes, f"periods numbered from 1 at midnight {clock}", True)


def _zone(
    heading: str,
    columns: TimeColumns,
    moments: Moments,
    own_zone: str,
    options: Options,
    must_agree: bool,
) -> str | None:
    """None if every time has its own offset."""
    is_bare = ~moments.is_bad & np.isnan(moments.offset_minutes)
    if not is_bare.any():
        return None
    named = "UTC" if columns.is_utc else zone_named_in(heading)
    if named and named.startswith("Etc/") and options.clock:
        named = None  # a heading such as GMT+2 may give only the offset on the day of download
    named = named or (own_zone if "local" in heading.lower() else None)
    clock = options.clock if must_agree or not named else None
    if zone := given_zone(heading, named, clock, own_zone):
        return zone
    if (instants(moments.clock[is_bare], own_zone)[0] == moments.clock[is_bare]).all():
        return own_zone  # as in a British winter
    raise UnsaidError(
        f"the column {quoted(heading)} does not say whether its times are local or UTC; pass"
        " --clock local or --clock utc",
        clock="CLOCK",
    )


def _moments(table: Table, columns: TimeColumns, cells: list[Any]) -> tuple[Moments, Flags]:
    """The times, from one column or from a date and a time of day; and which are written 24:00."""
    assert columns.time is not None
    if columns.date is None or not any(map(read_time_of_day, cells)) or _are_dated(cells):
        is_24_00 = [bool(re.search(r"[T\s,]24:00", str(cell))) for cell in cells]
        return table.moments(columns.time, cells), np.array(is_24_00, bool)
    days = table.dates(columns.date)
    moments = at_times_of_day(table, days, columns.time, cells)
    return moments, moments.clock == days + 1


def at_times_of_day(
    table: Table, days: np.ndarray, column: int, cells: list[Any] | None = None
) -> Moments:
    """The days, each at the time of day that a column gives, or that cells cut from it give."""
    clocks = list(map(read_time_of_day, table.cells(column) if cells is None else cells))
    table.flag_cells(np.array([clock is None for clock in clocks]), column, "is not a time of day")
    known = [clock or (np.nan, np.nan) for clock in clocks]
    seconds, offset_minutes = np.array(known, float).reshape(-1, 2).T
    return Moments(days + seconds.astype("timedelta64[s]"), offset_minutes)


def _are_dated(cells: list[Any]) -> bool:
    return any(map(has_date, cells[:200]))


def _lengths(
    table: Table, columns: TimeColumns, moments: Moments, options: Options, *, are_ends: bool
) -> Floats:
    if columns.minutes is not None:
        return table.whole_numbers(columns.minutes)
    found = minutes_from_times(moments.clock, are_ends=are_ends)
    if not options.period_minutes:
        if are_ends and np.isnan(found[~moments.is_bad]).any():
            raise UnsaidError(
                "one end alone does not show how long its period is; pass --period-minutes",
                period_minutes="MINUTES",
            )
        return found
    if (found < options.period_minutes).any():
        raise FileError(
            f"its times are {np.nanmin(found):g} minutes apart, which contradicts"
            f" --period-minutes {options.period_minutes}"
        )
    return np.full(len(found), float(options.period_minutes))


def _stated_minutes(
    table: Table,
    columns: TimeColumns,
    starts: Moments,
    cells: list[Any],
    start_utc: np.ndarray,
    zone: str,
    own_zone: str,
) -> Floats:
    """An end may be a time of day, or a whole date and time, as a contract for a month has."""
    column = columns.time if columns.end is None else columns.end
    assert column is not None
    # Times with their own offsets count as UTC here, but follow the market's clock changes.
    minutes = minutes_to(starts, cells, own_zone if zone == "UTC" else zone)
    if _are_dated(cells):
        if not any(":" in str(cell) or not isinstance(cell, str) for cell in cells):
            raise FileError(
                f"the column {quoted(table.label(column))} has dates without times, so it does not"
                " show whether the last day is included; add the times"
            )
        ends = table.moments(column, cells, is_day_first=True)
        lasts = _minutes_until(ends.clock, start_utc, zone)
        lasts = np.where(
            np.isnan(ends.offset_minutes),
            lasts,
            (ends.clock - start_utc) / _MINUTE - ends.offset_minutes,
        )
        # Two hours on the clock are one hour only where the clocks go forward.
        is_long = (ends.clock - starts.clock > 60 * _MINUTE) & (lasts > 60)
        minutes = np.where(is_long, lasts, np.where(lasts < -60, np.nan, minutes))
    table.flag_cells(np.isnan(minutes), column, "is not the end of a period from that start")
    return minutes


def _minutes_until(clock: np.ndarray, start_utc: np.ndarray, zone: str) -> Floats:
    return np.asarray((instants(clock, zone)[0] - start_utc) / _MINUTE, float)


def _starts_from_ends(ends: Moments, minutes: Floats, zone: str) -> np.ndarray:
    """A period that ends as the clocks change may be stamped by the new clock or by the old.

    The wrong reading skips or repeats a time, so the one with more distinct times is taken.
    """
    lengths = (minutes * 60).astype("timedelta64[s]")
    readings: list[np.ndarray] = []
    with suppress(FileError):
        readings.append(to_utc(ends, zone) - lengths)
    try:
        readings.append(to_utc(Moments(ends.clock - lengths, ends.offset_minutes), zone))
    except FileError:
        if not readings:
            raise
    counts = [pd.Series(starts).nunique() for starts in readings]
    return readings[counts.index(max(counts))]
