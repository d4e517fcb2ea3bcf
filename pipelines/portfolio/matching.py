"""A party's rows matched to the market's priced periods."""

from collections.abc import Callable
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.errors import FileError
from pipelines.local_time import DAY, FIRST_YEAR, LAST_YEAR
from pipelines.markets import Market
from pipelines.portfolio.contracts import contracted_mwh
from pipelines.portfolio.numbering import check_numbering
from pipelines.portfolio.volumes import Volumes
from pipelines.publishing import inputs

_INCOMPLETE, _TOO_LONG = -1, -2


def priced_periods(db: DuckDBPyConnection, code: str, first: date, last: date) -> pd.DataFrame:
    """With a day more at each end, since the dates may be in UTC."""
    periods = inputs.read_periods(db, code, first - DAY, last + DAY)
    periods = periods[periods["spread_per_mwh"].notna()]
    if periods.empty:
        raise inputs.no_data(db, code, f"{first} to {last}")
    return periods


def match(
    db: DuckDBPyConnection, code: str, market: Market, volumes: Volumes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The market's periods with the party's volumes, and each row left out with its reason."""
    return match_to(partial(priced_periods, db, code), code, market, volumes)


def match_to(
    periods_between: Callable[[date, date], pd.DataFrame],
    code: str,
    market: Market,
    volumes: Volumes,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows = volumes.meter.rows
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
    periods = periods_between(first, last)
    if key == ["start_utc"]:
        row_minutes = sound["minutes"].fillna(periods["minutes"].max())
        period = _by_time(sound, periods, row_minutes)
    else:
        # Rows with no volumes count here too: they still show how the file numbers its days.
        stated_minutes = next(iter(rows["minutes"].dropna()), None)
        reason = reason.where(
            reason.notna(), check_numbering(rows, periods, market.time_zone, stated_minutes)
        )
        period = _by_number(rows[reason.isna()], periods, key)
        row_minutes = period.map(periods["minutes"])
    reason[period.index[period.isna()]] = "no priced period is loaded for this time"
    reason[period.index[period == _INCOMPLETE]] = (
        "the file does not cover the whole of its settlement period"
    )
    reason[period.index[period == _TOO_LONG]] = "the row is longer than its settlement period"
    label = period[period >= 0].astype(int)
    energy = _energy(volumes, periods, label, row_minutes[label.index])
    reason[label.index[~label.isin(energy.index)]] = (
        "the contracts do not cover its settlement period, or cover it twice"
    )
    matched = periods.join(energy, how="inner")
    if matched.empty:
        raise FileError(
            f"none of its rows matches a priced {code} period (row {rows['row'].iloc[0]}:"
            f" {reason.iloc[0]})"
        )
    if matched["currency"].nunique() > 1:
        raise FileError(f"{code} changed currency within its dates; assess each part alone")
    left_out = rows[["row", "time"]].assign(reason=reason).dropna(subset="reason")
    if volumes.contracts:
        bad = volumes.contracts.rows.dropna(subset="problem")
        reasons = [f"in the contracts' file, {problem}" for problem in bad["problem"]]
        left_out = pd.concat([left_out, bad[["row", "time"]].assign(reason=reasons)])
    return matched, left_out


def _energy(
    volumes: Volumes, periods: pd.DataFrame, label: pd.Series, row_minutes: pd.Series
) -> pd.DataFrame:
    """For each period that has both volumes, or the shortfall itself."""
    if "shortfall" in volumes.meter.headings:
        given_mwh = volumes.meter.mwh("shortfall", row_minutes).groupby(label).sum()
        return pd.DataFrame({"metered_mwh": np.nan, "shortfall_mwh": given_mwh})
    metered_mwh = volumes.meter.mwh("metered", row_minutes).groupby(label).sum()
    contract_mwh = (
        contracted_mwh(volumes.contracts, periods).reindex(metered_mwh.index)
        if volumes.contracts
        else volumes.meter.mwh("contracted", row_minutes).groupby(label).sum()
    )
    excess_mwh = metered_mwh - contract_mwh
    shortfall_mwh = excess_mwh if volumes.role == "supplier" else -excess_mwh
    return pd.DataFrame({"metered_mwh": metered_mwh, "shortfall_mwh": shortfall_mwh}).dropna()


def _by_number(rows: pd.DataFrame, periods: pd.DataFrame, key: list[str]) -> pd.Series:
    """Each row's label in `periods`."""
    labels = periods[key].astype({"settlement_period": float}).reset_index().drop_duplicates(key)
    return rows[key].merge(labels, how="left")["index"].set_axis(rows.index)


def _by_time(rows: pd.DataFrame, periods: pd.DataFrame, row_minutes: pd.Series) -> pd.Series:
    """Each row's label in `periods`. Shorter rows are summed if they fill their period."""
    minute = pd.Timedelta(minutes=1)
    longest = periods["minutes"].max()
    if (step_minutes := row_minutes.min()) > longest:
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
    is_whole = (into % row_minutes == 0).groupby(label).transform("all").fillna(False).astype(bool)
    is_whole &= row_minutes.groupby(label).transform("sum") == found["minutes"]
    is_too_long = label.notna() & (row_minutes > found["minutes"])
    return label.mask(label.notna() & ~is_whole, _INCOMPLETE).mask(is_too_long, _TOO_LONG)
