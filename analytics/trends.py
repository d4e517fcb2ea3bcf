"""The figures that are followed over the years, and the data that each needs."""

import numpy as np
import pandas as pd

from analytics.metrics import estimates
from analytics.sums import with_every_term

# Each is a column of the metrics, with the sum that counts the hours for which it is known.
HOURS_OF = {
    "mean_spread_per_mwh": "priced_hours",
    "relative_spread": "priced_hours",
    "mean_short_price_per_mwh": "priced_hours",
    "mean_long_price_per_mwh": "priced_hours",
    "short_price_sd_per_mwh": "priced_hours",
    "relative_volatility": "priced_hours",
    "short_share": "directed_hours",
    "asymmetry": "compared_hours",
    "directional_asymmetry": "compared_directed_hours",
    "net_imbalance_cost": "net_cost_hours",
}
IN_MONEY = [name for name in HOURS_OF if name.endswith(("_per_mwh", "_cost"))]
_LEAST_COVERAGE = 0.8
_LEAST_COVERAGE_OF_A_TOTAL = 0.95  # a gap lowers a total, where it only blurs a mean


def least_coverage(metric: str) -> float:
    return _LEAST_COVERAGE_OF_A_TOTAL if metric == "net_imbalance_cost" else _LEAST_COVERAGE


def coverage(totals: pd.DataFrame, day_counts: np.ndarray) -> pd.DataFrame:
    """For each window's total sums, the share of its days for which each figure is known."""
    totals = with_every_term(totals)
    shares = {name: totals[hours] / (24 * day_counts) for name, hours in HOURS_OF.items()}
    return pd.DataFrame(shares).clip(upper=1)


def figures(totals: pd.DataFrame, day_counts: np.ndarray) -> pd.DataFrame:
    """Each window's figures, null where too little of it is known, and `is_single_price`."""
    values = pd.DataFrame(estimates(totals), index=totals.index)
    is_covered = coverage(totals, day_counts) >= [least_coverage(name) for name in HOURS_OF]
    return values[list(HOURS_OF)].where(is_covered).join(values["is_single_price"])
