"""The Dutch prices, which follow the regulation state.

It is 1 if only upward energy counted, -1 if only downward, 0 if neither, and 2 if both did.
"""

import numpy as np

from analytics.arrays import Floats, or_else


def imbalance_prices(
    state: Floats, up_per_mwh: Floats, down_per_mwh: Floats, mid_per_mwh: Floats
) -> tuple[Floats, Floats]:
    """The short and the long price. With no mid price, state 2 is taken not to have needed it."""
    up, down = or_else(up_per_mwh, 0.0), or_else(down_per_mwh, 0.0)  # TenneT leaves a 0 blank
    states = [state == 1, state == -1, state == 0, state == 2]
    return (
        np.select(states, [up, down, mid_per_mwh, np.fmax(up, mid_per_mwh)], np.nan),
        np.select(states, [up, down, mid_per_mwh, np.fmin(down, mid_per_mwh)], np.nan),
    )
