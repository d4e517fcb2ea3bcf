"""Running a suite with Great Expectations, to learn which rows break which expectation."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Flags
from pipelines.expectations.suite import Expectation, Suite
from pipelines.markets import currency_scale


def failing_rows(rows: pd.DataFrame, suite: Suite) -> list[Flags]:
    """For each expectation of the suite, which rows break it."""
    failures = [np.zeros(len(rows), bool) for _ in suite.expectations]
    names = {name for expectation in suite.expectations for name in expectation.columns}
    blank = {name for name in names if not rows[name].count()}
    to_run = [
        (failing, fitted)
        for failing, expectation in zip(failures, suite.expectations, strict=True)
        for fitted in _fitted_to(rows, blank, expectation)
    ]
    if not to_run:
        return failures
    tested = pd.DataFrame({name: _as_number(rows[name]) for name in names}).reset_index(drop=True)
    # The library takes seconds to load, so that waits until there is something to test.
    from pipelines.expectations.library import unexpected_rows

    expectations = [fitted for _, fitted in to_run]
    for number, unexpected in unexpected_rows(suite.table, expectations, tested).items():
        to_run[number][0][unexpected] = True
    return failures


def _fitted_to(
    rows: pd.DataFrame, blank: set[str], expectation: Expectation
) -> Iterator[Expectation]:
    """The expectation as it must run on these rows: not at all, once, or once for each currency."""
    test = expectation.test
    # All but one kind pass over blanks, so running them on a blank column would only cost time.
    is_about_blanks = test.kind == "ExpectColumnValuesToNotBeNull"
    if rows.empty or not (is_about_blanks or blank.isdisjoint(test.columns)):
        return
    bounds = {n: _as_number(v) for n, v in test.arguments.items() if n.endswith("_value")}
    if not expectation.is_in_euros:
        yield replace(expectation, test=replace(test, arguments={**test.arguments, **bounds}))
        return
    currencies = rows["currency"].unique()
    for currency in filter(pd.notna, currencies):
        # 1,000 EUR is about 400,000 HUF.
        scaled = {
            name: bound and bound * currency_scale(currency) for name, bound in bounds.items()
        }
        yield replace(
            expectation,
            test=replace(test, arguments={**test.arguments, **scaled}),
            where=("currency", "==", currency) if len(currencies) > 1 else None,
        )


def _as_number(value: Any) -> Any:
    """A time, or a column of them, in seconds. The library compares times one row at a time."""
    if isinstance(value, datetime) or pd.api.types.is_datetime64_dtype(
        getattr(value, "dtype", None)
    ):
        return (value - datetime(1970, 1, 1)) / timedelta(seconds=1)
    return value
