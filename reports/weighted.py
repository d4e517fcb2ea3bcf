"""Means over periods, weighted by their length, which can change within a report's window."""

from typing import Any

import pandas as pd


def mean(values: Any, minutes: pd.Series, by: pd.Series | None = None) -> Any:
    """Of a series or of each column of a frame, over all its rows or for each value of `by`."""
    minutes = minutes.loc[values.index]
    totals = (each.mul(minutes, axis=0) for each in (values.astype(float), values.notna()))
    total, length = ((each if by is None else each.groupby(by)).sum(min_count=1) for each in totals)
    return total / length


def deviation(values: Any, minutes: pd.Series) -> Any:
    return mean((values - mean(values, minutes)) ** 2, minutes) ** 0.5
