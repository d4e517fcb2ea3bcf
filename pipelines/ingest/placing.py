"""Putting each parsed row on its market's calendar, and dropping what says nothing."""

import numpy as np
import pandas as pd
import pyarrow as pa

from pipelines.ingest.datasets import Dataset
from pipelines.local_time import FIRST_YEAR, LAST_YEAR, day_minutes, midnight_utc
from pipelines.markets import Markets

_MINUTE = np.timedelta64(1, "m")


def place(table: pa.Table, dataset: Dataset, markets: Markets) -> pd.DataFrame:
    """The rows with both forms of their time, and what the calendar says of their day."""
    # As a plain column with blanks, a 64-bit id would become a float and lose its last digits.
    rows = table.to_pandas(date_as_object=False, types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    # A row with no figure is a gap, not a version. A dataset that merges in its own way keeps
    # such rows, so that its suite can say that something is missing.
    if dataset.merge is None:
        needed = [c.name for c in dataset.columns if c.is_required and c.name in dataset.figures]
        rows = rows[rows[needed or dataset.figures].notna().any(axis=1) | rows["problem"].notna()]
    if dataset.has_periods:
        rows = _on_calendar(rows, markets)
    return rows.drop(_repeats(rows, dataset)).reset_index(drop=True)


def _repeats(rows: pd.DataFrame, dataset: Dataset) -> pd.Index:
    """Rows that say exactly what another row of their document says. That is no conflict."""
    key = ["receipt_id", "part", *dataset.key]
    repeated = rows[rows.duplicated(key, keep=False) & rows["problem"].isna()]
    in_order = repeated.sort_values(["precedence", "published_utc"], ascending=False, kind="stable")
    content = ["receipt_id", "part", *(column.name for column in dataset.columns)]
    return in_order.index[in_order.duplicated(content)]


def _on_calendar(rows: pd.DataFrame, markets: Markets) -> pd.DataFrame:
    start, day = rows["start_utc"].copy(), rows["settlement_date"].astype("datetime64[us]")
    midnight, length = (
        pd.Series(pd.NaT, rows.index, "datetime64[us]"),
        pd.Series(np.nan, rows.index),
    )
    for code, index in rows.groupby("market").groups.items():
        if code not in markets:
            continue
        zone = markets[code].time_zone
        timed = start[index].dropna()
        timed = timed[timed.dt.year.between(FIRST_YEAR - 1, LAST_YEAR + 1)]
        day[timed.index] = (
            timed.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None).dt.normalize()
        )
        codes, days = pd.factorize(
            day[index].where(day[index].dt.year.between(FIRST_YEAR, LAST_YEAR))
        )
        # The last entry of each list serves code -1, a missing date.
        midnight[index] = np.array(
            [*(midnight_utc(d.date(), zone) for d in days), None], "datetime64[us]"
        )[codes]
        length[index] = np.array([*(day_minutes(d.date(), zone) for d in days), np.nan])[codes]
    minutes = rows["minutes"].where(rows["minutes"].between(1, 1440))
    numbered = rows["settlement_period"].where(rows["settlement_period"].abs() < 10_000)
    start = start.fillna(midnight + pd.to_timedelta((numbered - 1) * minutes, "min"))
    period = rows["settlement_period"].fillna((start - midnight) / _MINUTE / minutes + 1)
    return rows.assign(
        start_utc=start,
        settlement_date=day.fillna(start.dt.normalize()),
        settlement_period=period,
        periods_in_day=length / minutes,
        period_start_utc=start - pd.to_timedelta(period % 1 * minutes, "min"),
    )
