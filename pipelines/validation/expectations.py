"""Running Great Expectations on a frame, to learn which rows fail which rule."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Flags


@dataclass(frozen=True)
class Rule:
    """One expectation, by its class name, since importing the library takes seconds."""

    check: str
    reason: str
    expectation: str
    arguments: dict[str, Any]

    @property
    def columns(self) -> list[str]:
        return [value for name, value in self.arguments.items() if name.startswith("column")]


def between(check: str, reason: str, column: str, low: float | None, high: float | None) -> Rule:
    arguments = {"column": column, "min_value": low, "max_value": high}
    return Rule(check, reason, "ExpectColumnValuesToBeBetween", arguments)


def at_most(check: str, reason: str, column: str, limit_column: str) -> Rule:
    arguments = {"column_A": limit_column, "column_B": column, "or_equal": True}
    arguments["ignore_row_if"] = "either_value_is_missing"
    return Rule(check, reason, "ExpectColumnPairValuesAToBeGreaterThanB", arguments)


def failing_rows(frame: pd.DataFrame, rules: Sequence[Rule]) -> list[Flags]:
    """For each rule, which rows break it."""
    failures = [np.zeros(len(frame), bool) for _ in rules]
    if frame.empty:
        return failures
    gx, whole_frame = _library()
    suite = gx.ExpectationSuite(
        name="rules",
        expectations=[
            getattr(gx.expectations, rule.expectation)(**rule.arguments, meta={"rule": number})
            for number, rule in enumerate(rules)
        ],
    )
    tested = frame[list({name for rule in rules for name in rule.columns})].reset_index(drop=True)
    result_format = {
        "result_format": "COMPLETE",
        "partial_unexpected_count": 0,
        "return_unexpected_index_query": False,
    }
    report = whole_frame.get_batch({"dataframe": tested}).validate(
        suite, result_format=result_format
    )
    for result in report.results:
        number, rows = (
            result.expectation_config.meta["rule"],
            result.result.get("unexpected_index_list") or [],
        )
        if result.success == bool(rows) or len(rows) != result.result.get("unexpected_count", 0):
            raise RuntimeError(f"{rules[number]} did not run: {result.exception_info}")
        failures[number][rows] = True
    return failures


@cache
def _library() -> tuple[Any, Any]:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        analytics_enabled=False,
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    frames = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas(
        "frames"
    )
    return gx, frames.add_dataframe_asset("rows").add_batch_definition_whole_dataframe("whole")
