"""Which columns of a table say when each row is."""

import re
from dataclasses import dataclass, replace
from typing import Any

from pipelines.errors import FileError, MissingColumnError, UnsaidError
from pipelines.reading.dates import halves, is_moment, is_serial, is_time_of_day, read_time_of_day
from pipelines.reading.options import TIME_NAMES
from pipelines.reading.stamps import END_WORDS, START_WORDS, edge_named_in
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted

_ZONE = "(utc|gmt|local|cet|cetcest|eeteest)?"
_DATE = "(settlement|delivery|local|read|reading|consumption|trading)?(date|day)|datum"
_PERIOD = "(settlement)?period|sp|isp|ptu"
HOUR = f"(delivery|settlement)?(hours?|hr|ora|stunde)(ending|beginning|no|number|ofday)?{_ZONE}|he"
_OWN_START = f"{_ZONE}({START_WORDS}){_ZONE}"
_TIME = f"{_ZONE}(timestamp|datetime|time|timeofday|uhrzeit|mtu){_ZONE}|utc|gmt"
_END = f"{_ZONE}({END_WORDS}){_ZONE}"
_A_DATE = re.compile(r"(?<!\d)(?:\d{1,4}[-./]\d\d?[-./]\d{2,4}|\d\d? [A-Za-z]{3,9} \d{4})(?!\d)")
_NOT_ITS_DAY = re.compile("updat|creat|generat|export|download|print|publi|stand|as of", re.I)
ANY_TIME = f"{_DATE}|{_OWN_START}|{_TIME}|{_END}"


@dataclass(frozen=True)
class TimeColumns:
    time: int | None = None  # with its date, or a time of day on `date`
    end: int | None = None  # where `time` is the start
    date: int | None = None
    number: int | None = None  # of the period, on `date`
    minutes: int | None = None
    stamp: str | None = None  # whether `time` is the start or the end, if that is already known
    is_utc: bool = False
    is_called_start: bool = False  # the user has named `time` as the start
    day: str | None = None  # if the table has no dates, and `date` was added to hold this one

    @property
    def used(self) -> set[int]:
        every = self.time, self.end, self.date, self.number, self.minutes
        return {column for column in every if column is not None}


def time_columns(table: Table, headings: dict[str, str]) -> TimeColumns:
    """Those that the user has named, or else those whose headings or cells show it."""
    minutes = table.headed(headings["minutes"]) if "minutes" in headings else table.find("minutes")
    day = _day_of_undated(table, headings)
    if day:
        headings = headings | {"date": f"#{table.add_column('Date', day) + 1}"}
    found = replace(_named(table, headings), minutes=minutes, day=day)
    timed = found.time if found.number is None else found.number
    if found.date is None and timed is not None and not _has_dates(table, timed):
        found = replace(found, date=_by_content(table))
    return found


def _has_dates(table: Table, column: int) -> bool:
    return not table.mostly(column, is_time_of_day)


def _day_of_undated(table: Table, headings: dict[str, str]) -> str | None:
    """For a table of only times: the user's day, or else the one date in its title."""
    every = range(len(table.names))
    dated = [c for c in every if table.holds_times(c) and _has_dates(table, c)]
    named = [table.headed(headings[name]) for name in TIME_NAMES if name in headings]
    serial = [c for c in (*named, *table.matching(ANY_TIME)) if table.mostly(c, is_serial)]
    dated = dated or table.matching(_DATE) or serial
    if dated and table.day:
        raise FileError(f"it has its own dates under {quoted(table.label(dated[0]))}; drop --date")
    has_times = "period" in headings or bool(table.matching(f"{HOUR}|{_PERIOD}"))
    has_times = has_times or any(table.mostly(c, _is_written_time) for c in every)
    if dated or "date" in headings or not (has_times or table.day):
        return None
    in_title = set(filter(is_moment, _A_DATE.findall(table.preamble)))
    if table.day or (len(in_title) == 1 and not _NOT_ITS_DAY.search(table.preamble)):
        return table.day or in_title.pop()
    raise UnsaidError("it gives times, but not their day; pass --date", date="DAY")


def has_times_of_day(table: Table, date_heading: str | None = None) -> bool:
    """Whether its rows are parts of days. If the user has named the date, that alone tells."""
    columns = [table.headed(date_heading)] if date_heading else range(len(table.names))
    return any(table.mostly(column, _has_time) for column in filter(table.holds_times, columns))


def _is_written_time(cell: Any) -> bool:
    return type(cell) is not float and is_time_of_day(cell)


def _named(table: Table, headings: dict[str, str]) -> TimeColumns:
    named = {name: table.headed(headings[name]) for name in TIME_NAMES if name in headings}
    date = named.get("date")
    if "period" in named:
        date = table.require(_DATE, "the date") if date is None else date
        return TimeColumns(date=date, number=named["period"])
    start = named.get("start_utc", named.get("start"))
    time = named.get("end") if start is None else start
    if time is None:
        return _found(table, date)
    if date is None and not table.holds_times(time):
        date = table.find(_DATE)
    if date is not None and table.mostly(time, _is_count):
        return TimeColumns(date=date, number=time)
    if start is None:
        return TimeColumns(time, date=date, stamp="end")
    return TimeColumns(
        time, named.get("end"), date, is_utc="start_utc" in named, is_called_start=True
    )


def _found(table: Table, date: int | None) -> TimeColumns:
    date = table.find(_DATE) if date is None else date
    period = table.find(_PERIOD)
    if date is not None and period is not None and not table.mostly(period, _has_time):
        return TimeColumns(date=date, number=period)
    start, end = _edge(table, _OWN_START, "start"), _edge(table, _END, "end")
    if start is not None:
        return TimeColumns(start, end, date)
    time = _one(table, _TIME)
    if time is None and date is not None and any(map(_has_time, table.cells(date)[:200])):
        return TimeColumns(date)
    time = next((each for each in (time, end, period, _one(table, HOUR)) if each is not None), None)
    if time is None:
        return TimeColumns(_by_content(table) if date is None else date)
    if date is not None and table.mostly(time, _is_count):
        return TimeColumns(date=date, number=time)
    return TimeColumns(time, date=date)


def _edge(table: Table, pattern: str, edge: str) -> int | None:
    """By its whole heading, or else by a word in it, as in "Timeinterval Start Loc"."""
    if (column := _one(table, pattern)) is not None:
        return column
    found = [c for c, heading in enumerate(table.headings) if edge_named_in(heading) == edge]
    found = list(filter(table.holds_times, found))
    return found[0] if len(found) == 1 and not table.matching(f"{_TIME}|{_DATE}") else None


def _one(table: Table, pattern: str) -> int | None:
    """Of the same time on two clocks, the one in UTC, which no clock change disturbs."""
    in_utc = table.matching(f"(?=.*(utc|gmt))({pattern})")
    return in_utc[0] if len(in_utc) == 1 else table.find(pattern)


def _by_content(table: Table) -> int:
    found = [column for column in range(len(table.names)) if table.holds_times(column)]
    in_utc = [column for column in found if re.search("utc|gmt", table.names[column])]
    if len(found) == 1 or len(in_utc) == 1:
        return (in_utc or found)[0]
    raise MissingColumnError(
        f"it has {'more than one' if found else 'no'} column for the time; name it with --column "
        "start=HEADING, or with --column date=HEADING and --column period=HEADING"
    )


def _is_count(cell: Any) -> bool:
    return bool(re.fullmatch(r"\d{1,3}(\.0)?", str(cell).strip()))


def _has_time(cell: Any) -> bool:
    """Other than midnight, which is how a spreadsheet may hold a bare date."""
    start = halves(cell)[0]
    clock = re.search(r"\d\d?:\d\d", str(start))
    if isinstance(start, float) and read_time_of_day(start) is None:
        return start % 1 > 0
    return bool(clock and clock[0].strip("0:"))
