"""The generator and spill models, fed from periods that have a stack. See docs/method.md."""

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from analytics.arrays import ratio
from analytics.economics import generator, spill
from analytics.sums import Assumptions, main_prices

_LEAST_PERIODS_EACH_WAY = 3
_GRID_STEPS_PER_SD = 20
_GRID_SDS = 5


def generator_metrics(periods: pd.DataFrame, assumptions: Assumptions) -> dict[str, float | str]:
    """Floor prices and revenues for one window, or the reason that there are none."""
    usable = periods.dropna(
        subset=["reference_price_per_mwh", "spread_per_mwh", "system_imbalance_mwh"]
    )
    imbalance_mwh = usable["system_imbalance_mwh"]
    result: dict[str, float | str] = {"period_count": len(usable)}
    if min((imbalance_mwh > 0).sum(), (imbalance_mwh < 0).sum()) < _LEAST_PERIODS_EACH_WAY:
        return result | {
            "reason": f"needs {_LEAST_PERIODS_EACH_WAY} short and as many long periods "
            "with a stack and an exchange price"
        }
    if not (usable["upward_mwh"].any() and usable["downward_mwh"].any()):
        return result | {"reason": "needs both an unflagged offer and an unflagged bid"}
    main = main_prices(usable)
    outlook = generator.Outlook(
        exchange_price=usable["reference_price_per_mwh"].mean(),
        buy_price=main[imbalance_mwh > 0].mean(),
        sell_price=main[imbalance_mwh < 0].mean(),
        market_short_probability=(imbalance_mwh > 0).mean(),
    )
    plant = _typical_plant(usable, outlook, assumptions)
    return result | _floors(usable, plant, outlook) | _spill(usable, outlook)


def _typical_plant(
    periods: pd.DataFrame, outlook: generator.Outlook, assumptions: Assumptions
) -> generator.Generator:
    def mean_price(direction: str) -> float:
        volume_mwh = periods[f"{direction}_mwh"]
        return float(
            ratio((periods[f"{direction}_price_per_mwh"] * volume_mwh).sum(), volume_mwh.sum())
        )

    offer, bid = round(mean_price("upward"), 6), round(mean_price("downward"), 6)
    return generator.Generator(
        fuel_cost=outlook.sell_price,
        bid_price=bid,
        offer_price=offer,
        bid_probability=(periods["dearest_bid_per_mwh"] <= bid).mean(),
        offer_probability=(periods["dearest_offer_per_mwh"] >= offer).mean(),
        trip_probability=assumptions.trip_probability,
    )


def _floors(
    periods: pd.DataFrame, plant: generator.Generator, outlook: generator.Outlook
) -> dict[str, float]:
    short, long = periods["short_price_per_mwh"].mean(), periods["long_price_per_mwh"].mean()
    values = {
        "fuel_cost_per_mwh": plant.fuel_cost,
        "offer_price_per_mwh": plant.offer_price,
        "bid_price_per_mwh": plant.bid_price,
        "offer_probability": plant.offer_probability,
        "bid_probability": plant.bid_probability,
        "sale_benefit_per_mwh": generator.net_sale_benefit(plant, outlook.exchange_price, short),
        "non_sale_benefit_per_mwh": generator.net_non_sale_benefit(plant, short, long),
        "bottom_stop_per_mwh": generator.bottom_stop_price(plant, short, long),
    }
    for regime in generator.REGIMES:
        values[f"bottom_stop_{regime}_per_mwh"] = generator.marginal_bottom_stop_price(
            regime, plant, outlook
        )
        values[f"least_offer_{regime}_per_mwh"] = generator.least_offer_price(
            regime, plant.offer_probability, outlook
        )
    return {name: float(value) for name, value in values.items()}


def _spill(periods: pd.DataFrame, outlook: generator.Outlook) -> dict[str, float]:
    """Revenues at today's contract level, with the offer curve fitted to the short periods."""
    imbalance_mwh = periods["system_imbalance_mwh"]
    short = periods[imbalance_mwh > 0].dropna(subset="marginal_price_per_mwh")
    if short["system_imbalance_mwh"].nunique() < 2:
        return {}
    curve = Polynomial.fit(short["system_imbalance_mwh"], short["marginal_price_per_mwh"], 1)
    mean_mwh, sd_mwh = imbalance_mwh.mean(), imbalance_mwh.std(ddof=0)
    step_mwh = sd_mwh / _GRID_STEPS_PER_SD
    levels = np.arange(step_mwh, max(mean_mwh, 0) + _GRID_SDS * sd_mwh, step_mwh)
    # The operator buys more than the net imbalance by what it buys and sells at once.
    both_ways_mwh = periods[["upward_mwh", "downward_mwh"]].min(axis=1).mean()

    def revenues(acceptance_mean_mwh: float) -> spill.Revenues:
        market = spill.SpillMarket(levels, curve(levels), mean_mwh, sd_mwh, acceptance_mean_mwh)
        return spill.revenues(market, outlook.sell_price)

    one_way = revenues(mean_mwh)
    return {
        "spill_revenue_per_mwh": one_way.contract_or_spill[0],
        "offer_revenue_per_mwh": one_way.offer[0],
        "offer_revenue_both_ways_per_mwh": revenues(mean_mwh + both_ways_mwh).offer[0],
    }
