"""Taking a document's rows out of the tables.

Equal values from several documents are one version, so one document's part cannot be subtracted.
Its months are cleared instead, and the other documents that gave rows for them are read again.
"""

from collections import defaultdict
from collections.abc import Collection

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.ingest.datasets import Dataset, Datasets
from pipelines.warehouse.months import Changes
from pipelines.warehouse.sql import registered

_MONTHS = "internal_document_months"


def record_months(db: DuckDBPyConnection, dataset: Dataset, rows: pd.DataFrame) -> None:
    """Note which months of a table each document gave rows for."""
    columns = [name for name in ("document_id", "market", dataset.date_column) if name in rows]
    with registered(db, "_given", rows[columns]):
        db.execute(f"""
            INSERT INTO {_MONTHS}
            SELECT document_id, '{dataset.name}', {dataset.market_sql}, {dataset.month_sql}
            FROM _given
            EXCEPT FROM {_MONTHS} WHERE document_id IN (SELECT document_id FROM _given)
        """)


def months_of(db: DuckDBPyConnection, datasets: Datasets, document_ids: Collection[int]) -> Changes:
    """The months of each table that these documents gave rows for."""
    query = f"""
        SELECT DISTINCT table_name, market, month FROM {_MONTHS}
        WHERE document_id IN (SELECT unnest(?::BIGINT[]))
    """
    months: Changes = defaultdict(set)
    for name, code, month in db.execute(query, [list(document_ids)]).fetchall():
        for table in (name, *datasets[name].also_writes):
            months[table].add((code, month))
    return months


def clear_months(
    db: DuckDBPyConnection, datasets: Datasets, document_ids: Collection[int]
) -> list[int]:
    """Returns the receipts of the other documents, which must fill those months again."""
    if not document_ids:
        return []
    is_theirs = f"document_id IN ({', '.join(map(str, document_ids))})"
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE _cleared AS
        SELECT DISTINCT table_name, market AS code, month FROM {_MONTHS} WHERE {is_theirs};
        DELETE FROM {_MONTHS} WHERE {is_theirs};
    """)
    for (name,) in db.execute("SELECT DISTINCT table_name FROM _cleared").fetchall():
        dataset = datasets[name]
        for table in (name, *dataset.also_writes):
            db.execute(f"""
                DELETE FROM {table} USING _cleared
                WHERE table_name = '{name}' AND code = {dataset.market_sql}
                    AND month = {dataset.month_sql}
            """)
    others = db.execute(f"""
        SELECT receipt_id FROM documents SEMI JOIN (
            FROM {_MONTHS} WHERE (table_name, market, month) IN (FROM _cleared)
        ) USING (document_id)
    """)
    return [receipt_id for (receipt_id,) in others.fetchall()]
