"""The tables that engines fill, and what stands in for them in a market with no engine."""

from collections.abc import Iterator

import pandas as pd

from pipelines.expectations.suite import Expectation, Suite, at_least, one_of, one_row_per
from pipelines.local_time import day_minutes, days, month_end
from pipelines.models.model import Batch, Model, Piece, query_path, sql_model
from pipelines.warehouse import schema
from pipelines.warehouse.months import months_in
from pipelines.warehouse.sql import frame, read_query, registered

PERIOD_COLUMNS = ["market", "start_utc", "settlement_date", "settlement_period"]
# Every engine writes the first two. One that knows its activated energy also writes the third.
ENGINE_TABLES = ("recomputed_prices", "reconciliation", "regulation")

_SUITES = (
    Suite("recomputed_prices", (one_row_per("market", "start_utc", "method"),)),
    Suite(
        "reconciliation",
        (
            Expectation(
                "matches_published",
                "The recomputed price agrees with the published one.",
                "not recomputed to the published price; the reconciliation table says why",
                one_of("is_match", True),
                where=("reason", "!=", "no_published_price"),
                needs_action="if_lasting",
            ),
        ),
        row_noun="period",
    ),
    Suite("regulation", (one_row_per("market", "start_utc"),)),
)
_COVERAGE_SUITE = Suite(
    "coverage",
    (
        Expectation(
            "completeness",
            "Every day of a loaded month, from a market's first to its last, has all its prices.",
            "with prices missing",
            at_least("priced_minutes", "day_minutes"),
            needs_action="if_lasting",
        ),
    ),
    query=schema.SQL / "suites/coverage.sql",
    is_by_month=False,
    row_noun="day",
)


def _coverage(batch: Batch) -> Iterator[Piece]:
    calendar = pd.DataFrame(
        {
            "market": code,
            "settlement_date": day,
            "day_minutes": day_minutes(day, batch.markets[code].time_zone),
        }
        for code, month in sorted(months_in(batch.db, "in_months('periods')"))
        for day in days(month, month_end(month))
    )
    if len(calendar):
        with registered(batch.db, "_calendar", calendar):
            rows = frame(batch.db, read_query(query_path("coverage")))
        yield "coverage", rows


MODELS = (
    # It reads the table that it writes, to leave out what the engines have put there.
    sql_model(
        query_path("regulation"),
        (
            "energy_price_versions",
            "periods",
            "regulation",
            "_rates",
            "_retractions",
            "_known_placeholders",
            "_cheap_hours",
        ),
        *_SUITES,
    ),
    Model(
        writes=("coverage",),
        reads=("periods", "recomputed_prices"),
        build=_coverage,
        suites=(_COVERAGE_SUITE,),
    ),
)
