"""Merging sound rows into the history, so that the result does not depend on their order."""

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.ingest.datasets import Dataset
from pipelines.warehouse.sql import registered


def merge(db: DuckDBPyConnection, dataset: Dataset, rows: pd.DataFrame) -> None:
    span = "true"
    if dataset.date_column:
        days = rows[dataset.date_column]
        span = f"{dataset.date_column} BETWEEN '{days.min():%Y-%m-%d}' AND '{days.max():%Y-%m-%d}'"
    with registered(db, "_incoming", rows[dataset.arrow_schema.names]):
        (dataset.merge or _merge_versions)(db, dataset, span)


def _merge_versions(db: DuckDBPyConnection, dataset: Dataset, span: str) -> None:
    """Equal values from one source and run are one version, however often they are published."""
    table, key = dataset.name, ", ".join(dataset.key)
    placing = [c.name for c in dataset.columns if c.name not in dataset.figures]
    identity = ", ".join([*placing, "source", "run", "precedence"])
    content = ", ".join([identity, *dataset.figures])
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
