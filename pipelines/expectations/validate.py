"""Running a suite with Great Expectations, to learn which rows break which expectation."""

import os
from collections.abc import Iterator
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
        library_expectation(expectation, meta={"number": number}, **changes)
        for number, expectation in enumerate(suite.expectations)
        if _has_rows_to_test(rows, expectation)
        for changes in _for_each_currency(rows, expectation)
    ]
    if not to_run:
        return failures
    columns = list({name for expectation in suite.expectations for name in expectation.columns})
    batch = _whole_frame().get_batch({"dataframe": rows[columns].reset_index(drop=True)})
    report = batch.validate(
        library().ExpectationSuite(name=suite.table, expectations=to_run),
        result_format=_EVERY_UNEXPECTED_ROW,
    )
    for result in report.results:
        number = result.expectation_config.meta["number"]
        unexpected = result.result.get("unexpected_index_list") or []
        # The library reports its own errors as a failure with no rows, which must not pass.
        is_whole = len(unexpected) == result.result.get("unexpected_count", 0)
        if result.success == bool(unexpected) or not is_whole:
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


def _has_rows_to_test(rows: pd.DataFrame, expectation: Expectation) -> bool:
    """Most expectations pass over blanks, so running one on a blank column only costs time."""
    if expectation.test.kind == "ExpectColumnValuesToNotBeNull":
        return not rows.empty
    return bool(rows[expectation.test.columns].notna().any().all())


def _for_each_currency(rows: pd.DataFrame, expectation: Expectation) -> Iterator[dict[str, Any]]:
    """The changes that make an expectation fit each currency: 1,000 EUR is about 400,000 HUF."""
    if not expectation.is_in_euros:
        yield {}
        return
    bounds = {name: expectation.test.arguments[name] for name in ("min_value", "max_value")}
    for currency in rows["currency"].dropna().unique():
        scale = currency_scale(currency)
        scaled = {name: bound and bound * scale for name, bound in bounds.items()}
        yield scaled | {"row_condition": _condition(("currency", "==", currency))}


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
