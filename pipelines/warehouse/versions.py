"""Merging sound rows into the history, so that the result does not depend on their order."""

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.local_time import DAY, month_end
from pipelines.warehouse.datasets import RATES, STACK, Dataset
from pipelines.warehouse.sql import MarketMonth, registered

# Rates are no market's; their changes are filed under this name.
EVERY_MARKET = "*"


def merge(db: DuckDBPyConnection, dataset: Dataset, rows: pd.DataFrame) -> set[MarketMonth]:
    """Add the rows, and return the months whose figures may now be different."""
    if rows.empty:
        return set()
    days = rows[dataset.date_column]
    span = (
        f"{dataset.date_column} BETWEEN DATE '{days.min():%Y-%m-%d}' AND DATE"
        f" '{days.max():%Y-%m-%d}'"
    )
    with registered(db, "_incoming", rows[dataset.arrow_schema.names]):
        if dataset is STACK:
            return _merge_stacks(db, span)
        changed = _merge_versions(db, dataset, span)
    if dataset is RATES:  # a month's last rate may also serve the first days of the next
        changed |= {(EVERY_MARKET, month_end(month) + DAY) for _, month in changed}
    return changed


def _merge_versions(db: DuckDBPyConnection, dataset: Dataset, span: str) -> set[MarketMonth]:
    """Equal values from one source and run are one version, however often they are published."""
    table, key = dataset.name, ", ".join(dataset.key)
    placing = [c.name for c in dataset.columns if c.name not in dataset.figures]
    identity = ", ".join([*placing, "source", "run", "precedence"])
    content = ", ".join([identity, *dataset.figures])
    market = "market" if dataset.has_periods else f"'{EVERY_MARKET}'"
    figures = ", ".join(f"max({name}) AS {name}" for name in dataset.figures)
    typed = ", ".join(f"{c.name}::{c.type} AS {c.name}" for c in dataset.columns)
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE _old AS
        SELECT * FROM {table} SEMI JOIN _incoming USING ({key}) WHERE {span};

        CREATE OR REPLACE TEMP TABLE _new AS
        WITH arrived AS (
            SELECT {identity}, document_id, {figures},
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
    # A lone version published again changes nothing; with rivals, its new time may reorder them.
    changed = db.execute(f"""
        WITH contested AS (SELECT {key} FROM _new GROUP BY ALL HAVING count(*) > 1),
        unseen AS (
            SELECT {content}, first_published_utc, last_published_utc
            FROM _new SEMI JOIN contested USING ({key})
            EXCEPT SELECT {content}, first_published_utc, last_published_utc FROM _old
        )
        SELECT {market}, date_trunc('month', {dataset.date_column})::DATE FROM unseen
        UNION
        SELECT {market}, date_trunc('month', {dataset.date_column})::DATE
        FROM _new ANTI JOIN _old USING ({key})
    """)
    return set(changed.fetchall())


def _merge_stacks(db: DuckDBPyConnection, span: str) -> set[MarketMonth]:
    """A side of a stack is replaced whole, by the document that published it last."""
    side = "market, start_utc, side"
    columns = ", ".join(
        [*(column.name for column in STACK.columns), "published_utc", "document_id"]
    )
    db.execute(f"CREATE OR REPLACE TEMP TABLE _sides AS SELECT DISTINCT {side} FROM _incoming")
    is_touched = f"{span} AND ({side}) IN (SELECT ({side}) FROM _sides)"
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE _held AS
        FROM stack_actions WHERE {is_touched}
        UNION ALL FROM superseded_stack_actions WHERE {is_touched};

        DELETE FROM stack_actions WHERE {is_touched};
        DELETE FROM superseded_stack_actions WHERE {is_touched};

        CREATE OR REPLACE TEMP VIEW _all AS
        SELECT {columns}, true AS is_incoming FROM _incoming
        UNION ALL SELECT {columns}, false FROM _held;

        -- The same document may arrive twice; its later arrival stands.
        CREATE OR REPLACE TEMP TABLE _issues AS
        WITH arrivals AS (
            SELECT {side}, document_id, is_incoming, max(published_utc) AS issued_utc
            FROM _all GROUP BY {side}, document_id, is_incoming
            QUALIFY row_number() OVER (
                PARTITION BY {side}, document_id ORDER BY issued_utc DESC, is_incoming
            ) = 1
        )
        SELECT *, row_number() OVER (
            PARTITION BY {side} ORDER BY issued_utc DESC, document_id DESC
        ) = 1 AS is_latest
        FROM arrivals;
    """)
    for table, is_latest in ("stack_actions", True), ("superseded_stack_actions", False):
        db.execute(f"""
            INSERT INTO {table} BY NAME
            SELECT {columns} FROM _all
            SEMI JOIN (FROM _issues WHERE is_latest = {is_latest})
                USING ({side}, document_id, is_incoming)
            ORDER BY {side}, sequence_number
        """)
    months = db.execute(
        "SELECT DISTINCT market, date_trunc('month', settlement_date)::DATE FROM _incoming"
    )
    return set(months.fetchall())
