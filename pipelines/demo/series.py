"""The random series from which every simulated market is made."""

from datetime import date

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from analytics.arrays import Floats
from pipelines.local_time import DAY


def clock(first: date, last: date, time_zone: str, minutes: int) -> pd.DatetimeIndex:
    """The local start of every period of the days."""
    return pd.date_range(first, last + DAY, freq=f"{minutes}min", tz=time_zone, inclusive="left")


def wandering(random: np.random.Generator, length: int, memory: float) -> Floats:
    """A standard normal series in which each value remembers the last."""
    shocks = random.normal(size=length + 200) * np.sqrt(1 - memory**2)
    return np.asarray(lfilter([1], [1, -memory], shocks)[200:])


def exchange_prices(random: np.random.Generator, local: pd.DatetimeIndex, level: float) -> Floats:
    """A drifting level with a morning and an evening peak."""
    hour = local.hour.to_numpy() + local.minute.to_numpy() / 60
    shape = 0.85 + 0.3 * np.exp(-((hour - 8.5) ** 2) / 6) + 0.5 * np.exp(-((hour - 18) ** 2) / 6)
    return np.asarray(level * shape * np.exp(0.18 * wandering(random, len(local), 0.99))).round(2)
