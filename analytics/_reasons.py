"""Why a metric is null, in words that a report can print."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Flags
from analytics.bootstrap import LEAST_DAYS

_NO_PRICES = "no period has both a short and a long price"
_NO_REFERENCE = "no period has an exchange price to compare with"
_NO_DIRECTION = "no period has a system imbalance or direction"
_NO_IMBALANCE = "no period has a system imbalance"
_TOO_FEW_DAYS = f"a verdict needs at least {LEAST_DAYS} days of data"
_TOO_FEW_EACH_WAY = f"a verdict needs {LEAST_DAYS} days with a short system and as many with a long"
_NOT_BOTH_PENALISED = "adding to the imbalance was not penalised on both sides"


def reasons(m: dict[str, Any]) -> dict[str, np.ndarray]:
    unpriced = {
        _NO_PRICES: m["priced_period_count"] == 0,
        _NO_REFERENCE: m["compared_period_count"] == 0,
    }
    one_sided = (
        unpriced
        | {_NO_DIRECTION: m["direction_period_count"] == 0}
        | {
            "the system was never short": np.isnan(m["short_penalty_when_short_per_mwh"]),
            "the system was never long": np.isnan(m["long_penalty_when_long_per_mwh"]),
        }
    )
    return {
        "optimum_reason": _first_that_holds(
            {"a single price has no interior optimum": m["is_single_price"]}
            | unpriced
            | {
                "the long price averaged no less than the short": np.isnan(
                    m["optimal_short_probability"]
                ),
                "the penalties nearly cancel, so the optimum is a corner and their asymmetry"
                " means nothing": np.isnan(m["asymmetry"]),
                "one penalty is not positive, so the optimum is a corner": m["is_corner"],
            }
        ),
        "break_even_reason": _first_that_holds(
            one_sided | {_NOT_BOTH_PENALISED: np.isnan(m["break_even_short_share"])}
        ),
        "directional_asymmetry_reason": _first_that_holds(
            one_sided | {_NOT_BOTH_PENALISED: np.isnan(m["directional_asymmetry"])}
        ),
        "balanced_incentive_reason": _first_that_holds(
            one_sided | {_TOO_FEW_EACH_WAY: pd.isna(m["balanced_incentive"])}
        ),
        "incentive_reason": _first_that_holds(unpriced | {_TOO_FEW_DAYS: pd.isna(m["incentive"])}),
        "position_reason": _first_that_holds(
            {
                _NO_IMBALANCE: np.isnan(m["mean_party_imbalance_mw"]),
                _TOO_FEW_DAYS: pd.isna(m["system_position"]),
            }
        ),
    }


def _first_that_holds(reasons: dict[str, Flags]) -> np.ndarray:
    chosen = np.select(list(reasons.values()), list(reasons), "").astype(object)
    chosen[chosen == ""] = None
    return chosen
