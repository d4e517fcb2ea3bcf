"""Whether a portfolio's period numbers mean the same periods as the market's."""

from dataclasses import dataclass

import pandas as pd

from pipelines.errors import FileError
from pipelines.local_time import day_minutes
from pipelines.reading.lengths import DAY_MINUTES

_LENGTHS = {60: "hours", 30: "half-hours", 15: "quarter-hours", 5: "5-minute periods"}
_LONGEST_DAY_MINUTES = 25 * 60
_MOST_STRAY_NUMBERS = 2  # in a day; up to this many are mistakes in rows, and are listed as such
_ADVICE = "give a row for each of the market's periods"


@dataclass(frozen=True)
class _Day:
    date: pd.Timestamp
    numbers: frozenset[float]
    minutes: int
    period_minutes: int  # the market's

    @property
    def strays(self) -> set[float]:
        return {n for n in self.numbers if n * self.period_minutes > _LONGEST_DAY_MINUTES}

    @property
    def last_number(self) -> float:
        return max(self.numbers - self.strays, default=0)

    @property
    def longer_minutes(self) -> int | None:
        """The longer period, if any, that would make these numbers a whole day."""
        if 2 * len(self.numbers) <= self.last_number:
            return None
        whole_days = (self.minutes, DAY_MINUTES)
        longer = (each for each in _LENGTHS if each > self.period_minutes)
        return next((each for each in longer if each * self.last_number in whole_days), None)

    @property
    def ignores_clock_change(self) -> bool:
        return self.last_number * self.period_minutes == DAY_MINUTES != self.minutes


def check_numbering(
    rows: pd.DataFrame, periods: pd.DataFrame, time_zone: str, stated_minutes: float | None
) -> pd.Series:
    """Refuse a numbering other than the market's, and give the reason to leave out any row."""
    lengths = periods.groupby("settlement_date")["minutes"].min()
    given = rows.dropna(subset="settlement_period").groupby("settlement_date")["settlement_period"]
    days = [
        _Day(day, frozenset(numbers), day_minutes(day.date(), time_zone), int(lengths[day]))
        for day, numbers in given
        if day in lengths.index
    ]
    for day in days:
        _refuse_impossible(day, stated_minutes)
    if stated_minutes is None:
        _refuse_longer_periods(days)
    reasons = {
        day.date: f"the clocks changed, so this day has {day.minutes // day.period_minutes}"
        f" periods, and the file numbers {day.last_number:.0f}"
        for day in days
        if day.ignores_clock_change
    }
    return rows["settlement_date"].map(lambda day: reasons.get(day)).astype(object)


def _refuse_impossible(day: _Day, stated_minutes: float | None) -> None:
    market = f"the market settles every {day.period_minutes} minutes"
    if stated_minutes not in (None, day.period_minutes):
        unit = "hour" if stated_minutes == 60 else f"periods of {stated_minutes:g} minutes"
        raise FileError(f"it is numbered by {unit}, and {market}; {_ADVICE}")
    if len(day.strays) > _MOST_STRAY_NUMBERS:
        raise FileError(
            f"its periods run to {max(day.numbers):.0f} on {day.date:%Y-%m-%d}, and {market}, which"
            f" makes {day.minutes // day.period_minutes}; {_ADVICE}, or give start times"
        )
    if {0, 1} <= day.numbers:
        raise FileError(
            f"its periods are numbered from 0, and the market's from 1 ({market}); {_ADVICE}"
        )


def _refuse_longer_periods(days: list[_Day]) -> None:
    suspects = [(day, minutes) for day in days if (minutes := day.longer_minutes)]
    if not suspects:
        return
    day, minutes = suspects[0]
    # One short day, in a file whose other days go further, is only a day that was cut off.
    if len(suspects) == 1 and any(
        other.period_minutes == day.period_minutes
        and other.last_number * minutes > _LONGEST_DAY_MINUTES
        for other in days
    ):
        return
    raise FileError(
        f"its periods run to {day.last_number:.0f} on {day.date:%Y-%m-%d}, so they look like"
        f" {_LENGTHS[minutes]}, and the market settles every {day.period_minutes} minutes;"
        f" {_ADVICE}, or pass --period-minutes {day.period_minutes} if this is only part of a day"
    )
