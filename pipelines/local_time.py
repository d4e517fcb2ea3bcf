"""The local calendar: settlement days and periods, and their place in UTC."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from time import time as _seconds_now
from zoneinfo import ZoneInfo

DAY = timedelta(days=1)
FIRST_YEAR, LAST_YEAR = 1999, 2099  # any other year is a mistake


def now_utc() -> datetime:
    return datetime.fromtimestamp(_seconds_now(), UTC).replace(tzinfo=None)


def local_date(moment_utc: datetime, time_zone: str) -> date:
    return moment_utc.replace(tzinfo=UTC).astimezone(ZoneInfo(time_zone)).date()


def local_to_utc(moment: datetime, time_zone: str) -> datetime:
    return moment.replace(tzinfo=ZoneInfo(time_zone)).astimezone(UTC).replace(tzinfo=None)


def midnight_utc(day: date, time_zone: str) -> datetime:
    return local_to_utc(datetime.combine(day, time()), time_zone)


def day_minutes(day: date, time_zone: str) -> int:
    return span_minutes(day, day, time_zone)


def span_minutes(first: date, last: date, time_zone: str) -> int:
    length = midnight_utc(last + DAY, time_zone) - midnight_utc(first, time_zone)
    return length // timedelta(minutes=1)


def days(first: date, last: date) -> list[date]:
    return [first + DAY * offset for offset in range((last - first).days + 1)]


def month_end(day: date) -> date:
    return (day.replace(day=28) + 4 * DAY).replace(day=1) - DAY


def months(first: date, last: date) -> list[date]:
    """The first date of every month that the range touches."""
    return sorted({day.replace(day=1) for day in days(first, last)})


def blocks(first: date, last: date, length_days: int) -> Iterator[tuple[date, date]]:
    """The range cut at fixed days of each month, so that another run asks for the same pieces."""
    while first <= last:
        left_in_block = length_days - 1 - (first.day - 1) % length_days
        end = min(first + left_in_block * DAY, month_end(first), last)
        yield first, end
        first = end + DAY
