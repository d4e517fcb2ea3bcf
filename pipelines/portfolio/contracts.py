"""Contracts of any length, as energy in each of the market's periods."""

import numpy as np
import pandas as pd

from pipelines.errors import FileError
from pipelines.portfolio.file import Readings
from pipelines.reading.bounds import most_cells

_MINUTE = np.timedelta64(1, "m")


def contracted_mwh(contracts: Readings, periods: pd.DataFrame) -> pd.Series:
    """Null for a period that the contracts do not cover exactly once from start to end."""
    rows = contracts.rows[contracts.rows["problem"].isna()]
    if rows.empty or rows["minutes"].isna().any():
        cause = (
            contracts.rows["problem"].iloc[0] or "its length is not given; pass --period-minutes"
        )
        raise FileError(f"no contract is usable (row {contracts.rows['row'].iloc[0]}: {cause})")
    (starts, ends), (period_starts, period_ends) = _span(rows), _span(periods)
    first = np.searchsorted(period_ends, starts, side="right")
    counts = (np.searchsorted(period_starts, ends) - first).clip(0)
    if counts.sum() > most_cells(len(rows) + len(periods)):
        raise FileError("the contracts overlap many times over; sum them into one for each time")
    # One entry for each pair of a contract and a period that overlap.
    contract = np.repeat(np.arange(len(rows)), counts)
    period = first[contract] + np.arange(len(contract)) - (counts.cumsum() - counts)[contract]
    begins = np.maximum(starts[contract], period_starts[period])
    minutes = (np.minimum(ends[contract], period_ends[period]) - begins) / _MINUTE
    whole_mwh = contracts.mwh("contracted", rows["minutes"]).to_numpy()[contract]
    pairs = pd.DataFrame(
        {"minutes": minutes, "mwh": whole_mwh * minutes / rows["minutes"].to_numpy()[contract]}
    )
    pairs["is_repeat"] = pd.DataFrame({"period": period, "begins": begins}).duplicated()
    sums = pairs.groupby(periods.index[period]).sum().reindex(periods.index)
    return sums["mwh"].where((sums["minutes"] == periods["minutes"]) & (sums["is_repeat"] == 0))


def _span(rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    starts = rows["start_utc"].to_numpy("datetime64[s]")
    return starts, starts + (rows["minutes"].to_numpy(float) * 60).astype("timedelta64[s]")
