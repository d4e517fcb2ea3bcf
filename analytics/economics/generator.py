"""Whether a generator sells ahead, spills or offers (Campbell Carr, equations 2.1 to 2.7)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytics.arrays import Floats, Numbers, ratio

Regime = Literal["dual", "p74", "p78"]
REGIMES: tuple[Regime, ...] = ("dual", "p74", "p78")


@dataclass(frozen=True)
class Generator:
    """Prices per MWh, and the chances that its bid or offer is accepted or that it trips."""

    fuel_cost: Numbers
    bid_price: Numbers
    offer_price: Numbers
    bid_probability: Numbers
    offer_probability: Numbers
    trip_probability: Numbers = 0.0


@dataclass(frozen=True)
class Outlook:
    """The prices that a generator expects, and its chance of a short market."""

    exchange_price: Numbers
    buy_price: Numbers
    sell_price: Numbers
    market_short_probability: Numbers


def net_sale_benefit(plant: Generator, exchange_price: Numbers, short_price: Numbers) -> Floats:
    """Equation 2.1: the sale, less a trip's cost, the bid paid back and the fuel burnt."""
    runs = 1 - plant.bid_probability
    return np.asarray(
        exchange_price
        - runs * plant.trip_probability * short_price
        - plant.bid_probability * plant.bid_price
        - runs * (1 - plant.trip_probability) * plant.fuel_cost
    )


def net_non_sale_benefit(plant: Generator, short_price: Numbers, long_price: Numbers) -> Floats:
    """Equation 2.2: the better of spilling and offering."""
    delivers = 1 - plant.trip_probability
    spilling = (long_price - plant.fuel_cost) * delivers
    accepted = (
        plant.offer_price - plant.fuel_cost
    ) * delivers - plant.trip_probability * short_price
    return np.asarray(np.maximum(spilling, plant.offer_probability * accepted))


def bottom_stop_price(plant: Generator, short_price: Numbers, long_price: Numbers) -> Floats:
    """Equation 2.3: the exchange price below which the generator does not sell ahead."""
    cost_of_selling = -net_sale_benefit(plant, 0.0, short_price)
    return cost_of_selling + net_non_sale_benefit(plant, short_price, long_price)


def spill_premium(regime: Regime, outlook: Outlook) -> Floats:
    """What spilling is expected to earn above the sell price."""
    when_short = {
        "dual": outlook.sell_price,
        "p74": outlook.buy_price,
        "p78": outlook.exchange_price,
    }[regime]
    return np.asarray(outlook.market_short_probability * (when_short - outlook.sell_price))


def marginal_bottom_stop_price(regime: Regime, plant: Generator, outlook: Outlook) -> Floats:
    """Equations 2.5 to 2.7: for plant that never trips and whose fuel costs the sell price."""
    marginal = Generator(
        outlook.sell_price,
        plant.bid_price,
        plant.offer_price,
        plant.bid_probability,
        plant.offer_probability,
    )
    spill_price = outlook.sell_price + spill_premium(regime, outlook)
    return bottom_stop_price(marginal, outlook.buy_price, spill_price)


def least_offer_price(regime: Regime, offer_probability: Numbers, outlook: Outlook) -> Floats:
    """The offer price below which spilling pays better."""
    return outlook.sell_price + ratio(spill_premium(regime, outlook), offer_probability)
