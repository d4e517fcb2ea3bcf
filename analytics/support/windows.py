"""The stretch of days that a report covers."""

import calendar
import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

Kind = Literal["day", "month", "quarter", "year"]
_MONTHS: dict[Kind, int] = {"month": 1, "quarter": 3, "year": 12}


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def long_date(day: date) -> str:
    return f"{day.day} {calendar.month_name[day.month]} {day.year}"


@dataclass(frozen=True)
class Window:
    kind: Kind
    first_day: date

    @classmethod
    def parse(cls, text: str) -> "Window":
        """Raises ValueError for anything but a day, month, quarter or year."""
        match = re.fullmatch(
            r"((?:19|20)\d\d)(?:-?Q([1-4])|-(\d\d?)(?:-(\d\d?))?)?", text.strip().upper()
        )
        if not match:
            raise ValueError(text)
        year, quarter, month, day = match.groups()
        if quarter:
            return cls("quarter", date(int(year), int(quarter) * 3 - 2, 1))
        kind: Kind = "day" if day else "month" if month else "year"
        return cls(kind, date(int(year), int(month or 1), int(day or 1)))

    @classmethod
    def around(cls, kind: Kind, day: date) -> "Window":
        if kind == "day":
            return cls(kind, day)
        return cls(kind, date(day.year, day.month - (day.month - 1) % _MONTHS[kind], 1))

    @property
    def last_day(self) -> date:
        if self.kind == "day":
            return self.first_day
        return add_months(self.first_day, _MONTHS[self.kind]) - timedelta(days=1)

    @property
    def day_count(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def previous(self) -> "Window":
        return Window.around(self.kind, self.first_day - timedelta(days=1))

    @property
    def year_earlier(self) -> "Window":
        day = self.first_day
        return Window(
            self.kind,
            day.replace(year=day.year - 1, day=min(day.day, 28 if day.month == 2 else 31)),
        )

    @property
    def code(self) -> str:
        """As it is typed, and as files are named."""
        day = self.first_day
        if self.kind == "quarter":
            return f"{day.year}-Q{(day.month + 2) // 3}"
        return day.isoformat()[: {"day": 10, "month": 7, "year": 4}[self.kind]]

    @property
    def label(self) -> str:
        day = self.first_day
        return {
            "day": long_date(day),
            "month": f"{calendar.month_name[day.month]} {day.year}",
            "quarter": f"Q{(day.month + 2) // 3} {day.year}",
            "year": str(day.year),
        }[self.kind]


@dataclass(frozen=True)
class Years:
    """What a history report covers."""

    first: int
    last: int

    @classmethod
    def parse(cls, text: str) -> "Years":
        """Raises ValueError for anything but two years in order, such as 2019..2023."""
        match = re.fullmatch(r"((?:19|20)\d\d) *\.\. *((?:19|20)\d\d)", text.strip())
        if not match or match[1] > match[2]:
            raise ValueError(text)
        return cls(int(match[1]), int(match[2]))

    @property
    def first_day(self) -> date:
        return date(self.first, 1, 1)

    @property
    def last_day(self) -> date:
        return date(self.last, 12, 31)

    @property
    def code(self) -> str:
        return f"{self.first}..{self.last}"

    @property
    def label(self) -> str:
        return f"{self.first} to {self.last}"
