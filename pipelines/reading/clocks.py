"""Local clock times to UTC, across the hours that a clock change skips and repeats."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from pipelines.errors import FileError
from pipelines.reading.dates import Moments

_NEAR = np.timedelta64(3, "h")  # to a clock change, even on a neighbouring zone's clock


def to_utc(moments: Moments, time_zone: str) -> np.ndarray:
    """UTC times; NaT where the local time never happened. The rows must be one series."""
    early, late = instants(moments.clock, time_zone)
    is_marked = ~np.isnan(moments.offset_minutes)
    offsets = np.nan_to_num(moments.offset_minutes).astype("timedelta64[m]")
    utc: np.ndarray = np.where(is_marked, moments.clock - offsets, early)
    repeated = np.flatnonzero(~is_marked & (early < late))
    days = moments.clock[repeated].astype("datetime64[D]")
    for day in np.unique(days):
        rows = repeated[days == day]
        utc[rows] = _by_position(moments.clock, rows, early[rows], late[rows])
    return utc


def minutes_between(starts: Moments, ends: Moments, time_zone: str) -> Floats:
    return minutes_elapsed(starts, (ends.clock - starts.clock) / np.timedelta64(1, "m"), time_zone)


def minutes_elapsed(starts: Moments, clock_minutes: Floats, time_zone: str) -> Floats:
    """As the clocks change, they move an hour more or less than a period of up to an hour lasts."""
    doubtful = np.flatnonzero(
        ((clock_minutes > -60) & (clock_minutes <= 0))
        | ((clock_minutes > 60) & (clock_minutes <= 120))
    )
    before, after = (
        instants(starts.clock[doubtful] + step, time_zone)[0] for step in (-_NEAR, _NEAR)
    )
    changing = doubtful[after - before != 2 * _NEAR]
    minutes = np.array(clock_minutes, float)
    minutes[changing] += np.where(minutes[changing] > 0, -60, 60)
    return minutes


def instants(clock: np.ndarray, time_zone: str) -> tuple[Any, Any]:
    """Each local time's earlier and later instant. They differ only in a repeated hour."""
    index = pd.DatetimeIndex(clock.astype("datetime64[s]"))
    both = [
        index.tz_localize(time_zone, ambiguous=np.full(len(index), is_summer), nonexistent="NaT")
        .tz_convert(None)
        .to_numpy()
        for is_summer in (True, False)
    ]
    return np.minimum(*both), np.maximum(*both)


def _by_position(clock: np.ndarray, rows: np.ndarray, early: np.ndarray, late: np.ndarray) -> Any:
    """An unmarked repeated hour can be placed only if the file runs through it twice, in order."""
    others = np.delete(clock, rows)
    steps = np.diff(others[~np.isnat(others)]).astype(int)
    direction = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
    turns = np.flatnonzero(np.diff(clock[rows]).astype(int) * direction <= 0)
    is_in_order = (steps * direction < 0).mean() < 0.1 if len(steps) else True
    if len(turns) != 1 or not is_in_order:
        raise FileError(
            f"the hour from {str(clock[rows].min())[:13].replace('T', ' ')}:00 happened twice as "
            "the clocks went back, and its rows cannot be told apart; give times in UTC or with "
            "an offset"
        )
    is_first_pass = np.arange(len(rows)) <= turns[0]
    return np.where(is_first_pass == (direction == 1), early, late)
