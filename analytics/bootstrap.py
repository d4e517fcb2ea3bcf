"""Intervals that respect the correlation of neighbouring periods, by resampling whole days."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit

from analytics.arrays import Floats, ratio

LEAST_DAYS = 7
RESAMPLES = 2000
_SEED = 20010327


def ratio_interval(daily_numerator: Floats, daily_denominator: Floats) -> tuple[float, float]:
    """A 95% interval for the ratio of two sums; NaN with too few days."""
    day_count = len(daily_numerator)
    if day_count < LEAST_DAYS:
        return np.nan, np.nan
    draws = _draws(day_count)
    ratios = ratio(draws @ daily_numerator, draws @ daily_denominator)
    ratios = np.sort(ratios[~np.isnan(ratios)])
    if len(ratios) < RESAMPLES:
        return np.nan, np.nan
    tail = _tail_count(day_count)
    return float(ratios[tail]), float(ratios[-1 - tail])


def verdict(low: Floats, high: Floats, words: tuple[str, str, str]) -> np.ndarray:
    """The first word above zero, the second below, the third across it; None with no interval."""
    chosen = np.select([low > 0, high < 0], words[:2], words[2]).astype(object)
    chosen[np.isnan(low)] = None
    return chosen


@lru_cache(maxsize=8)
def _draws(day_count: int) -> Floats:
    """How often each resample picks each day. Seeded by length alone, so results repeat."""
    picks = np.random.default_rng(_SEED).integers(day_count, size=(RESAMPLES, day_count))
    picks += np.arange(RESAMPLES)[:, np.newaxis] * day_count
    counts = np.bincount(picks.ravel(), minlength=picks.size)
    return counts.reshape(picks.shape).astype(float)


@lru_cache
def _tail_count(day_count: int) -> int:
    # Plain percentiles are too narrow for a month of days; widen them as a t interval would.
    width = np.sqrt(day_count / (day_count - 1)) * stdtrit(day_count - 1, 0.975)
    return int(ndtr(-width) * RESAMPLES)
