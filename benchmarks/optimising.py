"""A simulated market whose parties optimise. It shares no economics with the model that it tests.

Each party has its own forecast errors, and chooses one offset from its real bill. The price rises
faster than the imbalance and has noisy spikes, so it is not the model's straight lines.
"""

from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from analytics.sums import with_penalties
from pipelines.demo.series import wandering

PARTY_COUNT = 8
SYSTEM_SD_MW = 400
_EXCHANGE_PER_MWH = 50
_PERIODS_A_DAY = 48
_CAUTION_PER_MWH = 1  # what being short is worth avoiding, beyond its cost


def _draw(random: np.random.Generator, day_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Each party's errors in MW, and how dear balancing is. Both last for hours, and for days."""

    def lasting() -> np.ndarray:
        days = np.repeat(wandering(random, day_count, 0.3), _PERIODS_A_DAY)
        return np.asarray(0.4 * days + 0.84**0.5 * wandering(random, len(days), 0.8))

    errors_mw = np.array([lasting() for _ in range(PARTY_COUNT)]) * SYSTEM_SD_MW / PARTY_COUNT**0.5
    return errors_mw, np.exp(0.5 * lasting())


def _prices(rule: str, system_mw: np.ndarray, dearness: np.ndarray) -> tuple[np.ndarray, ...]:
    depth = np.abs(system_mw) / SYSTEM_SD_MW
    upward = _EXCHANGE_PER_MWH + dearness * (8 + 6 * depth**2)
    downward = _EXCHANGE_PER_MWH - dearness * (4 + 3 * depth)
    main = np.where(system_mw > 0, upward, downward)
    return {
        "single": (main, main),
        "p78": (np.maximum(main, _EXCHANGE_PER_MWH), np.minimum(main, _EXCHANGE_PER_MWH)),
        "band": (1.24 * main, 0.76 * main),
        "dual": (upward, downward),
    }[rule]


@cache
def chosen_lean_mw(rule: str) -> float:
    """The parties' total lean at which none, taking prices as given, would change its own."""
    errors_mw, dearness = _draw(np.random.default_rng(1), 10_000)
    errors_mw -= errors_mw.mean(axis=1, keepdims=True)

    def cost_of_leaning_on(lean_mw: float) -> float:
        own_mw = errors_mw + lean_mw / PARTY_COUNT
        short, long = _prices(rule, own_mw.sum(axis=0), dearness)

        def cost(shortfall_mw: np.ndarray) -> float:
            beyond_exchange = np.where(shortfall_mw > 0, short, long) - _EXCHANGE_PER_MWH
            return float(np.mean(shortfall_mw * (beyond_exchange + _CAUTION_PER_MWH)))

        return cost(own_mw + 0.5) - cost(own_mw - 0.5)

    return float(brentq(cost_of_leaning_on, -3 * SYSTEM_SD_MW, 3 * SYSTEM_SD_MW, xtol=0.1))


def observed(
    random: np.random.Generator, day_count: int, in_force: str, other: str
) -> list[pd.DataFrame]:
    """Some days under the rule in force, and the same days priced again under the other."""
    errors_mw, dearness = _draw(random, day_count)
    system_mw = errors_mw.sum(axis=0) + chosen_lean_mw(in_force)
    days = pd.date_range("2025-01-01", periods=day_count).repeat(_PERIODS_A_DAY)
    periods = pd.DataFrame(
        {"settlement_date": days, "minutes": 30, "party_imbalance_mwh": system_mw / 2}
        | {"reference_price_per_mwh": _EXCHANGE_PER_MWH}
    )
    return [
        with_penalties(periods.assign(short_price_per_mwh=short, long_price_per_mwh=long))
        for short, long in (_prices(rule, system_mw, dearness) for rule in (in_force, other))
    ]
