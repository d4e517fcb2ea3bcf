"""Poland's price: the balancing price, bounded by the day-ahead price on the system's side."""

import numpy as np

from analytics.arrays import Floats


def imbalance_price(
    direction: Floats, balancing_per_mwh: Floats, day_ahead_per_mwh: Floats
) -> Floats:
    """A day-ahead price of 0 counts as a grosz on the system's side."""
    bound = np.where(day_ahead_per_mwh == 0, 0.01 * direction, day_ahead_per_mwh)
    prices = [np.maximum(balancing_per_mwh, bound), np.minimum(balancing_per_mwh, bound)]
    sides = [direction > 0, direction < 0, direction == 0]
    return np.select(sides, [*prices, balancing_per_mwh], np.nan)
