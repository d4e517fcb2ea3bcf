"""The price levels of many periods, laid end to end so that all are cut at once.

Volumes are whole numbers of a tiny unit. Running sums are then exact, so a period's result cannot
depend on the order of its rows or on which other periods share the array.
"""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Flags, Floats, Integers

UNITS_PER_MWH = 10**9
_UNLIMITED_MWH = 10**9


def to_units(volume_mwh: Floats) -> Integers:
    """Whole units. An infinite volume becomes one that no stack can reach."""
    units: Floats = np.rint(np.minimum(volume_mwh, _UNLIMITED_MWH) * UNITS_PER_MWH)
    return units.astype(np.int64)


def sum_by(group: Integers, units: Integers, group_count: int) -> Integers:
    totals = np.zeros(group_count, np.int64)
    np.add.at(totals, group, units)
    return totals


def take(amount: Integers, ahead: Integers, volume: Integers) -> Integers:
    """What a level gives towards an amount, once the volume ahead of it has been taken."""
    taken: Integers = np.minimum(np.maximum(amount - ahead, 0), volume)
    return taken


def share(part: Integers | Floats, whole: Integers) -> Floats:
    """The part as a fraction of a volume in units; nothing of nothing is 0."""
    return np.asarray(part / np.maximum(whole, 1), float)


@dataclass(frozen=True)
class Ladder:
    """One level for each distinct price in each period, sorted by period and then price."""

    period: Integers
    price: Floats
    first_level: Integers

    @classmethod
    def build(cls, period: Integers, price: Floats) -> tuple["Ladder", Integers]:
        """The ladder, and each action's level in it. Every period must have an action."""
        prices, rank = np.unique(price, return_inverse=True)
        keys, level = np.unique(period * len(prices) + rank, return_inverse=True)
        level_period, level_rank = np.divmod(keys, len(prices))
        first_level = np.flatnonzero(np.diff(level_period, prepend=-1))
        return cls(level_period, prices[level_rank], first_level), level

    def keep(self, is_wanted: Flags) -> tuple["Ladder", Integers]:
        """A shorter ladder and the levels it holds: those wanted, and each period's first."""
        is_kept = is_wanted.copy()
        is_kept[self.first_level] = True
        level = np.flatnonzero(is_kept)
        first_level = np.searchsorted(level, self.first_level)
        return Ladder(self.period[level], self.price[level], first_level), level

    def total(self, volume: Integers) -> Integers:
        return np.add.reduceat(volume, self.first_level)

    def below(self, volume: Integers) -> Integers:
        """The volume at lower prices in the same period."""
        before = np.cumsum(volume) - volume
        below: Integers = before - before[self.first_level][self.period]
        return below

    def above(self, volume: Integers) -> Integers:
        """The volume at higher prices in the same period."""
        return self.total(volume)[self.period] - self.below(volume) - volume

    def dearer(self, volume: Integers, is_offer: Flags) -> Integers:
        """The dearer volume in the same period: higher for offers, lower for bids."""
        return np.where(is_offer[self.period], self.above(volume), self.below(volume))

    def greatest(self, values: Integers) -> Integers:
        return np.maximum.reduceat(values, self.first_level)

    def highest_price(self, among: Flags) -> Floats:
        return np.maximum.reduceat(np.where(among, self.price, -np.inf), self.first_level)

    def lowest_price(self, among: Flags) -> Floats:
        return np.minimum.reduceat(np.where(among, self.price, np.inf), self.first_level)

    def weight_and_cost(self, weight: Floats | Integers) -> tuple[Floats, Floats]:
        """Each period's total weight and weighted price. Null-priced levels must weigh nothing."""
        weights = weight.astype(float)
        costs = weights * np.where(weights > 0, self.price, 0.0)
        return np.add.reduceat(weights, self.first_level), np.add.reduceat(costs, self.first_level)
