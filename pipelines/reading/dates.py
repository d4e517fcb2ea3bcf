"""Dates and times as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError, UnsaidError
from pipelines.reading.text import quoted

_MONTHS = "january february march april may june july august september october november december"
ZONE_MINUTES = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 60, "WEST": 60, "CET": 60}
ZONE_MINUTES |= {"MEZ": 60, "MESZ": 120, "CEST": 120, "EET": 120, "EEST": 180}
_CLOCK = re.compile(
    r"(?:^|[T\s,/]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([AP]M)?\s*"
    r"(?:\(?([A-Z]{1,4})\)?)?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.I | re.A,
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+", re.I)
_SERIAL = re.compile(r"\s*\d{5}([.,]\d+)?\s*", re.A)
_BARE_DATE = r"\d\d?\.\d\d?\.\d{2,4}|(19|20)\d{6}"
# A dash between spaces, or straight between two times of day. 00:00-05:00 after a T is an offset.
_INTERVAL = re.compile(r"(.*?)\s+[-\u2013]\s+(.*)|((?:.*\s)?\d\d?:\d\d)[-\u2013](\d\d?:\d\d)", re.S)
# Whole hours, as in "00 - 01" or "2023-01-01 Kl. 00-01".
_HOURS = re.compile(r"(?:([\d./-]{8,10})\s+)?(?:kl\.?\s*)?(\d\d?)\s*[-\u2013]\s*(\d\d?)\s*h?", re.I)
_LONGEST_INTERVAL = 200  # in characters; the pattern's work grows with their square
_EXCEL_EPOCH = datetime(1899, 12, 30)
_EXCEL_DAYS = (32_874, 73_051)  # 1990 to 2099
# A spreadsheet holds 24:00 as one whole day, which readers give as the first date of its calendar.
_EXCEL_24_00 = ("1899-12-31", "1900-01-01")


class _Day(NamedTuple):
    """A date's two readings. They are the same unless day and month could swap."""

    day_first: date | None
    month_first: date | None
    is_padded: bool = True


@dataclass(frozen=True)
class Moments:
    clock: np.ndarray  # datetime64[s] as written, NaT where unreadable
    offset_minutes: Floats  # from UTC, NaN where the cell does not say

    @property
    def is_bad(self) -> Flags:
        return np.asarray(np.isnat(self.clock))


def read_moments(
    cells: Sequence[Any], *, is_day_first: bool = False, stated: str | None = None
) -> Moments:
    """Read a column. `is_day_first` says that its publisher writes dd/mm/yyyy.

    `stated` is the user's word for the order, "day-first" or "month-first".
    """
    parts = {cell: _split(cell) for cell in dict.fromkeys(cells)}
    days = {part[0]: cell for cell, part in parts.items() if part}
    _refuse_half_converted(parts)
    reading = _order(days, is_day_first, stated)
    position = {cell: index for index, cell in enumerate(parts)}
    order = np.array([position[cell] for cell in cells], int)
    known = [part or (_Day(None, None), 0, np.nan) for part in parts.values()]
    day = np.array([part[0][reading] for part in known], "datetime64[D]")
    clock = day + np.array([part[1] for part in known], "timedelta64[s]")
    return Moments(clock[order], np.array([part[2] for part in known], float)[order])


def is_moment(cell: Any) -> bool:
    """A number is not taken for one, though a spreadsheet may hold a date so."""
    is_number = re.fullmatch(r"[-+]?[\d.,]*", str(cell)) and not re.fullmatch(_BARE_DATE, str(cell))
    return not is_number and _split(halves(cell)[0]) is not None


def has_date(cell: Any) -> bool:
    """A spreadsheet holds a time of day as one on the first date of its calendar."""
    return is_moment(cell) and not str(cell).startswith(("1899", "1900"))


def is_time_of_day(cell: Any) -> bool:
    return not has_date(cell) and read_time_of_day(halves(cell)[0]) is not None


def is_serial(cell: Any) -> bool:
    """A date as a spreadsheet counts it, in days."""
    return bool(_SERIAL.fullmatch(str(cell)))


def halves(cell: Any) -> tuple[Any, str]:
    """An interval's start and end. Any other cell has no end."""
    if not isinstance(cell, str):
        return cell, ""
    text = cell.strip()[:_LONGEST_INTERVAL]
    # The hour in which the clocks change may end when it starts, or two hours on.
    hours = _HOURS.fullmatch(text)
    if (
        hours
        and max(map(int, hours.groups()[1:])) <= 24
        and (int(hours[3]) - int(hours[2])) % 24 < 3
    ):
        return f"{hours[1] or ''} {hours[2]}:00".strip(), f"{hours[3]}:00"
    match = _INTERVAL.fullmatch(text)
    return (match[1] or match[3], match[2] or match[4]) if match else (cell.strip(), "")


def read_time_of_day(cell: Any) -> tuple[int, float] | None:
    """Seconds from midnight, and any offset from UTC in minutes."""
    if isinstance(cell, timedelta):
        cell = cell / timedelta(days=1)
    if isinstance(cell, date) and str(cell).removesuffix(" 00:00:00") in _EXCEL_24_00:
        cell = 1.0
    if isinstance(cell, time | datetime):
        return cell.hour * 3600 + cell.minute * 60 + cell.second, np.nan
    if isinstance(cell, float) and 0 <= cell <= 1:
        return round(cell * 86_400), np.nan
    match = _CLOCK.fullmatch(_plain_spaces(cell))
    return _clock(match) if match else None


def _plain_spaces(cell: Any) -> str:
    """Some locales put a no-break space before AM and PM."""
    return " ".join(str(cell).split())


def _split(cell: Any) -> tuple[_Day, int, float] | None:
    if isinstance(cell, str) and is_serial(cell):
        cell = float(cell.replace(",", "."))
    if isinstance(cell, float | int) and _EXCEL_DAYS[0] <= cell < _EXCEL_DAYS[1]:
        cell = _EXCEL_EPOCH + timedelta(days=cell)
    if isinstance(cell, datetime):
        # A spreadsheet holds a time as a fraction of a day, a hair off the second.
        cell += timedelta(milliseconds=500)
        seconds = cell.hour * 3600 + cell.minute * 60 + cell.second
        return _Day(cell.date(), cell.date()), seconds, np.nan
    if isinstance(cell, date):
        return _Day(cell, cell), 0, np.nan
    text = _plain_spaces(cell).removesuffix(".0").removeprefix("'")[:80]
    match = _CLOCK.search(text)
    day = _day(text[: match.start()] if match else text)
    clock = _clock(match) if match else (0, np.nan)
    return (day, *clock) if day and clock else None


def _clock(match: re.Match[str]) -> tuple[int, float] | None:
    hour, minute, second, half, zone, sign, offset_hours, offset_minutes = match.groups()
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    seconds = hours * 3600 + int(minute) * 60 + int(second or 0)
    if seconds > 86_400 or int(minute) > 59 or (zone and zone.upper() not in ZONE_MINUTES):
        return None
    if sign:
        return seconds, int(sign + "1") * (int(offset_hours) * 60 + int(offset_minutes or 0))
    return seconds, ZONE_MINUTES[zone.upper()] if zone else np.nan


@lru_cache(maxsize=20_000)
def _day(text: str) -> _Day | None:
    bare = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", text.lower()))
    bare = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", bare)
    parts = re.findall(r"[0-9]+|[^\W\d]+", bare)
    words = [part for part in parts if not part.isdecimal()]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) != 3 or len(words) > 1:
        return None
    if words:
        month = [n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(words[0])]
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        only = _date(year, month[0], day) if len(month) == 1 else None
    elif len(numbers[0]) == 4:
        only = _date(*numbers)
    elif "." in bare:  # no locale writes month.day.year
        only = _date(*numbers[::-1])
    else:
        first, second, year = numbers
        both = _date(year, second, first), _date(year, first, second)
        return _Day(*both, is_padded=len(first + second + year) == 8) if any(both) else None
    return _Day(only, only) if only else None


def _date(*year_month_day: str | int) -> date | None:
    year, month, day = year_month_day
    if len(str(year)) not in (2, 4):
        return None
    try:
        return date(int(year) + 2000 * (len(str(year)) == 2), int(month), int(day))
    except (ValueError, OverflowError):
        return None


def _order(days: dict[_Day, Any], is_day_first: bool, stated: str | None) -> int:
    """Which reading the column takes: 0 for day first, 1 for month first."""
    only_day = [cell for day, cell in days.items() if day.month_first is None]
    only_month = [cell for day, cell in days.items() if day.day_first is None]
    if only_day and only_month:
        raise FileError(
            f"it mixes day-first dates ({quoted(only_day[0])}) with month-first ones "
            f"({quoted(only_month[0])}); write them as 2021-04-30"
        )
    torn = [day for day in days if day.day_first != day.month_first]
    if contrary := {"day-first": only_month, "month-first": only_day}.get(stated or ""):
        raise FileError(f"the date {quoted(contrary[0])} contradicts --dates {stated}")
    if stated:
        return int(stated == "month-first")
    if only_day or only_month or not torn:
        return int(bool(only_month))
    as_day, as_month = (_is_run([day[reading] for day in days]) for reading in (0, 1))
    is_as_published = all(day.is_padded for day in torn) and not as_month
    if is_day_first and (as_day or is_as_published):
        return 0
    raise UnsaidError(
        f"day and month cannot be told apart in {quoted(days[torn[0]])} or in any other date; "
        "pass --dates day-first or month-first, or write them as 2021-04-30",
        dates="ORDER",
    )


def _is_run(days: list[Any]) -> bool:
    ordered = sorted(set(days))
    return len(ordered) > 1 and all((b - a).days == 1 for a, b in pairwise(ordered))


def _refuse_half_converted(parts: dict[Any, tuple[_Day, int, float] | None]) -> None:
    """Excel in the wrong locale swaps day and month up to the 12th, and leaves the rest as text."""
    typed = [cell for cell in parts if isinstance(cell, date)]
    left = [cell for cell, part in parts.items() if part and None in part[0]]
    if typed and left and all(cell.day <= 12 for cell in typed):
        raise FileError(
            f"a spreadsheet has turned some dates into date cells and left others as text "
            f"({quoted(left[0])}), which swaps day and month; import the original file"
        )
