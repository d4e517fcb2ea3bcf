"""Intervals that respect the correlation of neighbouring periods, by resampling whole days."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit

from analytics.arrays import Floats, ratio

LEAST_DAYS = 7
RESAMPLES = 2000
_SEED = 20010327
# A month is too short to show how much one day resembles the next. So that is taken to be at
# least what it is in GB's real daily imbalance.
_LEAST_AUTOCORRELATION, _GREATEST_AUTOCORRELATION = 0.3, 0.7
_FURTHEST_PERCENTILE_SDS = 2.75  # beyond this, too few resamples are left to read one from
_MOST_UNDEFINED_SHARE = 0.05


def interval(
    statistic: Callable[..., Floats],
    daily_sums: Floats,
    test_count: int = 1,
    least_autocorrelation: float = _LEAST_AUTOCORRELATION,
) -> tuple[float, float]:
    """A 95% interval for a function of some sums, given a row for each day; NaN with too few.

    With a `test_count`, it is so much wider that as many intervals all hold 95% of the time.
    """
    if len(daily_sums) < LEAST_DAYS:
        return np.nan, np.nan
    resampled, without_each_day = (statistic(*sums.T) for sums in resample(daily_sums))
    return interval_from(resampled, without_each_day, test_count, least_autocorrelation)


def resample(daily_sums: Floats, count: int = RESAMPLES) -> tuple[Floats, Floats]:
    """The totals of so many resamples, and the totals without each day in turn."""
    return _draws(len(daily_sums))[:count] @ daily_sums, daily_sums.sum(axis=0) - daily_sums


def interval_from(
    resampled: Floats,
    without_each_day: Floats,
    test_count: int = 1,
    least_autocorrelation: float = _LEAST_AUTOCORRELATION,
) -> tuple[float, float]:
    """The interval of a figure that was worked out from each of the totals that `resample` gave."""
    defined = np.sort(resampled[~np.isnan(resampled)])
    if len(defined) < (1 - _MOST_UNDEFINED_SHARE) * len(resampled):
        return np.nan, np.nan
    width_sds = _t_width_sds(len(without_each_day), test_count)
    width_sds *= _missed_by_blocks(without_each_day, least_autocorrelation)
    read_sds = min(width_sds, _FURTHEST_PERCENTILE_SDS)
    tail = int(ndtr(-read_sds) * len(defined))
    low, middle, high = defined[[tail, len(defined) // 2, -1 - tail]]
    stretch = width_sds / read_sds - 1
    return float(low + stretch * (low - middle)), float(high + stretch * (high - middle))


def ratio_interval(daily_numerator: Floats, daily_denominator: Floats) -> tuple[float, float]:
    """A 95% interval for the ratio of two sums; NaN with too few days."""
    return interval(ratio, np.column_stack([daily_numerator, daily_denominator]))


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
def _t_width_sds(day_count: int, test_count: int) -> float:
    # Plain percentiles are too narrow for so few blocks; widen them as a t interval would.
    blocks = day_count / _block_days(day_count)
    return float(np.sqrt(blocks / (blocks - 1)) * stdtrit(blocks - 1, 1 - 0.025 / test_count))


def _missed_by_blocks(by_day: Floats, least_autocorrelation: float) -> float:
    """How much wider the interval must be, since runs cut the link between days at their ends."""
    day_count, known = len(by_day), by_day[~np.isnan(by_day)]
    deviations = known - known.mean()
    seen = deviations[1:] @ deviations[:-1] / (deviations @ deviations or 1)
    seen += (1 + 3 * seen) / day_count  # a short series understates it by this much
    memory = min(max(seen, least_autocorrelation), _GREATEST_AUTOCORRELATION)

    def variance_factor(days: int) -> float:
        """That of a sum of so many days of an AR(1) series, over that of independent days."""
        ends = 2 * memory * (1 - memory**days) / (days * (1 - memory) ** 2)
        return float((1 + memory) / (1 - memory) - ends)

    return float(np.sqrt(variance_factor(day_count) / variance_factor(_block_days(day_count))))
