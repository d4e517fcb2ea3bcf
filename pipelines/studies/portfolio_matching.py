"""A party's rows matched to the market's priced periods."""

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.errors import FileError
from pipelines.local_time import DAY, FIRST_YEAR, LAST_YEAR
from pipelines.markets import Market
from pipelines.publishing import inputs
from pipelines.studies.portfolio_file import Volumes
from pipelines.studies.portfolio_numbering import check_numbering

_INCOMPLETE = -1


def match(
    db: DuckDBPyConnection, code: str, market: Market, volumes: Volumes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The market's periods with the party's volumes, and each row left out with its reason."""
    rows = volumes.rows
    key = ["start_utc"] if "start_utc" in rows else ["settlement_date", "settlement_period"]
    reason = rows["problem"].astype(object)
    reason = reason.mask(reason.isna() & rows[key].isna().any(axis=1), "its time is blank")
    is_in_range = rows[key[0]].dt.year.between(FIRST_YEAR, LAST_YEAR)
    reason = reason.mask(
        reason.isna() & ~is_in_range, f"its year is outside {FIRST_YEAR} to {LAST_YEAR}"
    )
    sound = rows[reason.isna()]
    reason[sound.index[sound.duplicated(key, keep=False)]] = (
        "the file gives this time more than once"
    )
    sound = rows[reason.isna()]
    if sound.empty:
        raise FileError(f"no row is usable (row {rows['row'].iloc[0]}: {reason.iloc[0]})")
    first, last = sound[key[0]].min().date(), sound[key[0]].max().date()
    periods = inputs.read_periods(db, code, first - DAY, last + DAY)
    periods = periods[periods["spread_per_mwh"].notna()]
    if periods.empty:
        raise inputs.no_data(db, code, f"{first} to {last}")
    if key == ["start_utc"]:
        step_minutes = volumes.row_minutes or periods["minutes"].max()
        period = _by_time(sound, periods, step_minutes)
        row_minutes = pd.Series(step_minutes, period.index)
    else:
        # Rows with no volumes count here too: they still show how the file numbers its days.
        reason = reason.where(
            reason.notna(), check_numbering(rows, periods, market.time_zone, volumes.row_minutes)
        )
        period = _by_number(rows[reason.isna()], periods, key)
        row_minutes = period.map(periods["minutes"])
    reason[period.index[period.isna()]] = "no priced period is loaded for this time"
    reason[period.index[period == _INCOMPLETE]] = (
        "the file does not cover the whole of its settlement period"
    )
    label = period[period >= 0].astype(int)
    energy = volumes.energy(row_minutes[label.index]).groupby(label).sum()
    matched = periods.join(energy, how="inner")
    if matched.empty:
        raise FileError(
            f"none of its rows matches a priced {code} period (row {rows['row'].iloc[0]}:"
            f" {reason.iloc[0]})"
        )
    if matched["currency"].nunique() > 1:
        raise FileError(f"{code} changed currency within its dates; assess each part alone")
    return matched, rows[["row", "time"]].assign(reason=reason).dropna(subset="reason")


def _by_number(rows: pd.DataFrame, periods: pd.DataFrame, key: list[str]) -> pd.Series:
    """Each row's label in `periods`."""
    labels = periods[key].astype({"settlement_period": float}).reset_index().drop_duplicates(key)
    return rows[key].merge(labels, how="left")["index"].set_axis(rows.index)


def _by_time(rows: pd.DataFrame, periods: pd.DataFrame, step_minutes: float) -> pd.Series:
    """Each row's label in `periods`. Shorter rows are summed if they fill their period."""
    minute = pd.Timedelta(minutes=1)
    longest = periods["minutes"].max()
    if step_minutes > longest:
        raise FileError(
            f"its rows are {step_minutes:.0f} minutes apart, and the market settles every"
            f" {longest}; give a row for each period"
        )
    position = (
        np.searchsorted(periods["start_utc"].to_numpy(), rows["start_utc"].to_numpy(), side="right")
        - 1
    )
    found = periods.iloc[position.clip(0)].reset_index().set_axis(rows.index)
    into = (rows["start_utc"] - found["start_utc"]) / minute
    label = found["index"].where((into >= 0) & (into < found["minutes"]))
    is_whole = (into % step_minutes == 0).groupby(label).transform("all").fillna(False).astype(bool)
    is_whole &= label.groupby(label).transform("size") * step_minutes == found["minutes"]
    return label.mask(label.notna() & ~is_whole, _INCOMPLETE)
