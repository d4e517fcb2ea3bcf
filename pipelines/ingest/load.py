"""Parsing, validating and merging the documents that the warehouse has not yet seen."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines import limits
from pipelines.expectations.suite import Expectation, Suite, none_of
from pipelines.ingest.archive import Receipt
from pipelines.ingest.datasets import Datasets
from pipelines.ingest.merge import merge
from pipelines.ingest.parsing import Batch, parse_batch
from pipelines.ingest.placing import place
from pipelines.ingest.quarantine import for_quarantine, validate
from pipelines.markets import Markets
from pipelines.warehouse import schema
from pipelines.warehouse.months import Changes, MarketMonth, months_in
from pipelines.warehouse.sql import insert
from pipelines.workers import Workers

DOCUMENTS_SUITE = Suite(
    "documents",
    (
        Expectation(
            "loaded",
            "The latest document from each file or route could be read.",
            "could not be read; the documents table says why",
            none_of("status", "failed"),
        ),
    ),
    query=schema.SQL / "suites/documents.sql",
    is_by_month=False,
    row_noun="document",
)
_TASK_BYTES = 4 * limits.MEGABYTE
_MERGE_BYTES = 64 * limits.MEGABYTE


def load(
    db: DuckDBPyConnection,
    archive_path: Path,
    receipts: list[Receipt],
    markets: Markets,
    datasets: Datasets,
    workers: Workers,
) -> Changes:
    changes: Changes = defaultdict(set)
    batches = workers.map(partial(parse_batch, archive_path, markets, datasets), _tasks(receipts))
    for group in _worth_merging(batches):
        for table, months in _store(db, group, markets, datasets):
            changes[table] |= months
    return changes


def _worth_merging(batches: Iterator[Batch]) -> Iterator[list[Batch]]:
    """A merge has a fixed cost, so small batches wait for each other."""
    waiting: list[Batch] = []
    for batch in batches:
        waiting.append(batch)
        if sum(table.nbytes for each in waiting for table in each.tables.values()) >= _MERGE_BYTES:
            yield waiting
            waiting = []
    if waiting:
        yield waiting


def _tasks(receipts: list[Receipt]) -> Iterator[list[Receipt]]:
    task: list[Receipt] = []
    size_bytes = 0
    for receipt in receipts:
        task.append(receipt)
        size_bytes += receipt.size_bytes
        if size_bytes >= _TASK_BYTES:
            yield task
            task, size_bytes = [], 0
    if task:
        yield task


def _store(
    db: DuckDBPyConnection, batches: list[Batch], markets: Markets, datasets: Datasets
) -> Iterator[tuple[str, set[MarketMonth]]]:
    """Yields each table that it changes, with the months."""
    documents = pd.DataFrame([document for batch in batches for document in batch.documents])
    ids = {name: ", ".join(map(str, documents[name])) for name in ("receipt_id", "document_id")}
    their_quarantine = (
        f"FROM quarantine WHERE document_id IN (SELECT unnest([{ids['document_id']}]))"
    )
    yield "quarantine", months_in(db, f"({their_quarantine})")
    db.execute(f"DELETE FROM documents WHERE receipt_id IN (SELECT unnest([{ids['receipt_id']}]))")
    db.execute(f"DELETE {their_quarantine}")
    with_sound_rows: set[int] = set()
    first_reasons: dict[int, str] = {}
    for name, dataset in datasets.items():
        if not (tables := [batch.tables[name] for batch in batches if name in batch.tables]):
            continue
        rows = validate(place(pa.concat_tables(tables), dataset, markets), dataset)
        yield from merge(db, dataset, rows.sound).items()
        with_sound_rows.update(rows.sound["document_id"].unique())
        if len(rows.impossible):
            quarantined = for_quarantine(rows.impossible, dataset)
            insert(db, "quarantine", quarantined)
            for row in quarantined.drop_duplicates("document_id").itertuples():
                first_reasons[row.document_id] = (
                    f"none of its rows is usable (row {row.row_number}: {row.reason})"
                )
    reason = (
        documents["document_id"]
        .map(first_reasons)
        .where(~documents["document_id"].isin(with_sound_rows))
    )
    documents["status"] = documents["status"].mask(reason.notna(), "failed")
    documents["note"] = documents["note"].astype("str").mask(reason.notna(), reason.astype("str"))
    insert(db, "documents", documents)
    yield "quarantine", months_in(db, f"({their_quarantine})")
