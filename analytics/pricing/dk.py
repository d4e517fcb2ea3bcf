"""Denmark's price: that of the reserves used in the dominating direction, or else the spot price.

A direction is 1 for upward regulation, -1 for downward, 0 for none, and NaN if it is not known.
"""

import numpy as np

from analytics.arrays import Flags, Floats
from analytics.pricing.reconcile import CENT_PER_MWH, is_within

_HALF_A_CENT = 0.005


def afrr_price(price_per_mwh: Floats, volume_mw: Floats) -> Floats:
    """NaN if none was activated. A small volume is published as 0, but its price still counts."""
    return np.where((price_per_mwh == 0) & (volume_mw == 0), np.nan, price_per_mwh)


def regulation_price(mfrr_per_mwh: Floats, afrr_per_mwh: Floats, *, is_upward: bool) -> Floats:
    """Whichever of the two reserves is dearer for the parties that caused it."""
    dearer = (np.fmax if is_upward else np.fmin)(mfrr_per_mwh, afrr_per_mwh)
    return np.where(np.isnan(mfrr_per_mwh), np.nan, dearer)


def imbalance_price(
    direction: Floats, up_per_mwh: Floats, down_per_mwh: Floats, spot_per_mwh: Floats
) -> Floats:
    prices = [up_per_mwh, down_per_mwh, spot_per_mwh]
    return np.select([direction == 1, direction == -1, direction == 0], prices, np.nan)


def evident_direction(up_per_mwh: Floats, down_per_mwh: Floats, spot_per_mwh: Floats) -> Floats:
    """Hourly data gives no direction. It is the side that alone left the spot price, or else 0."""
    is_up, is_down = _left_spot(up_per_mwh, down_per_mwh, spot_per_mwh)
    is_known = ~np.isnan(up_per_mwh + down_per_mwh + spot_per_mwh)
    return np.where(is_known, is_up.astype(float) - is_down, np.nan)


def direction_taken(
    price_per_mwh: Floats, up_per_mwh: Floats, down_per_mwh: Floats, spot_per_mwh: Floats
) -> Floats:
    """An hour's direction shows in the price that it took. Spot tells only if none left it."""
    has_up, has_down = _left_spot(up_per_mwh, down_per_mwh, spot_per_mwh)
    took_up, took_down, took_spot = (
        is_within(price_per_mwh, each, CENT_PER_MWH)
        for each in (up_per_mwh, down_per_mwh, spot_per_mwh)
    )
    signs = [has_up & took_up, has_down & took_down, took_spot & ~has_up & ~has_down]
    return np.select(signs, [1, -1, 0], np.nan)


def took_any(
    price_per_mwh: Floats, up_per_mwh: Floats, down_per_mwh: Floats, spot_per_mwh: Floats
) -> Flags:
    """Whether some direction would give this price."""
    candidates = np.array([up_per_mwh, down_per_mwh, spot_per_mwh])
    return np.asarray(is_within(candidates, price_per_mwh, CENT_PER_MWH).any(axis=0))


def _left_spot(
    up_per_mwh: Floats, down_per_mwh: Floats, spot_per_mwh: Floats
) -> tuple[Flags, Flags]:
    return up_per_mwh > spot_per_mwh + _HALF_A_CENT, down_per_mwh < spot_per_mwh - _HALF_A_CENT
