"""Each period's rules, looked up by its date."""

import numpy as np
import pandas as pd

from pipelines.markets import Market


def in_force(market: Market, days: pd.Series) -> pd.DataFrame:
    """A row of the regime's settings for each day given."""
    regimes = pd.DataFrame([regime.model_dump() for regime in market.all_regimes])
    regimes["par_mwh"] = regimes["par_mwh"].astype(float)
    first_days = regimes["first_date"].to_numpy().astype("datetime64[D]")
    position = np.searchsorted(first_days, days.to_numpy().astype("datetime64[D]"), side="right")
    return regimes.iloc[position - 1].set_axis(days.index)
