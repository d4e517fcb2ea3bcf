"""Which side each period's system was on, and by how much its parties were out.

Prices follow the direction, which can be known without any volume. The parties' imbalance is what
they paid for, and is not always the volume that the operator publishes. Periods that lack these
columns take both from that volume.
"""

import numpy as np
import pandas as pd

SIGNS = {"short": 1.0, "balanced": 0.0, "long": -1.0}
_SAME_PER_MWH = 0.006  # the exchange price is a mean, which the published prices round
_LEAST_PERIODS_TO_DOUBT = 12


def direction_signs(periods: pd.DataFrame) -> pd.Series:
    """1 for a short system, -1 for a long one, 0 in balance, and NaN where it is not known."""
    if "system_direction" in periods:
        return periods["system_direction"].map(SIGNS).astype(float)
    return np.sign(periods["system_imbalance_mwh"])


def direction_words(signs: pd.Series) -> pd.Series:
    return signs.map({sign: word for word, sign in SIGNS.items()})


def party_imbalances_mwh(periods: pd.DataFrame) -> pd.Series:
    name = "party_imbalance_mwh" if "party_imbalance_mwh" in periods else "system_imbalance_mwh"
    return periods[name]


def implied_by_p78(periods: pd.DataFrame) -> pd.Series:
    """The direction's sign, from the rule that whoever eases the imbalance gets the exchange price.

    A main price that would cross the exchange's is used for both sides, which gives it away too.
    """
    short, long = periods["short_penalty_per_mwh"], periods["long_penalty_per_mwh"]
    is_short_at_exchange, is_long_at_exchange = (s.abs() <= _SAME_PER_MWH for s in (short, long))
    has_two_prices = (short + long).abs() > _SAME_PER_MWH
    is_crossed = (short + long).abs().le(_SAME_PER_MWH) & ~is_short_at_exchange
    signs = np.select(
        [
            is_short_at_exchange & (long.abs() > _SAME_PER_MWH),
            is_long_at_exchange & (short.abs() > _SAME_PER_MWH),
            is_crossed & ~is_long_at_exchange,
        ],
        [-1, 1, -np.sign(short)],
        np.nan,
    )
    # If most of a day has neither price at our exchange price, the rule used another.
    is_explained = (is_short_at_exchange | is_long_at_exchange).astype(float).where(has_two_prices)
    days = is_explained.groupby(periods["settlement_date"])
    is_other_exchange = (days.transform("count") >= _LEAST_PERIODS_TO_DOUBT) & (
        days.transform("mean") < 0.5
    )
    return pd.Series(signs, periods.index).mask(is_other_exchange)
