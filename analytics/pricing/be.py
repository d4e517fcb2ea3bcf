"""Belgium's price: the marginal price on the system's side, made dearer by alpha."""

import numpy as np

from analytics.arrays import Flags, Floats

ALPHA_FROM_MW = 150


def marginal_price(
    incremental_per_mwh: Floats, decremental_per_mwh: Floats, is_short: Flags
) -> Floats:
    return np.where(is_short, incremental_per_mwh, decremental_per_mwh)


def imbalance_price(marginal_per_mwh: Floats, alpha_per_mwh: Floats, is_short: Flags) -> Floats:
    """Alpha always counts against the parties on the system's side."""
    return marginal_per_mwh + np.where(is_short, alpha_per_mwh, -alpha_per_mwh)


def alpha(
    imbalance_mw: Floats, previous_mw: Floats, marginal_per_mwh: Floats, fades: Flags | bool = True
) -> Floats:
    """It grows with an imbalance that lasts, and fades as the marginal price becomes extreme.

    A positive imbalance is a short system. Before 14 February 2022 it did not fade.
    """
    lasting_mw = (np.abs(imbalance_mw) + np.abs(previous_mw)) / 2
    room = np.where(imbalance_mw > 0, 400 - marginal_per_mwh, marginal_per_mwh + 200) / 200
    room = np.where(fades, room, 1)
    full = 200 / (1 + np.exp((450 - lasting_mw) / 65))
    return np.where(np.abs(imbalance_mw) <= ALPHA_FROM_MW, 0, full * np.clip(room, 0, 1))
