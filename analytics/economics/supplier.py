"""A supplier's best position and its cost (Paizs; National Grid, 2002; Campbell Carr, 2002).

Penalties are differences from the exchange price, so zero and negative prices need no care. An
offset is in standard deviations of forecast error, and negative when under-contracting. A value
that is undefined for its inputs is NaN.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from analytics.arrays import Floats, Numbers, ratio


def dual_short_probability(short_penalty: Numbers, long_penalty: Numbers) -> Floats:
    """How often to end up short under two prices: 0 or 1 if one penalty is negative."""
    spread = np.asarray(short_penalty + long_penalty)
    return np.where(spread > 0, np.clip(ratio(long_penalty, spread), 0, 1), np.nan)


def p78_short_probability(
    short_penalty: Numbers, long_penalty: Numbers, market_short_probability: Numbers
) -> Floats:
    """The same under P78, where a penalty is paid only on the system's own side."""
    return dual_short_probability(
        short_penalty * market_short_probability, long_penalty * (1 - market_short_probability)
    )


def p74_short_gain(
    short_penalty: Numbers, long_penalty: Numbers, market_short_probability: Numbers
) -> Floats:
    """The gain per MWh of being short under one price. It is linear, so has no optimum."""
    return np.asarray(
        (1 - market_short_probability) * long_penalty - market_short_probability * short_penalty
    )


def break_even_short_share(short_penalty: Numbers, long_penalty: Numbers) -> Floats:
    """The share of short periods at which the P74 gain is zero; NaN if no share gives that."""
    exists = (np.asarray(short_penalty) >= 0) & (np.asarray(long_penalty) >= 0)
    return np.where(exists, dual_short_probability(short_penalty, long_penalty), np.nan)


def optimal_offset(short_probability: Numbers) -> Floats:
    """The offset that is short so often; NaN at a corner, where no finite offset is best."""
    offset = ndtri(1 - np.asarray(short_probability, float))
    return np.where(np.isfinite(offset), offset, np.nan)


def short_probability(offset: Numbers) -> Floats:
    """How often a party at this offset is short."""
    return np.asarray(ndtr(-np.asarray(offset, float)))


def expected_cost(
    short_penalty: Numbers, long_penalty: Numbers, error_sd: Numbers, offset: Numbers = 0.0
) -> Floats:
    """The expected cost of imbalance against the exchange price, for a normal forecast error.

    With the error as a share of demand, the cost is per MWh of demand.
    """
    density = np.exp(-np.square(offset) / 2) / np.sqrt(2 * np.pi)
    shortfall = density - offset * short_probability(offset)
    return np.asarray(error_sd * (short_penalty * shortfall + long_penalty * (shortfall + offset)))


def correlated_cost(
    short_penalty: Numbers,
    long_penalty: Numbers,
    error_sd: Numbers,
    system_error_sds: Numbers,
    party_count: int,
) -> Floats:
    """One period's expected cost to an unbiased party, one of so many equals that make the system.

    It tends to be short when the system is, which is all it pays for under a single price.
    """
    correlation = 1 / np.sqrt(party_count)
    own_part = np.sqrt(1 - correlation**2)
    offset = -correlation * system_error_sds / own_part
    return expected_cost(short_penalty, long_penalty, error_sd * own_part, offset)


def symmetric_prices(reference_price: Numbers, spread: Numbers) -> tuple[Floats, Floats]:
    """The short and long price with this spread that reward no leaning."""
    return np.asarray(reference_price + spread / 2), np.asarray(reference_price - spread / 2)


def neutral_price(short_price: Numbers, long_price: Numbers, short_weight: Numbers) -> Floats:
    """The exchange price at which one more trade gains nothing.

    The weight is the party's chance of being short under two prices, the market's under P74, and
    `p78_weight` under P78.
    """
    return np.asarray(long_price + (short_price - long_price) * short_weight)


def p78_weight(party_short_probability: Numbers, market_short_probability: Numbers) -> Floats:
    """The chance of being short, given that the party is on the system's side."""
    both_short = party_short_probability * market_short_probability
    both_long = (1 - party_short_probability) * (1 - market_short_probability)
    return ratio(both_short, both_short + both_long)
