"""Each period's rules, looked up by its date."""

import numpy as np
import pandas as pd

from pipelines.markets import Market, RuleParameters


def recomputable(
    periods: pd.DataFrame, market: Market, parameters: type[RuleParameters]
) -> pd.DataFrame:
    """The periods whose rules an engine knows, each with those rules."""
    rules = in_force(market, periods["settlement_date"], parameters)
    return periods.assign(**rules)[rules["is_recomputed"]].reset_index(drop=True)


def in_force(
    market: Market, days: pd.Series, parameters: type[RuleParameters] = RuleParameters
) -> pd.DataFrame:
    """A row for each day given: its regime, scheme and band, and an engine's parameters."""
    regimes = pd.DataFrame(
        {"regime": regime.name, "scheme": regime.scheme, "band": regime.band}
        | (own := parameters.of(regime)).model_dump()
        | {"is_recomputed": own.is_recomputed}
        for regime in market.all_regimes
    )
    first_days = np.array([regime.first_date for regime in market.all_regimes], "datetime64[D]")
    position = np.searchsorted(first_days, days.to_numpy().astype("datetime64[D]"), side="right")
    return regimes.iloc[position - 1].set_axis(days.index)
