"""Germany's price (reBAP): of three modules, the dearest for the parties on the system's side."""

import numpy as np

from analytics.arrays import Floats

CAPACITY_RESERVE_FLOOR_PER_MWH = 19_998


def direction_of_margin(module_2_per_mwh: Floats, index_per_mwh: Floats) -> Floats:
    """Module 2 is the index with a margin on the system's side. One under a cent shows nothing."""
    margin = module_2_per_mwh - index_per_mwh
    return np.where(np.abs(margin) > 0.005, np.sign(margin), np.nan)


def scarcity_price(module_3_per_mwh: Floats) -> Floats:
    """NaN if there was no scarcity, which is often published as 0."""
    return np.where(module_3_per_mwh == 0, np.nan, module_3_per_mwh)


def imbalance_price(direction: Floats, modules_per_mwh: Floats) -> Floats:
    """There is a row for each module, and an absent one is left out. In balance, module 2 rules."""
    highest, lowest = np.fmax.reduce(modules_per_mwh), np.fmin.reduce(modules_per_mwh)
    sides = [direction > 0, direction < 0, direction == 0]
    return np.asarray(np.select(sides, [highest, lowest, modules_per_mwh[1]], np.nan))
