"""Each suite's results, stored by market and month beside the rows that they describe.

A load tests only the months that it changed. The other months keep their results, so their sum
always describes the whole table.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.support.wording import counted
from pipelines.expectations.suite import Expectation, Suite
from pipelines.expectations.validate import failing_rows
from pipelines.warehouse import schema
from pipelines.warehouse.months import MarketMonth
from pipelines.warehouse.sql import frame, insert, read_query

RESULTS = "internal_expectation_results"
_LASTING_SHARE = 0.05


@dataclass(frozen=True)
class Breach:
    """One market's rows that break an expectation."""

    market: str | None
    first_date: date | None
    row_count: int
    needs_action: bool = True

    @property
    def place(self) -> str:
        parts = self.market, f"from {self.first_date}" if self.first_date else None
        return ", ".join(filter(None, parts))


@dataclass(frozen=True)
class Result:
    expectation: Expectation
    tested_count: int
    breaches: tuple[Breach, ...]

    @property
    def unexpected_count(self) -> int:
        return sum(breach.row_count for breach in self.breaches)

    @property
    def needs_action(self) -> bool:
        return any(breach.needs_action for breach in self.breaches)


@dataclass(frozen=True)
class SuiteResult:
    suite: Suite
    results: tuple[Result, ...]

    def problems(
        self, check: str | None = None, verb: str = "", needs_action: bool | None = None
    ) -> Iterator[str]:
        """A sentence for each market's breach: of one check or all, and of one kind or both."""
        for result in self.results:
            for breach in result.breaches:
                if check not in (None, result.expectation.check):
                    continue
                if needs_action not in (None, breach.needs_action):
                    continue
                amount = counted(breach.row_count, self.suite.row_noun)
                what = " ".join(filter(None, [amount, verb, f"{result.expectation.failure}."]))
                yield f"{breach.place}: {what}" if breach.place else what


def run_and_store(db: DuckDBPyConnection, suite: Suite) -> None:
    """Replace the suite's results: for the chosen months, or all of them if it is not by month."""
    chosen = "is_in_months(t.market, t.month)" if suite.is_by_month else "true"
    db.execute(f"DELETE FROM {RESULTS} AS t WHERE table_name = ? AND {chosen}", [suite.table])
    rows = frame(db, _query(suite))
    if rows.empty:
        return
    day = rows["settlement_date"].astype("datetime64[s]")
    month = pd.Series(day.to_numpy().astype("datetime64[M]"), name="month")
    months = day.groupby([rows["market"].astype("str"), month], dropna=False)
    group, tested = months.ngroup().to_numpy(), months.size().reset_index(name="tested_count")
    # The results have a row for each expectation and month, in that order.
    broken, row = np.nonzero(failing_rows(rows, suite))
    place, count = broken * len(tested) + group[row], len(suite.expectations) * len(tested)
    first_dates = np.full(count, "NaT", "datetime64[s]")
    np.fmin.at(first_dates, place, day.to_numpy()[row])
    results = tested.iloc[np.arange(count) % len(tested)].assign(
        table_name=suite.table,
        failure=np.repeat([each.failure for each in suite.expectations], len(tested)),
        unexpected_count=np.bincount(place, minlength=count),
        first_date=first_dates,
    )
    insert(db, RESULTS, results)


def stored_results(
    db: DuckDBPyConnection,
    suites: Iterable[Suite],
    months: Collection[MarketMonth] | None = None,
    watched: Collection[MarketMonth] = (),
) -> dict[str, SuiteResult]:
    """By table, for all its months or for some. A breach lasts if it fills `watched` ones."""
    found = db.execute(
        f"""
        SELECT table_name, failure, market, min(first_date), sum(unexpected_count),
            sum(tested_count),
            sum(unexpected_count - {_LASTING_SHARE} * tested_count)
                FILTER (market || month IN (SELECT unnest($watched::VARCHAR[]))) > 0
        FROM {RESULTS}
        WHERE $months::VARCHAR[] IS NULL OR market || month IN (SELECT unnest($months))
        GROUP BY ALL ORDER BY ALL
        """,
        {
            "months": None if months is None else [f"{code}{month}" for code, month in months],
            "watched": [f"{code}{month}" for code, month in watched],
        },
    ).fetchall()
    return {
        suite.table: _suite_result(suite, [row[1:] for row in found if row[0] == suite.table])
        for suite in suites
    }


def _suite_result(suite: Suite, found: list[tuple[Any, ...]]) -> SuiteResult:
    def result(expectation: Expectation) -> Result:
        own = [row[1:] for row in found if row[0] == expectation.failure]
        when = expectation.needs_action
        breaches = (
            Breach(market, first, count, when == "always" or (when == "if_lasting" and bool(lasts)))
            for market, first, count, _, lasts in own
            if count
        )
        return Result(expectation, sum(row[3] for row in own), tuple(breaches))

    return SuiteResult(suite, tuple(map(result, suite.expectations)))


def _query(suite: Suite) -> str:
    """Every row comes with a market and a date, under which its result is filed."""
    if suite.query:
        return read_query(suite.query)
    day = schema.tables()[suite.table].date_column or "NULL::DATE"
    tested = {name for expectation in suite.expectations for name in expectation.columns}
    columns = ", ".join([f"{day} AS settlement_date", *{"market"} | tested - {"settlement_date"}])
    chosen = f"is_in_months(t.market, t.{day})" if suite.is_by_month else "true"
    return f"SELECT {columns} FROM {suite.table} AS t WHERE {chosen}"
