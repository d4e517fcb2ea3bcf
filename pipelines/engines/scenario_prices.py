"""The last step of every scenario, with or without an engine: from a main price to two."""

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.pricing import schemes
from pipelines.engines.scenarios import Scenario


def settled(
    periods: pd.DataFrame, balancing: schemes.Balancing, scenario: Scenario, note: str = ""
) -> pd.DataFrame:
    """Both prices by `start_utc`, under the scenario's scheme or else each period's own.

    The note is what an engine adds to the rule's description, wherever these prices are shown.
    """
    scheme = np.array(scenario.scheme) if scenario.scheme else periods["scheme"].to_numpy(str)
    band = (scenario.band or 0.0) if scenario.scheme else periods["band"].to_numpy(float)
    short, long = schemes.settle(balancing, scheme, band)
    if scenario.scheme == "p78":
        # A missing exchange price may mean no trade, or not loaded. We cannot tell which here.
        is_unknown = np.isnan(balancing.reference_price_per_mwh + balancing.system_imbalance_mwh)
        short = np.where(is_unknown, np.nan, short)
    return as_prices(periods, short, long, note)


def as_prices(periods: pd.DataFrame, short: Floats, long: Floats, note: str = "") -> pd.DataFrame:
    prices = {"short_price_per_mwh": short, "long_price_per_mwh": long, "is_capped": False}
    return pd.DataFrame(prices, index=pd.Index(periods["start_utc"])).assign(note=note)
