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


def _block_days(day_count: int) -> int:
    # One day resembles the next too, so days are drawn in runs: 3 for a month, 7 for a year.
    return int(np.cbrt(day_count))


@lru_cache(maxsize=4)
def _draws(day_count: int) -> Floats:
    """How often each resample picks each day. Seeded by length alone, so results repeat."""
    length = _block_days(day_count)
    random = np.random.default_rng(_SEED)
    starts = random.integers(day_count, size=(RESAMPLES, -(-day_count // length), 1))
    picks = (starts + np.arange(length)).reshape(RESAMPLES, -1)[:, :day_count] % day_count
    picks += np.arange(RESAMPLES)[:, np.newaxis] * day_count
    counts = np.bincount(picks.ravel(), minlength=picks.size)
    return counts.reshape(picks.shape).astype(float)


@lru_cache
def _tail_count(day_count: int) -> int:
    # Plain percentiles are too narrow for so few blocks; widen them as a t interval would.
    blocks = day_count / _block_days(day_count)
    width = np.sqrt(blocks / (blocks - 1)) * stdtrit(blocks - 1, 0.975)
    return int(ndtr(-width) * RESAMPLES)
