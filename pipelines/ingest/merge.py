"""Merging sound rows into the history, so that the result does not depend on their order."""

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.ingest.datasets import Dataset
from pipelines.local_time import DAY, month_end
from pipelines.warehouse.months import ALL_MONTHS, EVERY_MARKET, Changes, MarketMonth
from pipelines.warehouse.sql import registered

# A value that is published again after its retraction stands once more.
_AGAINST_RETRACTIONS = """
    UNION ALL BY NAME FROM new_times SEMI JOIN retractions USING (market, settlement_date)
"""


def merge(db: DuckDBPyConnection, dataset: Dataset, rows: pd.DataFrame) -> Changes:
    """Add the rows, and return the months whose figures may now be different."""
    span = "true"
    if dataset.date_column:
        days = rows[dataset.date_column]
        span = f"{dataset.date_column} BETWEEN '{days.min():%Y-%m-%d}' AND '{days.max():%Y-%m-%d}'"
    with registered(db, "_incoming", rows[dataset.arrow_schema.names]):
        return (dataset.merge or _merge_versions)(db, dataset, span)


def _merge_versions(db: DuckDBPyConnection, dataset: Dataset, span: str) -> Changes:
    """Equal values from one source and run are one version, however often they are published."""
    table, key = dataset.name, ", ".join(dataset.key)
    placing = [c.name for c in dataset.columns if c.name not in dataset.figures]
    identity = ", ".join([*placing, "source", "run", "precedence"])
    content = ", ".join([identity, *dataset.figures])
    months_of = f"SELECT DISTINCT {dataset.market_sql}, {dataset.month_sql} FROM"
    figures = ", ".join(f"max({name}) AS {name}" for name in dataset.figures)
    typed = ", ".join(f"{c.name}::{c.type} AS {c.name}" for c in dataset.columns)
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE _old AS
        SELECT * FROM {table} SEMI JOIN _incoming USING ({key}) WHERE {span};

        CREATE OR REPLACE TEMP TABLE _new AS
        WITH arrived AS (
            SELECT {identity}, document_id, receipt_id, {figures},
                min(published_utc) AS first_published_utc,
                max(published_utc) AS last_published_utc
            FROM (SELECT * REPLACE ({typed}) FROM _incoming)
            GROUP BY ALL
        )
        SELECT {content},
            min(first_published_utc) AS first_published_utc,
            max(last_published_utc) AS last_published_utc,
            arg_max(document_id, (last_published_utc, document_id)) AS document_id
        FROM (FROM arrived UNION ALL BY NAME FROM _old)
        GROUP BY ALL;

        DELETE FROM {table} WHERE {span} AND ({key}) IN (SELECT ({key}) FROM _old);
        INSERT INTO {table} BY NAME FROM _new ORDER BY {dataset.date_column}, {key};
    """)
    if not db.execute("FROM _old LIMIT 1").fetchall():  # then every row is news
        return {table: with_following_months(set(db.execute(f"{months_of} _new").fetchall()))}
    # Publishing the same values again changes only their last time. That matters only against a
    # version of the same rank, for the same row or for periods of another length on its day.
    same_day = f"{'market, ' * dataset.has_periods}{dataset.date_column}, precedence"
    lengths = "count(DISTINCT minutes)" if dataset.has_periods else "1"
    timed = f"{content}, first_published_utc, last_published_utc, document_id"
    changed = db.execute(f"""
        WITH new_values AS (
            SELECT {content}, first_published_utc FROM _new
            EXCEPT SELECT {content}, first_published_utc FROM _old
        ),
        new_times AS (SELECT {timed} FROM _new EXCEPT SELECT {timed} FROM _old),
        rival_rows AS (SELECT {key}, precedence FROM _new GROUP BY ALL HAVING count(*) > 1),
        mixed_days AS (
            SELECT {same_day} FROM {table} WHERE {span} GROUP BY ALL HAVING {lengths} > 1
        ),
        mattering AS (
            FROM new_values
            UNION ALL BY NAME FROM new_times SEMI JOIN rival_rows USING ({key}, precedence)
            UNION ALL BY NAME FROM new_times SEMI JOIN mixed_days USING ({same_day})
            {_AGAINST_RETRACTIONS if dataset.has_periods else ""}
        )
        {months_of} mattering
    """)
    return {table: with_following_months(set(changed.fetchall()))}


def with_following_months(months: set[MarketMonth]) -> set[MarketMonth]:
    """A month's last rate may also serve the first days of the next."""
    rates = (month for code, month in months if code == EVERY_MARKET and month != ALL_MONTHS)
    return months | {(EVERY_MARKET, month_end(month) + DAY) for month in rates}
