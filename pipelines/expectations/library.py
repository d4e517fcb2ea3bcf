"""Great Expectations itself. It takes seconds to load, so nothing imports this until it must."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.data_context.types import base
from great_expectations.expectations.row_conditions import Column

from pipelines.expectations.suite import Condition, Expectation

_EVERY_UNEXPECTED_ROW = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


def unexpected_rows(
    name: str, expectations: Sequence[Expectation], rows: pd.DataFrame
) -> dict[int, list[int]]:
    """For each expectation that fails, by its place in the list, the rows that break it."""
    # Listing the unexpected rows doubles the cost, so it is left for the expectations that fail.
    doubtful = doubted(name, expectations, rows)
    unexpected = {}
    for n, result in _results(name, expectations, doubtful, rows, _EVERY_UNEXPECTED_ROW):
        if result.success:
            continue
        unexpected[n] = result.result.get("unexpected_index_list") or []
        # The library reports its own errors as a failure with no rows, which must not pass.
        if not unexpected[n] or len(unexpected[n]) != result.result["unexpected_count"]:
            raise RuntimeError(f"{expectations[n]} did not run: {result.exception_info}")
    return unexpected


def doubted(name: str, expectations: Sequence[Expectation], rows: pd.DataFrame) -> list[int]:
    """The places of the expectations that may not hold."""
    results = _results(name, expectations, range(len(expectations)), rows, "BOOLEAN_ONLY")
    return [n for n, result in results if not result.success]


def _results(
    name: str,
    expectations: Sequence[Expectation],
    numbers: Iterable[int],
    rows: pd.DataFrame,
    result_format: Any,
) -> Iterator[tuple[int, Any]]:
    if chosen := [library_expectation(expectations[n], meta={"n": n}) for n in numbers]:
        batch = _whole_frame().get_batch({"dataframe": rows})
        named = gx.ExpectationSuite(name=name, expectations=chosen)
        for result in batch.validate(named, result_format=result_format).results:
            yield result.expectation_config.meta["n"], result


def library_expectation(expectation: Expectation, **more: Any) -> Any:
    """One of our declarations as the library's own object."""
    arguments = {**expectation.test.arguments, "description": expectation.statement}
    if expectation.where:
        arguments["row_condition"] = _condition(expectation.where)
    return getattr(gx.expectations, expectation.test.kind)(**arguments | more)


def _condition(condition: Condition) -> Any:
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
    config = base.DataContextConfig(
        analytics_enabled=False,
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    rows = context.data_sources.add_pandas("warehouse").add_dataframe_asset("rows")
    return rows.add_batch_definition_whole_dataframe("whole")
