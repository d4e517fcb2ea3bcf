"""Whether a table's times mark the starts or the ends of its rows."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import Flags
from pipelines.errors import FileError, UnsaidError
from pipelines.reading.clocks import to_utc
from pipelines.reading.dates import Moments
from pipelines.reading.text import normalise, quoted

START_WORDS = (
    "(period|interval|delivery)?start(time)?(date|datetime)?|(valid|date|datum)?(from|von)"
)
END_WORDS = (
    "(period|interval|delivery|halfhour|hh|time|timestamp)?end(ing)?(date)?(time)?"
    "|(time|valid|date)?to|until|(datum)?bis"
)
_DAY = np.timedelta64(1, "D")


def edge_named_in(heading: str) -> str | None:
    """Whether a heading of times says "start" or "end", as "Read Date and End Time" does."""
    name = re.sub("utc|gmt|local|ces?t", "", normalise(heading))
    words = set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).lower()))
    is_start = re.fullmatch(f"{START_WORDS}|.*beginning", name) or words & {"start", "begin", "von"}
    is_end = re.fullmatch(f"{END_WORDS}|.*ending|he", name) or words & {"end", "ende", "bis"}
    if bool(is_start) == bool(is_end):
        return None
    return "start" if is_start else "end"


@dataclass(frozen=True)
class Stamps:
    heading: str
    moments: Moments
    is_24_00: Flags  # midnight, written as the last moment of the day before
    file_zone: str
    market_zone: str
    is_called_start: bool = False  # by the user, in --column

    @cached_property
    def step_minutes(self) -> float | None:
        """The usual distance between rows, which is their length. One row alone has none."""
        offsets = np.nan_to_num(self.moments.offset_minutes).astype("timedelta64[m]")
        times = pd.Series(self.moments.clock - offsets).dropna().drop_duplicates().sort_values()
        steps = times.diff().dropna() / pd.Timedelta(minutes=1)
        return float(steps.mode().iloc[0]) if len(steps) else None

    def are_ends(self, stated: str | None, *, must_agree: bool = True) -> bool:
        """A heading or a time of 24:00 can prove it. Any other sign is put to the user."""
        subject = f"the column {quoted(self.heading)}"
        is_only_24_00 = self.is_24_00.any() and not self._is_00_00.any()
        if not must_agree:  # the user may have meant another file, so this one speaks first
            is_clear = self._headed or is_only_24_00 or self._begins_at_midnight
            stated = (self._headed if self._headed == "end" else None) if is_clear else stated
        if stated:
            if self._headed not in (None, stated) and not (is_only_24_00 and stated == "end"):
                raise FileError(f"{subject} contradicts --stamp {stated}")
            if is_only_24_00 and stated == "start" and self._headed != "start":
                raise FileError(f"{subject} runs to 24:00, which contradicts --stamp start")
            return stated == "end"
        if is_only_24_00 and self._headed != "start":
            return True
        if self._headed == "end":
            if not self.is_called_start:
                return True
            raise UnsaidError(
                f"{subject} seems to hold period ends; pass --stamp end if it does", stamp="end"
            )
        if sign := self._sign_of_ends():
            raise UnsaidError(
                f"{subject} {sign}, so its times may be period ends; pass --stamp end or --stamp"
                " start",
                stamp="STAMP",
            )
        return False

    @property
    def ends(self) -> Moments:
        """The times, with each midnight on the date that it begins."""
        clock = self.moments.clock
        moved = np.where(self._is_00_00 & self._closes_days_at_00_00, clock + _DAY, clock)
        return Moments(moved, self.moments.offset_minutes)

    @cached_property
    def _headed(self) -> str | None:
        return edge_named_in(self.heading)

    @cached_property
    def _begins_at_midnight(self) -> bool:
        first = pd.Series(self.moments.clock).min()
        return bool(
            pd.notna(first) and first == first.normalize() and not self._closes_days_at_00_00
        )

    @cached_property
    def _is_00_00(self) -> Flags:
        clock = self.moments.clock
        return np.asarray((clock == clock.astype("datetime64[D]")) & ~self.is_24_00)

    @cached_property
    def _step(self) -> np.timedelta64:
        return np.timedelta64(round((self.step_minutes or 0) * 60), "s")

    @cached_property
    def _closes_days_at_00_00(self) -> bool:
        """Whether each 00:00 stands beside the last time of its own date: 23:00, 23:30, 00:00."""
        clock = self.moments.clock
        if not self._is_00_00.any() or not 0 < (self.step_minutes or 0) <= 60:
            return False
        last_of_day = clock + _DAY - self._step
        is_beside = np.r_[False, clock[:-1] == last_of_day[1:]]
        is_beside |= np.r_[clock[1:] == last_of_day[:-1], False]
        return bool(is_beside[self._is_00_00].all())

    def _sign_of_ends(self) -> str | None:
        if self.is_24_00.any():
            return "holds 24:00"
        if self._closes_days_at_00_00:
            return "closes each day with 00:00"
        if self._headed == "start" or self.step_minutes is None:
            return None
        written = pd.Series(self.moments.clock)
        if self._begins_at_midnight:
            return None
        if self._is_one_step_late(written):
            return f"runs from {written.min():%H:%M} to midnight"
        if self.file_zone != self.market_zone:
            utc = pd.Series(to_utc(self.moments, self.file_zone)).dt.tz_localize("UTC")
            local = utc.dt.tz_convert(self.market_zone).dt.tz_localize(None)
            if self._is_one_step_late(local):
                return f"runs from {local.min():%H:%M} to midnight on the market's clock"
        return None

    def _is_one_step_late(self, times: pd.Series) -> bool:
        """Whole days of starts run from 00:00 to 23:30, and of ends from 00:30 to 00:00."""
        first, last = times.min(), times.max()
        return bool(first - first.normalize() == self._step and last == last.normalize())
