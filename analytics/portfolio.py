"""One party's imbalance: its bill, its lean, and whether a better offset would have paid."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, ratio
from analytics.bootstrap import LEAST_DAYS, ratio_interval, verdict
from analytics.economics import supplier
from analytics.sums import SINGLE_PRICE_TOLERANCE_PER_MWH, has_two_prices

TRAINING_DAYS = 28
# Tomorrow's position is fixed today, when yesterday is the last whole day known.
DECISION_LAG_DAYS = 2
_LEAST_PROBABILITY = 0.05


@dataclass(frozen=True)
class Assessment:
    """Money is in the market's currency. A positive shortfall is energy that the party lacked."""

    metered_mwh: float
    short_mwh: float
    long_mwh: float
    bill: float
    compared_period_count: int
    cost: float
    bias_cost: float
    noise_cost: float
    correlation: float
    mean_shortfall_mwh: float
    mean_shortfall_low_mwh: float
    mean_shortfall_high_mwh: float
    position: str | None
    daily: pd.DataFrame
    walk_forward: pd.DataFrame


def settle(shortfall_mwh: Floats, when_short: Floats, when_long: Floats) -> Floats:
    """Each period's shortfall at one rate, or its surplus at the other."""
    return np.where(shortfall_mwh > 0, shortfall_mwh * when_short, -shortfall_mwh * when_long)


def cost_against_exchange(periods: pd.DataFrame, shortfall_mwh: pd.Series) -> pd.Series:
    penalties = (periods[f"{side}_penalty_per_mwh"].to_numpy() for side in ("short", "long"))
    return pd.Series(settle(shortfall_mwh.to_numpy(), *penalties), periods.index)


def assess(periods: pd.DataFrame) -> Assessment:
    """`periods` are the market's, priced, with the party's `metered_mwh` and `shortfall_mwh`."""
    shortfall_mwh = periods["shortfall_mwh"]
    bill = settle(
        shortfall_mwh.to_numpy(),
        periods["short_price_per_mwh"].to_numpy(),
        -periods["long_price_per_mwh"].to_numpy(),
    )
    cost = cost_against_exchange(periods, shortfall_mwh)
    lengths = _lengths(periods)
    bias_mwh = ratio(shortfall_mwh[cost.notna()].sum(), lengths[cost.notna()].sum())
    noise = cost_against_exchange(periods, shortfall_mwh - bias_mwh * lengths)
    days = periods.assign(cost=cost, bill=bill, length=lengths).groupby("settlement_date")
    daily = days[["shortfall_mwh", "bill", "cost"]].sum(min_count=1)
    low, high = ratio_interval(daily["shortfall_mwh"].to_numpy(), days["length"].sum().to_numpy())
    position = verdict(
        np.array([low]), np.array([high]), ("under_contracted", "over_contracted", "balanced")
    )
    both = periods[["shortfall_mwh", "system_imbalance_mwh"]].dropna()
    return Assessment(
        metered_mwh=periods["metered_mwh"].abs().sum(min_count=1),
        short_mwh=shortfall_mwh.clip(lower=0).sum(),
        long_mwh=-shortfall_mwh.clip(upper=0).sum(),
        bill=float(bill.sum()),
        compared_period_count=int(cost.count()),
        cost=cost.sum(min_count=1),
        bias_cost=cost.sum(min_count=1) - noise.sum(min_count=1),
        noise_cost=noise.sum(min_count=1),
        correlation=both.corr().iloc[0, 1],
        mean_shortfall_mwh=shortfall_mwh.sum() / lengths[shortfall_mwh.notna()].sum(),
        mean_shortfall_low_mwh=low,
        mean_shortfall_high_mwh=high,
        position=position[0],
        daily=daily,
        walk_forward=walk_forward(periods[cost.notna()]),
    )


def _lengths(periods: pd.DataFrame, minutes: float | None = None) -> pd.Series:
    """Each period's length, in periods of so many minutes, or else in those of the last.

    Where hours became quarter-hours, a volume "per period" must be about one of the two.
    """
    if "minutes" not in periods or periods.empty:
        return pd.Series(1.0, periods.index)
    return periods["minutes"] / (minutes or periods["minutes"].iloc[-1])


def recommended_purchase_mwh(history: pd.DataFrame) -> float:
    """What to add to each period's contract: the party's bias, plus the optimal offset.

    Under a single price there is no optimum, only a bet, so the offset is zero.
    """
    short, long = history["short_penalty_per_mwh"].mean(), history["long_penalty_per_mwh"].mean()
    offset = 0.0
    spread = history["short_penalty_per_mwh"] + history["long_penalty_per_mwh"]
    price = history.get("short_price_per_mwh", spread)  # a caller may give only the penalties
    prices = pd.DataFrame({"spread_per_mwh": spread, "short_price_per_mwh": price})
    if has_two_prices(prices) and short + long > SINGLE_PRICE_TOLERANCE_PER_MWH:
        probability = supplier.dual_short_probability(short, long)
        offset = float(
            supplier.optimal_offset(
                np.clip(probability, _LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)
            )
        )
    return float(history["shortfall_mwh"].mean() + offset * history["shortfall_mwh"].std(ddof=0))


def walk_forward(periods: pd.DataFrame) -> pd.DataFrame:
    """Each day's cost as it was, and with the purchase that earlier days recommended."""
    rows = []
    dates = periods["settlement_date"]
    for day, today in periods.groupby("settlement_date"):
        age_days = (day - dates).dt.days
        history = periods[
            age_days.between(DECISION_LAG_DAYS, DECISION_LAG_DAYS + TRAINING_DAYS - 1)
        ]
        if history["settlement_date"].nunique() >= LEAST_DAYS:
            minutes = today["minutes"].iloc[-1] if "minutes" in today else None
            rescaled = history["shortfall_mwh"] / _lengths(history, minutes)
            purchase_mwh = recommended_purchase_mwh(history.assign(shortfall_mwh=rescaled))
            costs = (
                cost_against_exchange(today, today["shortfall_mwh"] - extra * _lengths(today)).sum()
                for extra in (0, purchase_mwh)
            )
            rows.append((day, purchase_mwh, *costs))
    return pd.DataFrame(
        rows, columns=["settlement_date", "purchase_mwh", "actual_cost", "recommended_cost"]
    )


def daily_saving_interval(walk: pd.DataFrame) -> tuple[float, float]:
    saving = (walk["actual_cost"] - walk["recommended_cost"]).to_numpy(float)
    return ratio_interval(saving, np.ones(len(saving)))


def daily_risk(walk: pd.DataFrame) -> pd.DataFrame:
    """The mean, tail and worst daily cost: as it was, as recommended, and of following the advice.

    The tail is the mean of the worst tenth of days, and of at least one.
    """
    costs = walk.set_index("settlement_date")[["actual_cost", "recommended_cost"]]
    costs = costs.assign(extra_cost=costs["recommended_cost"] - costs["actual_cost"])
    tail_count = -(-len(costs) // 10)
    return pd.DataFrame(
        {
            "mean": costs.mean(),
            "tail": costs.apply(lambda cost: cost.nlargest(tail_count).mean()),
            "worst": costs.max(),
            "worst_date": costs.idxmax(),
        }
    )
