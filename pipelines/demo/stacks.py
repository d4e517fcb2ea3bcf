"""Simulated GB stacks, with ties, flags and arbitrage in about a real day's proportions."""

import numpy as np
import pandas as pd

from analytics.arrays import Floats


def simulate_actions(
    random: np.random.Generator, market_price_per_mwh: Floats, lean: Floats, actions_per_period: int
) -> pd.DataFrame:
    """`lean` is each period's tendency to be short, in deviations."""
    period = np.repeat(np.arange(len(lean)), actions_per_period)
    count = len(period)
    # Two acceptances share each unit and pair, and so a price: that is where ties come from.
    group = period * actions_per_period + random.integers(
        max(2, actions_per_period * 6 // 10), size=count
    )
    is_offer = (random.random(count) < 0.5 + 0.3 * np.tanh(lean[period]))[group]
    markup = random.lognormal(-1.0, 0.55, count)[group] * (1 + 0.4 * np.abs(lean[period]))
    is_crossing = (random.random(count) < 0.004)[group]
    direction = np.where(is_offer, 1, -1)
    price = market_price_per_mwh[period] * (1 + direction * markup * np.where(is_crossing, -0.7, 1))
    is_adjustment = (random.random(count) < 0.12)[group]
    size_mwh = random.exponential(1200 / actions_per_period, count) * np.where(
        random.random(count) < 0.05, 0.003, 1
    )
    unit = group % actions_per_period
    actions = pd.DataFrame(
        {
            "period": period,
            "side": np.where(is_offer, "offer", "bid"),
            "unit": unit,
            "pair_id": direction,
            "is_adjustment": is_adjustment,
            "volume_mwh": direction * (size_mwh.round(3) + 0.001).round(3),
            "price_per_mwh": (price * 2).round() / 2,
            "is_so_flagged": (random.random(count) < 0.23)[group],
            "is_cadl_flagged": random.random(count) < 0.03,
            "is_stor": (random.random(count) < 0.02)[group],
            "loss_multiplier": (1 + (unit % 7 - 3) / 200).round(3),
        }
    )
    return actions.assign(sequence_number=actions.groupby(["period", "side"]).cumcount() + 1)
