"""The asymmetry between a short system and a long one, which remains under a single price.

As in the papers, `a` is the mean short penalty while the system is short, and `b` the mean long
penalty while it is long.
"""

import numpy as np

from analytics.arrays import Floats, ratio
from analytics.bootstrap import LEAST_DAYS, interval

# The daily sums from which a and b follow, in the order that `intervals` takes them.
TERMS = (
    "short_penalty_when_short",
    "compared_short_hours",
    "long_penalty_when_long",
    "compared_long_hours",
)


def asymmetry(a: Floats, b: Floats) -> Floats:
    """Negative when being short with the system costs more. NaN unless both are penalties."""
    return np.where((a >= 0) & (b >= 0), ratio(b - a, a + b), np.nan)


def balanced_short_gain(a: Floats, b: Floats) -> Floats:
    """What leaning short would gain, were the system short half the time."""
    return (b - a) / 2


def intervals(daily_sums: Floats, test_count: int = 1) -> tuple[float, ...]:
    """Both ends for the asymmetry, and then for the gain."""
    if min(np.count_nonzero(daily_sums[:, 1]), np.count_nonzero(daily_sums[:, 3])) < LEAST_DAYS:
        return (np.nan,) * 4

    def resampled_asymmetry(*sums: Floats) -> Floats:
        # A resample may make one penalty negative. All the cost is then on the other side.
        a, b = ratio(*sums[:2]), ratio(*sums[2:])
        return ratio(b - a, np.abs(a) + np.abs(b))

    def resampled_gain(*sums: Floats) -> Floats:
        return balanced_short_gain(ratio(*sums[:2]), ratio(*sums[2:]))

    return (
        *np.clip(interval(resampled_asymmetry, daily_sums, test_count), -1, 1),
        *interval(resampled_gain, daily_sums, test_count),
    )
