"""How long each row of a file lasts, from its times or from its period numbers."""

import numpy as np

from analytics.arrays import Floats

PERIOD_MINUTES = (5, 15, 30, 60)
DAY_MINUTES = 24 * 60


def minutes_from_times(times: np.ndarray, *, are_ends: bool = False) -> Floats:
    """The length may change part way, from one hour to the next. One time alone has none."""
    is_known = ~np.isnat(times)
    every = times.astype("datetime64[m]").astype(np.int64)
    known = np.unique(every[is_known])
    if len(known) < 2:
        return np.full(len(times), np.nan)
    steps, counts = np.unique(np.diff(known), return_counts=True)
    usual = steps[counts.argmax()]
    if usual not in PERIOD_MINUTES:
        return np.where(is_known, float(usual), np.nan)
    # A time such as 00:07 is a mistake in its own row, and says nothing about the others.
    known = known[known % 5 == 0] if (known % 5 == 0).sum() > 1 else known
    hours, firsts = np.unique((known - are_ends) // 60, return_index=True)
    lengths = np.maximum(np.gcd(np.gcd.reduceat(known % 60, firsts), 60), np.diff(known).min())
    own = np.searchsorted(hours, (every - are_ends) // 60).clip(max=len(hours) - 1)
    return np.where(is_known, _without_gaps(hours, lengths.astype(float))[own], np.nan)


def minutes_from_numbers(days: np.ndarray, numbers: Floats) -> Floats:
    """A day that runs to 24 is in hours, and one to 96 in quarters. NaN if no day is whole."""
    is_known = ~np.isnat(days) & ~np.isnan(numbers)
    dates, own = np.unique(days[is_known], return_inverse=True)
    highest = np.zeros(len(dates))
    np.maximum.at(highest, own, numbers[is_known])
    lengths = np.full(len(dates), np.nan)
    for minutes in PERIOD_MINUTES:
        lengths[np.isin(highest * minutes - DAY_MINUTES, (-60, 0, 60))] = minutes
    result = np.full(len(days), np.nan)
    if not np.isnan(lengths).all():
        result[:] = np.nanmin(lengths)
        result[is_known] = _without_gaps(dates.astype(np.int64), lengths)[own]
    return result


def _without_gaps(places: np.ndarray, lengths: Floats) -> Floats:
    """An hour with only its first quarter looks like a whole hour, and half a day like hours.

    So a length that no adjacent hour or day shares gives way to a shorter one on either side.
    """
    is_same = (np.diff(places) == 1) & (np.diff(lengths) == 0)
    is_shared = np.r_[is_same, False] | np.r_[False, is_same]
    sure = np.flatnonzero(is_shared)
    if not len(sure):
        return np.full(len(lengths), np.nanmin(lengths))
    after = np.searchsorted(sure, np.arange(len(lengths)))
    sides = lengths[sure[(after - 1).clip(0)]], lengths[sure[after.clip(max=len(sure) - 1)]]
    return np.where(is_shared, lengths, np.fmin(lengths, np.fmin(*sides)))
