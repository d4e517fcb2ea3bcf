"""What makes a row impossible. Such a row is set aside, and the rest of its document loads."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines.expectations.results import Breach, Result, SuiteResult
from pipelines.expectations.suite import (
    Expectation,
    Suite,
    absent,
    at_least,
    between,
    equal,
    matching,
    one_of,
    present,
    unique,
)
from pipelines.expectations.validate import failing_rows
from pipelines.ingest.datasets import DAYS_AHEAD, Dataset, Datasets
from pipelines.local_time import FIRST_YEAR, LAST_YEAR
from pipelines.reading.lengths import PERIOD_MINUTES
from pipelines.warehouse import schema
from pipelines.warehouse.sql import read_query, row_counts

IMPOSSIBLE_VOLUME_MWH = 100_000
_SPOILED = schema.SQL / "suites/spoiled_documents.sql"
_READABLE = Expectation(
    "types", "Every cell reads as its type.", "a cell is unreadable", absent("problem")
)
_NOT_IN_DAY = "the local day has no such settlement period"
_ON_THE_CALENDAR = (
    Expectation(
        "ranges",
        "A period lasts 5, 15, 30 or 60 minutes.",
        "the period is not 5, 15, 30 or 60 minutes long",
        one_of("minutes", *PERIOD_MINUTES),
    ),
    Expectation(
        "keys",
        "A row starts when a period of its length does.",
        "the start is not the start of a period",
        equal("start_utc", "period_start_utc"),
    ),
    Expectation(
        "keys", "Periods are numbered from 1.", _NOT_IN_DAY, between("settlement_period", 1, None)
    ),
    Expectation(
        "keys",
        "A period is within its local day, which in GB has 46, 48 or 50 of them.",
        _NOT_IN_DAY,
        at_least("periods_in_day", "settlement_period"),
    ),
    Expectation(
        "keys",
        "A stated start time agrees with the date and period.",
        "the start time contradicts the date and period",
        equal("start_utc", "stated_start_utc"),
    ),
)


@dataclass(frozen=True)
class Validated:
    sound: pd.DataFrame
    impossible: pd.DataFrame  # with check_name and reason


def validate(rows: pd.DataFrame, dataset: Dataset) -> Validated:
    suite = suite_of(dataset)
    failures = np.array(failing_rows(rows, suite))
    is_impossible = failures.any(axis=0)
    first_broken = [suite.expectations[n] for n in failures[:, is_impossible].argmax(axis=0)]
    impossible = rows[is_impossible].assign(
        check_name=[expectation.check for expectation in first_broken],
        reason=[expectation.failure for expectation in first_broken],
    )
    impossible["reason"] = impossible["problem"].fillna(impossible["reason"].astype("str"))
    return Validated(rows[~is_impossible], impossible)


def suite_of(dataset: Dataset) -> Suite:
    """Most of it follows from the columns. A row's reason is the first that it breaks."""
    required = [column.name for column in dataset.columns if column.is_required]
    # A start is worked out from the other columns, so one of them is the cause if it is blank.
    required.sort(key=lambda name: name == "start_utc")
    expectations = (
        _READABLE,
        *(_possible_dates(dataset.date_column) if dataset.date_column else ()),
        *(_ON_THE_CALENDAR if dataset.has_periods else ()),
        *(Expectation("types", f"{n} is given.", f"{n} is blank", present(n)) for n in required),
        *([_CURRENCY_CODE] if "currency" in required else []),
        *_possible_figures(dataset),
        *dataset.expectations,
        Expectation(
            "keys",
            f"A document gives one value for each {', '.join(dataset.key)}.",
            "the document gives this row twice, with different values",
            unique(*dataset.key, "receipt_id", "part"),
            # An unreadable row must not take a sound one with it.
            where=("problem", "is null", None),
        ),
    )
    return Suite(dataset.name, expectations)


_CURRENCY_CODE = Expectation(
    "types",
    "The currency is a three-letter code.",
    "the currency is not a code such as EUR",
    matching("currency", "^[A-Za-z]{3}$"),
)


def _possible_dates(column: str) -> tuple[Expectation, ...]:
    days = datetime(FIRST_YEAR, 1, 1), datetime(LAST_YEAR, 12, 31)
    return (
        Expectation(
            "ranges",
            f"The date is from {FIRST_YEAR} to {LAST_YEAR}.",
            f"the date is outside {FIRST_YEAR} to {LAST_YEAR}",
            between(column, *days),
        ),
        Expectation(
            "ranges",
            f"The date is at most {DAYS_AHEAD} days after the document arrived.",
            "the date is in the future",
            at_least("latest_possible_date", column),
        ),
    )


def _possible_figures(dataset: Dataset) -> Iterator[Expectation]:
    """A column's name gives its unit, and so its limits."""
    price, volume = dataset.greatest_price_per_mwh, IMPOSSIBLE_VOLUME_MWH
    for name in dataset.figures:
        if name.endswith("_per_mwh"):
            yield Expectation(
                "ranges",
                f"{name} is within {price:,.0f} euros of zero, or their rough equivalent.",
                f"{name} is beyond any legal price",
                between(name, -price, price),
                is_in_euros=True,
            )
        elif name.endswith("_mwh"):
            yield Expectation(
                "ranges",
                f"{name} is within {volume:,} MWh of zero.",
                f"{name} is beyond any system's size",
                between(name, -volume, volume),
            )
        if name.endswith("energy_mwh"):
            yield Expectation(
                "signs", f"{name} is not negative.", f"{name} is negative", between(name, 0, None)
            )


def stored_results(db: DuckDBPyConnection, datasets: Datasets) -> dict[str, SuiteResult]:
    """Each suite's result for everything ever loaded, which the quarantine table records."""
    found = db.execute(
        f"""
        SELECT dataset, reason, market,
            min(settlement_date) FILTER (year(settlement_date) BETWEEN ? AND ?),
            count(*), bool_or(document_id IN ({read_query(_SPOILED)}))
        FROM quarantine GROUP BY ALL ORDER BY ALL
        """,
        [FIRST_YEAR, LAST_YEAR],
    ).fetchall()
    return {
        name: _result(datasets[name], [row[1:] for row in found if row[0] == name], sound_count)
        for name, sound_count in row_counts(db, datasets).items()
    }


def _result(dataset: Dataset, found: list[tuple[Any, ...]], sound_count: int) -> SuiteResult:
    suite = suite_of(dataset)
    tested_count = sound_count + sum(row[3] for row in found)
    # The table keeps only a row's reason, so expectations that give the same one count as one.
    by_reason: dict[str, Expectation] = {}
    for each in suite.expectations:
        if twin := by_reason.get(each.failure):
            by_reason[each.failure] = replace(twin, statement=f"{twin.statement} {each.statement}")
        else:
            by_reason[each.failure] = each
    breaches: dict[str, list[Breach]] = {reason: [] for reason in by_reason}
    for reason, *breach in found:
        # An unreadable row has its parser's own words as its reason.
        breaches[reason if reason in breaches else _READABLE.failure].append(Breach(*breach))
    results = (Result(e, tested_count, tuple(breaches[reason])) for reason, e in by_reason.items())
    return SuiteResult(suite, tuple(results))


def for_quarantine(rows: pd.DataFrame, dataset: Dataset) -> pd.DataFrame:
    """Impossible rows as the quarantine table holds them."""
    if dataset.has_periods:
        is_numbered = rows["settlement_period"] % 1 == 0
        rows = rows.assign(settlement_period=rows["settlement_period"].where(is_numbered))
    # Through the declared types, so that the text does not depend on the batch's other rows.
    types = pa.schema(dataset.arrow_schema.field(column.name) for column in dataset.columns)
    as_read = pa.Table.from_pandas(rows, types, safe=False)
    times = {
        f.name: as_read[f.name].cast(pa.string()) for f in types if pa.types.is_temporal(f.type)
    }
    records = pa.table({name: times.get(name, as_read[name]) for name in types.names}).to_pylist()
    rows = rows.assign(
        dataset=dataset.name, content=[json.dumps(record, ensure_ascii=False) for record in records]
    )
    return rows.drop_duplicates(["document_id", "row_number", "reason", "content"])
