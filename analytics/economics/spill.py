"""Spilling against offering under a single price (Campbell Carr, on P74 and spill).

Demand is normal and falls on a grid of levels, each with an offer price. Contracting up to a level
takes the cheaper offers out of the stack; the buy price is the mean of those accepted from there.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from analytics.arrays import Floats, Numbers, ratio


@dataclass(frozen=True)
class SpillMarket:
    demand_levels: Floats  # evenly spaced and rising
    offer_prices: Floats
    demand_mean: float
    demand_sd: float
    # Above the mean demand when the operator also buys in periods that end long.
    acceptance_mean: float

    def chance_of_reaching(self, mean: float) -> Floats:
        """For each level, the chance of falling in its step or a higher one."""
        step = self.demand_levels[1] - self.demand_levels[0]
        return np.asarray(ndtr((mean - (self.demand_levels - step)) / self.demand_sd))

    @property
    def demand_weights(self) -> Floats:
        """The chance that demand falls in the step that ends at each level."""
        beyond = ndtr((self.demand_mean - self.demand_levels) / self.demand_sd)
        return np.asarray(self.chance_of_reaching(self.demand_mean) - beyond)


@dataclass(frozen=True)
class Revenues:
    """Per MWh, at each contract level. A contract is worth what the supplier saves: the spill."""

    expected_buy_price: Floats
    contract_or_spill: Floats
    offer: Floats


def illustrative_offer_prices(demand_levels: Floats) -> Floats:
    """The paper's offer stack."""
    return np.asarray(15 + np.square(demand_levels / 4))


def buy_price_matrix(offer_prices: Floats) -> Floats:
    """The buy price by contract level (rows) and demand level (columns); NaN where long."""
    is_accepted = np.triu(np.ones((len(offer_prices),) * 2))
    return ratio(np.cumsum(is_accepted * offer_prices, axis=1), np.cumsum(is_accepted, axis=1))


def buy_price_contributions(market: SpillMarket) -> Floats:
    """The paper's column (i) for every contract level: a row sums to the expected buy price."""
    weighted = buy_price_matrix(market.offer_prices) * market.demand_weights
    return ratio(weighted, market.chance_of_reaching(market.acceptance_mean)[:, np.newaxis])


def revenues(market: SpillMarket, sell_price: Numbers) -> Revenues:
    """What each choice earns. An offer that is not taken saves fuel, valued at the sell price."""
    buy_price = np.nansum(buy_price_contributions(market), axis=1)
    short = market.chance_of_reaching(market.demand_mean)
    accepted = market.chance_of_reaching(market.acceptance_mean)
    return Revenues(
        expected_buy_price=buy_price,
        contract_or_spill=short * buy_price + (1 - short) * sell_price,
        offer=accepted * market.offer_prices + (1 - accepted) * sell_price,
    )
