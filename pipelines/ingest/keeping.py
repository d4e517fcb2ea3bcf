"""Rows that once loaded stay, even when a later release or setting can no longer read them.

They are copied from the published warehouse into the archive, so that a rebuild still needs nothing
else. They are merged again after each reading of their document that falls short.
"""

import io
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from pipelines.ingest.archive import Archive
from pipelines.ingest.datasets import Dataset, Datasets
from pipelines.ingest.fates import with_paths
from pipelines.ingest.merge import merge
from pipelines.ingest.placing import place
from pipelines.ingest.withdrawal import record_months
from pipelines.markets import Markets
from pipelines.warehouse import schema
from pipelines.warehouse.sql import arrow, registered

_OUTCOMES = """
    WITH lost AS (
        SELECT document_id, count(*) AS lost_count, arg_min(reason, (row_number, reason)) AS reason
        FROM quarantine GROUP BY ALL
    )
    SELECT sha256, document_id, arg_max(status, receipt_id), coalesce(max(lost_count), 0),
        arg_max(if(status = 'loaded', reason, note), receipt_id)
    FROM documents LEFT JOIN lost USING (document_id)
    WHERE status <> 'withdrawn' AND sha256 IN (SELECT unnest(?::VARCHAR[]))
    GROUP BY ALL
"""
_MARK_AS_KEPT = """
    UPDATE documents
    SET status = 'loaded', kept_row_count = $count, note = $note, format = $format,
        row_count = $row_count, is_simulated = $is_simulated
    WHERE sha256 = $sha256
"""


def keep_lost_rows(
    before: DuckDBPyConnection,
    db: DuckDBPyConnection,
    archive: Archive,
    datasets: Datasets,
    sha256s: set[str],
) -> None:
    """Of the documents that have just been read, save the rows of any that fared better before."""
    keys = [sorted(sha256s - archive.kept_documents())]
    earlier = {key: rest for key, _, *rest in before.execute(_OUTCOMES, keys).fetchall()}
    for key, document_id, status, lost_count, _ in db.execute(_OUTCOMES, keys).fetchall():
        earlier_status, earlier_lost_count, _ = earlier.get(key, (None, 0, None))
        if earlier_status == "loaded" and (status != "loaded" or lost_count > earlier_lost_count):
            tables = {name: _rows_of(before, each, document_id) for name, each in datasets.items()}
            query = "SELECT format, row_count, is_simulated FROM documents WHERE sha256 = ? LIMIT 1"
            tables["documents"] = arrow(before, query, key)
            archive.keep_rows(key, {n: _parquet(rows) for n, rows in tables.items() if len(rows)})


def merge_kept_rows(
    db: DuckDBPyConnection,
    archive: Archive,
    markets: Markets,
    datasets: Datasets,
    sha256s: set[str],
) -> None:
    """For those of the documents just read that have saved rows, and were not read whole."""
    keys = [sorted(sha256s & archive.kept_documents())]
    for key, document_id, status, lost_count, cause in db.execute(_OUTCOMES, keys).fetchall():
        if status == "loaded" and not lost_count:
            continue
        saved = {n: pq.read_table(io.BytesIO(rows)) for n, rows in archive.kept_rows(key).items()}
        (about,) = saved.pop("documents").to_pylist()
        count = 0
        for name, rows in saved.items():
            count += _merge_lacking(db, datasets[name], rows, markets, document_id)
        if count:
            query = "SELECT max(origin) FROM documents WHERE sha256 = ?"
            ((origin,),) = db.execute(query, [key]).fetchall()
            note = (
                f"{count:,} of its rows can no longer be read, and are kept as they first were"
                f" (`imbalance withdraw {document_id}` takes them out)."
                f" The cause: {with_paths(cause, [origin])}"
            )
            db.execute(_MARK_AS_KEPT, about | {"count": count, "note": note, "sha256": key})


def _tables_of(dataset: Dataset) -> Iterator[str]:
    """Those that hold its rows as documents gave them."""
    for table in (dataset.name, *dataset.also_writes):
        if "document_id" in schema.tables()[table].column_names:
            yield table


def _rows_of(db: DuckDBPyConnection, dataset: Dataset, document_id: int) -> pa.Table:
    queries = (f"FROM {table} WHERE document_id = {document_id}" for table in _tables_of(dataset))
    return arrow(db, " UNION ALL BY NAME ".join(queries))


def _parquet(rows: pa.Table) -> bytes:
    file = io.BytesIO()
    pq.write_table(rows, file, compression="zstd")
    return file.getvalue()


def _merge_lacking(
    db: DuckDBPyConnection, dataset: Dataset, saved: pa.Table, markets: Markets, document_id: int
) -> int:
    """Merges the saved rows that today's reading did not give, and returns their number."""
    known = f"WHERE market IN {tuple(markets)}" if dataset.has_periods else ""
    with (
        registered(db, "_saved", saved),
        registered(db, "_read", _rows_of(db, dataset, document_id)),
    ):
        query = f"FROM _saved ANTI JOIN _read USING ({', '.join(dataset.key)}) {known}"
        lacking = arrow(db, query)
    if len(lacking):
        # A dataset that merges in its own way replaces all that a document gave at once.
        rows = place(_as_parsed(saved if dataset.merge else lacking, dataset), dataset, markets)
        merge(db, dataset, rows)
        record_months(db, dataset, rows)
    return len(lacking)


def _as_parsed(rows: pa.Table, dataset: Dataset) -> pa.Table:
    given = {name: rows[name] for name in rows.column_names}
    if "minutes" in given:  # its date and period follow from its start, in today's time zone
        del given["settlement_date"], given["settlement_period"]
    if "last_published_utc" in given:
        given["published_utc"] = given["last_published_utc"]
    given["receipt_id"] = pa.repeat(-1, len(rows))  # so that it comes before any real arrival
    columns = [given.get(name, pa.nulls(len(rows))) for name in dataset.arrow_schema.names]
    return pa.table(columns, dataset.arrow_schema.names).cast(dataset.arrow_schema)
