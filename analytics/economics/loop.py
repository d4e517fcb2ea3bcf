"""The papers' loop: prices push each party to lean, the lean moves the system, and that the prices.

Imbalances are in standard deviations, positive when short, and lie on one fine grid. A distribution
or a penalty curve has a value for each cell of it, and there may be a row for each of many cases.
"""

import numpy as np
from scipy.special import ndtr

from analytics.arrays import Floats, Integers, ratio

FURTHEST_SHIFT_SDS = 2
_FURTHEST_IMBALANCE_SDS = 6  # the curves are long flat by here, so further periods are put here
_CELLS_PER_SD = 50
_HALF_GRID = (_FURTHEST_IMBALANCE_SDS + FURTHEST_SHIFT_SDS) * _CELLS_PER_SD
_STEPS = np.arange(-FURTHEST_SHIFT_SDS * _CELLS_PER_SD, FURTHEST_SHIFT_SDS * _CELLS_PER_SD + 1)
# The middle of each cell. Zero is an edge, since prices jump there.
IMBALANCES_SDS = (np.arange(-_HALF_GRID, _HALF_GRID) + 0.5) / _CELLS_PER_SD
SHIFTS_SDS = _STEPS / _CELLS_PER_SD
NO_SHIFT = len(_STEPS) // 2  # its place among those


def cells(imbalance_sds: Floats) -> Integers:
    """Where each lies on the grid. An imbalance of exactly zero is not short."""
    within = np.clip(imbalance_sds, 1e-9 - _FURTHEST_IMBALANCE_SDS, _FURTHEST_IMBALANCE_SDS)
    return np.asarray(np.ceil(within * _CELLS_PER_SD).astype(int) - 1 + _HALF_GRID)


def normal_shares() -> Floats:
    """The papers' distribution: normal, and in balance on average."""
    density = np.exp(-(IMBALANCES_SDS**2) / 2) * (np.abs(IMBALANCES_SDS) < _FURTHEST_IMBALANCE_SDS)
    return np.asarray(density / density.sum())


def party_short_chance(party_count: float) -> Floats:
    """How likely one of so many equal parties is to be short, at each imbalance of them all."""
    return np.asarray(ndtr(IMBALANCES_SDS / np.sqrt(party_count - 1)))


def leaning_costs(
    shares: Floats, short_penalty: Floats, long_penalty: Floats, party_count: float
) -> Floats:
    """What one more MWh of leaning short costs a party, after each shift."""
    chance = party_short_chance(party_count)
    costs = chance * short_penalty - (1 - chance) * long_penalty
    # Their mean at every shift is a cross-correlation. The grid's empty margins stop it wrapping.
    return np.asarray(np.fft.irfft(np.conj(np.fft.rfft(shares)) * np.fft.rfft(costs))[..., _STEPS])


def settled_shift_sds(excess_costs: Floats) -> Floats:
    """The shift nearest to zero at which a cost of leaning rises through zero; NaN if none does.

    Only a rising cost is stable: beyond it leaning on costs money, and short of it leaning pays.
    """
    before, after = excess_costs[..., :-1], excess_costs[..., 1:]
    crossings = SHIFTS_SDS[:-1] + ratio(before, before - after) / _CELLS_PER_SD
    crossings = np.where((before < 0) & (after >= 0), crossings, np.inf)
    nearest = np.take_along_axis(crossings, np.abs(crossings).argmin(-1, keepdims=True), -1)[..., 0]
    # With nothing to gain where parties stand, nobody moves.
    is_at_rest = np.abs(excess_costs[..., NO_SHIFT]) <= 1e-7 * np.abs(excess_costs).max(axis=-1)
    return np.where(is_at_rest, 0, np.where(np.isinf(nearest), np.nan, nearest))


def shifted(shares: Floats, shift_sds: Floats) -> Floats:
    """The distribution once every period has moved alike. Part of a step moves part of a cell."""
    steps = shift_sds[..., np.newaxis] * _CELLS_PER_SD
    whole_steps = np.floor(np.nan_to_num(steps)).astype(int)
    origins = (np.arange(len(IMBALANCES_SDS)) - whole_steps) % len(IMBALANCES_SDS)
    moved, rest = np.take_along_axis(shares, origins, -1), steps - whole_steps
    return np.asarray((1 - rest) * moved + rest * np.roll(moved, 1, -1))
