"""Periods in which the prices rewarded something that they are meant to deter."""

from dataclasses import dataclass

import pandas as pd

from analytics.economics.system import over_nomination_gain
from analytics.sums import SINGLE_PRICE_TOLERANCE_PER_MWH

WORST_PERIOD_COUNT = 5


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
        "Long price above downward energy", "a surplus could be bought back at a profit"
    ),
    "short_below_upward": Screen(
        "Short price below upward energy", "a shortfall cost less than the energy that covered it"
    ),
    "spill_above_offer": Screen(
        "Long price above upward energy", "spilling paid better than the mean accepted offer"
    ),
}


def gaps(periods: pd.DataFrame) -> pd.DataFrame:
    """By how much per MWh each period fails each screen; missing where it cannot be tested."""
    short, long = periods["short_price_per_mwh"], periods["long_price_per_mwh"]
    upward, downward = periods["upward_price_per_mwh"], periods["downward_price_per_mwh"]
    return pd.DataFrame(
        {
            "short_below_reference": -periods["short_penalty_per_mwh"],
            "long_above_reference": -periods["long_penalty_per_mwh"],
            "long_above_downward": over_nomination_gain(long.to_numpy(), downward.to_numpy()),
            "short_below_upward": upward - short,
            "spill_above_offer": long - upward,
        },
        index=periods.index,
    )


def screen(periods: pd.DataFrame, *by: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each window's totals by screen, and its worst periods."""
    totals, worst = [], []
    for name, gap in gaps(periods).items():
        is_hit = gap > SINGLE_PRICE_TOLERANCE_PER_MWH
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
