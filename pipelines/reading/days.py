"""Tables with a row for each day and a column for each period."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from pipelines.errors import FileError, UnsaidError
from pipelines.reading.clocks import instants
from pipelines.reading.dates import halves, read_time_of_day
from pipelines.reading.lengths import DAY_MINUTES
from pipelines.reading.numbers import is_number
from pipelines.reading.options import Options
from pipelines.reading.repeats import require_one_row_each
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.reading.zones import (
    clock_words,
    given_zone,
    zone_column,
    zone_named_in,
    zone_of_days,
)

# A day's number of columns, with the minutes in each. The clock changes add or take an hour.
_MINUTES = {
    (DAY_MINUTES + change) // minutes: minutes
    for minutes in (60, 30, 15)
    for change in (-60, 0, 60)
}
_NUMBERED = re.compile(r"(.*?)(\d{1,3})(\D*)")
_CLOCKED = re.compile(r"(.*?)(\d\d?):?(\d\d)(?::00)?(?: ?- ?\d\d?:?\d\d)?(\D*)")
_NOT_ENERGY = re.compile("kva|reactive|flag|status|type|quality", re.I)
_MINUTE = np.timedelta64(1, "m")


@dataclass(frozen=True)
class Days:
    rows: pd.DataFrame  # row, time, problem, start_utc, minutes, figure
    reading: str
    cells: tuple[np.ndarray, np.ndarray]  # the table's row and column for each of those


def period_columns(table: Table, chosen: str | None = None) -> list[int]:
    """The columns of a day's periods, in order. Empty if the table is not laid out so."""
    series: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
    for column, heading in enumerate(table.headings):
        if numbered := _NUMBERED.fullmatch(heading):
            series["number", numbered[1], numbered[3]].append((column, int(numbered[2])))
        if clocked := _CLOCKED.fullmatch(halves(heading)[0]) or _CLOCKED.fullmatch(heading):
            minute = int(clocked[2]) * 60 + int(clocked[3])
            series["time", clocked[1], clocked[4]].append((column, minute))
        elif re.match(r"1 day|1899|1900|0\.\d|1$", heading) and (clock := _as_time(table, column)):
            series["time", "", ""].append((column, clock))
    for key in (key for key in series if key[0] == "number"):
        series[key].sort(key=lambda pair: pair[1])
    found = [
        [column for column, _ in each]
        for (kind, *words), each in series.items()
        if _is_a_day(kind, [place for _, place in each]) and not _NOT_ENERGY.search("".join(words))
    ]
    found = [each for each in found if any(table.mostly(column, is_number) for column in each)]
    if chosen and found:
        return next((each for each in found if table.headed(chosen) in each), [])
    if len(found) > 1:
        first, second = (quoted(table.headings[each[0]]) for each in found[:2])
        raise FileError(
            f"it has a day's columns from {first} and again from {second}; name the first of one"
            " set with --column"
        )
    return found[0] if found else []


def _as_time(table: Table, column: int) -> int | None:
    """A spreadsheet may have turned a heading such as 24:00 into a fraction of a day."""
    clock = read_time_of_day(table.header[column])
    return clock and clock[0] // 60


def _is_a_day(kind: str, places: list[int]) -> bool:
    if len(places) not in _MINUTES:
        return False
    if kind == "number":
        return places[0] in (0, 1) and bool((np.diff(places) == 1).all())
    step = _MINUTES[len(places)]
    return places[0] in (0, step) and bool((np.diff(places) % DAY_MINUTES == step).all())


def read_days(
    table: Table, columns: list[int], own_zone: str, options: Options, *, must_agree: bool
) -> Days:
    """A period is placed by its column's position, whether it is headed by its start or its end."""
    date = _date_column(table, columns, options)
    days = table.dates(date, is_day_first=_is_day_first(table, date))
    require_one_row_each(table, days, [date], columns)
    cells = [table.apart() for _ in columns]
    figures = np.array([own.numbers(c) for own, c in zip(cells, columns, strict=True)]).T
    problems = np.array([own.problems for own in cells]).T
    minutes = _MINUTES[len(columns)]
    zone = _stated_zone(table, date, days, own_zone, options.clock, must_agree)
    zone = zone or _evident_zone(days, figures, minutes, own_zone)
    midnight, counts = _periods_in(days, minutes, zone)
    rows: list[tuple[object, ...]] = []
    picked: list[tuple[int, int]] = []
    for row, written in enumerate(table.texts(date)):
        skipped = (
            _skipped(days[row], minutes, zone) if counts[row] * minutes < DAY_MINUTES else None
        )
        places, problem = _places(figures[row], counts[row], minutes, skipped)
        picked += [(row, columns[place]) for place in places]
        rows += [
            (
                table.row_numbers[row],
                f"{written}, {table.headings[columns[place]]}",
                problems[row, place] or problem,
                midnight[row] + number * minutes * _MINUTE,
                figures[row, place],
            )
            for number, place in enumerate(places)
        ]
    frame = pd.DataFrame(rows, columns=["row", "time", "problem", "start_utc", "figure"])
    frame = frame.astype({"start_utc": "datetime64[us]", "problem": object})
    reading = f"a day a row, in periods of {minutes} minutes {clock_words(zone, own_zone)}"
    table_rows, table_columns = np.array(picked, int).reshape(-1, 2).T
    return Days(frame.assign(minutes=float(minutes)), reading, (table_rows, table_columns))


def _date_column(table: Table, columns: list[int], options: Options) -> int:
    if "date" in options.columns:
        return table.headed(options.columns["date"])
    others = (column for column in range(len(table.names)) if column not in columns)
    found = list(filter(table.holds_times, others)) or table.matching(".*(date|day|datum)")
    if len(found) != 1:
        amount = "more than one" if found else "no"
        raise FileError(f"it has {amount} column for the date; name it with --column date=HEADING")
    return found[0]


def _is_day_first(table: Table, column: int) -> bool:
    """Several rows show the order of day and month, since they run on from day to day."""
    return len({halves(cell)[0] for cell in table.cells(column)}) > 1


def _periods_in(days: np.ndarray, minutes: int, zone: str) -> tuple[np.ndarray, Floats]:
    midnight, following = (instants(each, zone)[0] for each in (days, days + 1))
    return midnight, (following - midnight) / _MINUTE / minutes


def _stated_zone(
    table: Table, date: int, days: np.ndarray, own_zone: str, clock: str | None, must_agree: bool
) -> str | None:
    heading = table.words(date)
    named = zone_named_in(heading)
    if not must_agree and (named or zone_column(table) is not None):
        clock = None  # it was meant for the other file
    return zone_of_days(table, days, given_zone(heading, named, clock, own_zone))


def _evident_zone(days: np.ndarray, figures: Floats, minutes: int, own_zone: str) -> str:
    midnight, counts = _periods_in(days, minutes, own_zone)
    usual = DAY_MINUTES // minutes
    is_change = (counts != usual) & ~np.isnan(counts)
    if is_change.any() and ((~np.isnan(figures)).sum(axis=1) == counts)[is_change].all():
        return own_zone
    if not is_change.any() and (midnight == days)[~np.isnat(days)].all():
        return own_zone  # as in a British winter, when it is UTC too
    raise UnsaidError(
        "it does not say whether its days are local or in UTC, as many meters' are all year; pass"
        " --clock local or --clock utc",
        clock="CLOCK",
    )


def _skipped(day: np.datetime64, minutes: int, zone: str) -> np.ndarray:
    """The places, in a day of 24 hours, of the one that the clocks skip."""
    clock = day + np.arange(0, DAY_MINUTES, minutes) * _MINUTE
    return np.flatnonzero(np.isnat(instants(clock, zone)[0]))


def _places(
    figures: Floats, count: float, minutes: int, skipped: np.ndarray | None
) -> tuple[np.ndarray, str | None]:
    """Which of a row's columns hold its day's periods, or why that cannot be told."""
    every, given = np.arange(len(figures)), np.flatnonzero(~np.isnan(figures))
    if np.isnan(count):
        return every[:1], "its date is blank"
    count, usual = int(count), DAY_MINUTES // minutes
    # Columns beyond the day's end may be left blank or filled with zeros.
    is_within = count <= len(figures) and not np.nan_to_num(figures[count:]).any()
    if skipped is not None and usual <= len(figures) and not np.nan_to_num(figures[usual:]).any():
        # A solar farm's last hour is 0 too, so only blanks show which hour was left out.
        by_clock = np.delete(every[:usual], skipped)
        is_skipped_blank, is_end_blank = (
            np.isnan(figures[p]).all() for p in (skipped, by_clock[-1:])
        )
        if is_skipped_blank and not is_end_blank:
            return by_clock, None
        is_either = is_within and not np.nan_to_num(figures[skipped]).any()
        if is_either and is_skipped_blank == is_end_blank and np.nan_to_num(figures).any():
            return given, "the clocks went forward, and the row does not show which hour it skips"
    if is_within and (count <= usual or len(given) != usual):
        return every[:count], None
    return given, f"this day has {count} periods on that clock, and the file gives {len(given)}"
