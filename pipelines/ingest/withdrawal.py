"""Taking a document's rows out of the tables.

Equal values from several documents are one version, so one document's part cannot be subtracted.
Its months are cleared instead, and the other documents that gave rows for them are read again.
"""

from collections import defaultdict
from collections.abc import Collection

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.ingest.datasets import Dataset, Datasets
from pipelines.ingest.merge import with_following_months
from pipelines.warehouse.months import EVERY_MARKET, Changes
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


def clear_months(
    db: DuckDBPyConnection, datasets: Datasets, document_ids: Collection[int]
) -> tuple[Changes, list[int]]:
    """Returns the months cleared, and the receipts of the other documents that must refill them."""
    changes: Changes = defaultdict(set)
    if not document_ids:
        return changes, []
    is_theirs = f"document_id IN ({', '.join(map(str, document_ids))})"
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE _cleared AS
        SELECT DISTINCT table_name, market, month FROM {_MONTHS} WHERE {is_theirs};
        DELETE FROM {_MONTHS} WHERE {is_theirs};
    """)
    for name, code, month in db.execute("FROM _cleared").fetchall():
        for table in (name, *datasets[name].also_writes):
            changes[table].add((code, month))
    for name in set(changes) & set(datasets):
        dataset = datasets[name]
        market = "t.market" if dataset.has_periods else f"'{EVERY_MARKET}'"
        for table in (name, *dataset.also_writes):
            db.execute(f"""
                DELETE FROM {table} AS t USING _cleared AS c
                WHERE c.table_name = '{name}' AND c.market = {market}
                    AND c.month = {dataset.month_sql}
            """)
        changes[name] = with_following_months(changes[name])
    others = db.execute(f"""
        SELECT receipt_id FROM documents SEMI JOIN (
            FROM {_MONTHS} SEMI JOIN _cleared USING (table_name, market, month)
        ) USING (document_id)
    """)
    return changes, [receipt_id for (receipt_id,) in others.fetchall()]
