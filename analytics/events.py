"""The days that made a month: those that carry much of its cost, or move its mean price."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from analytics.sums import main_prices, net_imbalance_costs

LEAST_DAYS = 14  # in a shorter stretch, any day has a large share
_LEAST_COST_SHARE = 0.15
_LEAST_PRICE_EFFECT = 0.05  # on the mean, as a share of the usual size of the price
_LEAST_TIMES_USUAL = 5  # against the median day, so that a month of wild days has no event
_PERIODS_SHARE = 0.8


def month_events(periods: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """One for each such day. The periods are those of one market and month."""
    priced = periods[periods["spread_per_mwh"].notna()]
    days = priced["settlement_date"]
    if days.nunique() < LEAST_DAYS:
        return
    costs = net_imbalance_costs(priced)
    daily_cost = costs.groupby(days).sum(min_count=1)
    # Where days of gain cancel days of cost, a share of what is left would mean nothing.
    is_sound = daily_cost.count() >= LEAST_DAYS and daily_cost.sum() > 0.75 * daily_cost.abs().sum()
    share = daily_cost / (daily_cost.sum() if is_sound else np.nan)
    is_costly = (share >= _LEAST_COST_SHARE) & _stands_out(daily_cost)

    price = _mean_with_and_without(priced, "short_price_per_mwh")
    penalty = _mean_with_and_without(priced, "short_penalty_per_mwh")
    effect = price["with"] - price["without"]
    usual_size = priced["short_price_per_mwh"].abs().groupby(days).mean().median()
    moves_mean = (effect.abs() > _LEAST_PRICE_EFFECT * usual_size) & _stands_out(
        effect - effect.median()
    )
    for day in share.index[is_costly | moves_mean]:
        is_that_day = days == day
        paid = _prices_that_applied(priced)
        distance = (paid - paid.median())[is_that_day]
        weight = costs[is_that_day] if is_costly[day] else distance * np.sign(effect[day])
        own = priced.loc[_fewest_that_make_most(weight), "settlement_period"]
        peak = distance[own.index].abs().idxmax()
        yield {
            "settlement_date": day,
            "currency": priced["currency"][peak],
            "period_count": len(own),
            "first_period": own.min(),
            "last_period": own.max(),
            "peak_period": priced["settlement_period"][peak],
            "peak_price_per_mwh": paid[peak],
            "net_imbalance_cost": daily_cost[day],
            "cost_share": share[day],
            "mean_short_price_per_mwh": price["with"][day],
            "mean_short_price_without_per_mwh": price["without"][day],
            "mean_short_penalty_per_mwh": penalty["with"][day],
            "mean_short_penalty_without_per_mwh": penalty["without"][day],
        }


def _stands_out(by_day: pd.Series) -> pd.Series:
    return by_day.abs() >= _LEAST_TIMES_USUAL * by_day.abs().median()


def _mean_with_and_without(periods: pd.DataFrame, column: str) -> pd.DataFrame:
    """For each day, the month's mean, and its mean without that day."""
    minutes = periods["minutes"] * periods[column].notna()
    sums = pd.DataFrame({"total": minutes * periods[column], "minutes": minutes})
    days = sums.groupby(periods["settlement_date"]).sum()
    others = days.sum() - days
    whole = others + days
    return pd.DataFrame(
        {"with": whole["total"] / whole["minutes"], "without": others["total"] / others["minutes"]}
    )


def _prices_that_applied(periods: pd.DataFrame) -> pd.Series:
    """The main price, or where the system's direction is not known, the short price."""
    return main_prices(periods).fillna(periods["short_price_per_mwh"])


def _fewest_that_make_most(weights: pd.Series) -> pd.Index:
    ranked = weights.fillna(0).clip(lower=0).sort_values(ascending=False, kind="stable")
    count = int(np.searchsorted(ranked.cumsum(), _PERIODS_SHARE * ranked.sum())) + 1
    return ranked.index[:count].sort_values()
