"""Running a suite with Great Expectations, to learn which rows break which expectation."""

import os
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Flags
from pipelines.expectations.suite import Condition, Expectation, Suite
from pipelines.markets import currency_scale

_EVERY_UNEXPECTED_ROW = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


def failing_rows(rows: pd.DataFrame, suite: Suite) -> list[Flags]:
    """For each expectation of the suite, which rows break it."""
    failures = [np.zeros(len(rows), bool) for _ in suite.expectations]
    to_run = [
        (number, changes)
        for number, expectation in enumerate(suite.expectations)
        for changes in _fitted_to(rows, expectation)
    ]
    if not to_run:
        return failures
    names = {name for expectation in suite.expectations for name in expectation.columns}
    tested = pd.DataFrame({name: _as_number(rows[name]) for name in names}).reset_index(drop=True)
    batch = _whole_frame().get_batch({"dataframe": tested})

    def results(numbers: Iterable[int], result_format: Any) -> Iterator[tuple[int, Any]]:
        chosen = [
            library_expectation(suite.expectations[to_run[n][0]], meta={"n": n}, **to_run[n][1])
            for n in numbers
        ]
        if chosen:
            named = library().ExpectationSuite(name=suite.table, expectations=chosen)
            for result in batch.validate(named, result_format=result_format).results:
                yield result.expectation_config.meta["n"], result

    # Listing the unexpected rows doubles the cost, so it is left for the expectations that fail.
    failed = [n for n, result in results(range(len(to_run)), "BOOLEAN_ONLY") if not result.success]
    for n, result in results(failed, _EVERY_UNEXPECTED_ROW):
        number = to_run[n][0]
        unexpected = result.result.get("unexpected_index_list") or []
        # The library reports its own errors as a failure with no rows, which must not pass.
        if not unexpected or len(unexpected) != result.result["unexpected_count"]:
            raise RuntimeError(f"{suite.expectations[number]} did not run: {result.exception_info}")
        failures[number][unexpected] = True
    return failures


def library_expectation(expectation: Expectation, **changes: Any) -> Any:
    """One of our declarations as the library's own object."""
    arguments = {**expectation.test.arguments, "description": expectation.statement}
    if expectation.where:
        arguments["row_condition"] = _condition(expectation.where)
    return getattr(library().expectations, expectation.test.kind)(**arguments | changes)


@cache
def library() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations

    return great_expectations


def _fitted_to(rows: pd.DataFrame, expectation: Expectation) -> Iterator[dict[str, Any]]:
    """The arguments to change, for each time that the expectation must run on these rows."""
    test = expectation.test
    # All but one kind pass over blanks, so running them on a blank column would only cost time.
    is_about_blanks = test.kind == "ExpectColumnValuesToNotBeNull"
    if rows.empty or not (is_about_blanks or rows[test.columns].notna().any().all()):
        return
    bounds = {n: _as_number(v) for n, v in test.arguments.items() if n.endswith("_value")}
    if not expectation.is_in_euros:
        yield bounds
        return
    currencies = rows["currency"].unique()
    for currency in filter(pd.notna, currencies):
        # 1,000 EUR is about 400,000 HUF.
        scaled = {
            name: bound and bound * currency_scale(currency) for name, bound in bounds.items()
        }
        condition = _condition(("currency", "==", currency)) if len(currencies) > 1 else None
        yield scaled | {"row_condition": condition}


def _as_number(value: Any) -> Any:
    """A time, or a column of them, in seconds. The library compares times one row at a time."""
    if isinstance(value, datetime) or pd.api.types.is_datetime64_dtype(
        getattr(value, "dtype", None)
    ):
        return (value - datetime(1970, 1, 1)) / timedelta(seconds=1)
    return value


def _condition(condition: Condition) -> Any:
    library()
    from great_expectations.expectations.row_conditions import Column

    name, comparison, value = condition
    match comparison:
        case "is null":
            return Column(name).is_null()
        case "is not null":
            return Column(name).is_not_null()
        case "==":
            return Column(name) == value
        case "!=":
            return Column(name) != value


@cache
def _whole_frame() -> Any:
    gx = library()
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        analytics_enabled=False,
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    rows = context.data_sources.add_pandas("warehouse").add_dataframe_asset("rows")
    return rows.add_batch_definition_whole_dataframe("whole")
