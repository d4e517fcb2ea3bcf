"""Periods in which the prices rewarded something that they are meant to deter."""

from dataclasses import dataclass

import pandas as pd

from analytics.economics.system import over_nomination_gain

WORST_PERIOD_COUNT = 5
_LEAST_GAP_PER_MWH = 0.011
_LEAST_ENERGY_MWH = 0.01


@dataclass(frozen=True)
class Screen:
    title: str
    meaning: str


SCREENS = {
    "short_below_reference": Screen(
        "Short price below the exchange price", "being short was cheaper than buying ahead"
    ),
    "long_above_reference": Screen(
        "Long price above the exchange price", "being long paid more than selling ahead"
    ),
    "long_above_downward": Screen(
        "Long price above downward energy", "a surplus was paid more than the operator sold it for"
    ),
    "short_below_upward": Screen(
        "Short price below upward energy", "a shortfall cost less than the energy that covered it"
    ),
    "spill_above_offer": Screen(
        "Long price above upward energy", "spilling paid better than the mean accepted offer"
    ),
}


def gaps(periods: pd.DataFrame) -> dict[str, tuple[pd.Series, pd.Series | float]]:
    """By how much each period fails each screen, if it can be tested, and how much is noise."""
    short, long = periods["short_price_per_mwh"], periods["long_price_per_mwh"]
    upward, upward_noise = _energy_price(periods, "upward")
    downward, downward_noise = _energy_price(periods, "downward")
    buy_back = pd.Series(over_nomination_gain(long.to_numpy(), downward.to_numpy()), long.index)
    return {
        "short_below_reference": (-periods["short_penalty_per_mwh"], _LEAST_GAP_PER_MWH),
        "long_above_reference": (-periods["long_penalty_per_mwh"], _LEAST_GAP_PER_MWH),
        "long_above_downward": (buy_back, downward_noise),
        "short_below_upward": (upward - short, upward_noise),
        "spill_above_offer": (long - upward, upward_noise),
    }


def _energy_price(periods: pd.DataFrame, direction: str) -> tuple[pd.Series, pd.Series]:
    """A mean price is a rounded cost over a rounded energy, so a tiny activation has none."""
    energy_mwh = periods[f"{direction}_mwh"]
    price = periods[f"{direction}_price_per_mwh"].mask(energy_mwh < _LEAST_ENERGY_MWH)
    cost_rounding = (0.01 / energy_mwh.clip(lower=_LEAST_ENERGY_MWH)).fillna(0)
    return price, _LEAST_GAP_PER_MWH + 0.001 * price.abs() + cost_rounding


def screen(periods: pd.DataFrame, *by: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each window's totals by screen, and its worst periods."""
    totals, worst = [], []
    for name, (gap, noise) in gaps(periods).items():
        is_hit = gap > noise
        tested = pd.DataFrame(
            {
                **{column: periods[column] for column in by},
                "screen": name,
                "start_utc": periods["start_utc"],
                "is_hit": is_hit,
                "gap_per_mwh": gap.where(is_hit),
                "imbalance_mwh": periods["system_imbalance_mwh"].abs() * is_hit,
            }
        )[gap.notna()]
        windows = tested.groupby([*by, "screen"])
        total = windows.agg(
            tested_period_count=("is_hit", "size"),
            period_count=("is_hit", "sum"),
            mean_gap_per_mwh=("gap_per_mwh", "mean"),
        )
        totals.append(total.assign(imbalance_mwh=windows["imbalance_mwh"].sum(min_count=1)))
        hits = tested[tested["is_hit"]].sort_values("gap_per_mwh", ascending=False, kind="stable")
        worst.append(hits.groupby(list(by)).head(WORST_PERIOD_COUNT).drop(columns="is_hit"))
    return pd.concat(totals).reset_index(), pd.concat(worst)
