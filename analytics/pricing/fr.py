"""France's two prices: an average, plus and minus a share k of its size."""

import numpy as np

from analytics.arrays import Floats, ratio
from analytics.pricing.reconcile import CENT_PER_MWH


def on_trend(trend: Floats, upward_per_mwh: Floats, downward_per_mwh: Floats) -> Floats:
    return np.select([trend > 0, trend < 0], [upward_per_mwh, downward_per_mwh], np.nan)


def marginal_price(extreme_per_mwh: Floats, average_per_mwh: Floats, trend: float) -> Floats:
    """NaN where RTE gives 0 for want of one: a true extreme cannot lie inside the average."""
    is_absent = (extreme_per_mwh == 0) & (trend * average_per_mwh > 0)
    return np.where(is_absent, np.nan, extreme_per_mwh)


def fitted_k(short_per_mwh: Floats, long_per_mwh: Floats) -> float:
    """The one k that fits a month's published prices. A few odd periods do not move it."""
    half_spread, size = (short_per_mwh - long_per_mwh) / 2, np.abs(short_per_mwh + long_per_mwh) / 2
    half_spread, size = half_spread[size > 0], size[size > 0]
    if not len(size):
        return np.nan
    # Rounding to a cent blurs k most where the price is small.
    is_large = size >= np.median(size)
    usual = np.quantile(half_spread[is_large] / size[is_large], 0.5, method="nearest")
    fits = np.abs(half_spread - usual * size) <= CENT_PER_MWH * (1 + size / np.median(size))
    return float(ratio((half_spread * size)[fits].sum(), (size**2)[fits].sum()))
