"""Parsing, validating and merging the documents that the warehouse has not yet seen."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

import duckdb
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from analytics.support.wording import some_of
from pipelines.errors import FileError, UserError
from pipelines.expectations.suite import Expectation, Suite, none_of
from pipelines.ingest.archive import Archive, Receipt
from pipelines.ingest.arrivals import Tally
from pipelines.ingest.containment import contained
from pipelines.ingest.datasets import Datasets
from pipelines.ingest.merge import merge
from pipelines.ingest.parsing import ParsedDocuments, Reading, document_row, parse_batch
from pipelines.ingest.placing import place
from pipelines.ingest.quarantine import for_quarantine, validate
from pipelines.ingest.withdrawal import record_months
from pipelines.markets import Markets
from pipelines.reading import limits
from pipelines.support.progress import stage
from pipelines.support.workers import Workers
from pipelines.warehouse import schema
from pipelines.warehouse.sql import insert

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
_FAULTS_OF_DATA = (duckdb.DataError, duckdb.IntegrityError, ValueError, TypeError, OverflowError)
_TASK_BYTES = 4 * limits.MEGABYTE
_MERGE_BYTES = 64 * limits.MEGABYTE


def load(
    db: DuckDBPyConnection,
    archive: Archive,
    receipts: list[Receipt],
    markets: Markets,
    datasets: Datasets,
    workers: Workers,
    tally: Tally,
) -> None:
    suspects = archive.begin_reading(receipt.sha256 for receipt in receipts)
    parse = partial(parse_batch, archive.path, markets, datasets)
    deadly: set[str] = set()

    def parse_apart(receipt: Receipt) -> ParsedDocuments:
        try:
            return contained(partial(parse, [receipt]), receipt.size_bytes)
        except FileError as error:
            deadly.add(receipt.sha256)
            return ParsedDocuments([document_row(receipt, Reading("failed", str(error)))], {})

    batches = chain(
        workers.map(parse, _tasks([r for r in receipts if r.sha256 not in suspects])),
        map(parse_apart, (receipt for receipt in receipts if receipt.sha256 in suspects)),
    )
    with stage("Reading and validating", len(receipts)) as advance:
        for group in _worth_merging(batches, advance):
            archive.keep_labels({key: own for batch in group for key, own in batch.labels.items()})
            try:
                _store(db, group, markets, datasets, tally)
            except _FAULTS_OF_DATA as error:
                raise _blame(group, error) from None
    archive.end_reading({receipt.sha256 for receipt in receipts} - deadly)


def _blame(batches: list[ParsedDocuments], error: Exception) -> UserError:
    """Data that we did not foresee would break every later run, so say how to get past it."""
    origins = [document["origin"] for batch in batches for document in batch.documents]
    first_line = str(error).partition("\n")[0]
    cause = f"{type(error).__name__}: {first_line}"
    return UserError(
        f"Loading stopped ({cause}), and the warehouse is as it was. The cause is in"
        f" {some_of(origins)}; `imbalance withdraw PATH` takes a document out."
    )


def _worth_merging(
    batches: Iterator[ParsedDocuments], advance: Callable[[int], None]
) -> Iterator[list[ParsedDocuments]]:
    """A merge has a fixed cost, so small batches wait for each other."""
    waiting: list[ParsedDocuments] = []
    for batch in batches:
        advance(len(batch.documents))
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
    db: DuckDBPyConnection,
    batches: list[ParsedDocuments],
    markets: Markets,
    datasets: Datasets,
    tally: Tally,
) -> None:
    documents = pd.DataFrame([document for batch in batches for document in batch.documents])
    ids = {name: ", ".join(map(str, documents[name])) for name in ("receipt_id", "document_id")}
    their_quarantine = (
        f"FROM quarantine WHERE document_id IN (SELECT unnest([{ids['document_id']}]))"
    )
    db.execute(f"DELETE FROM documents WHERE receipt_id IN (SELECT unnest([{ids['receipt_id']}]))")
    db.execute(f"DELETE {their_quarantine}")
    last_receipts = documents.groupby("document_id")["receipt_id"].max()
    with_sound_rows: set[int] = set()
    first_reasons: dict[int, str] = {}
    for name, dataset in datasets.items():
        if not (tables := [batch.tables[name] for batch in batches if name in batch.tables]):
            continue
        rows = validate(place(pa.concat_tables(tables), dataset, markets), dataset)
        if len(rows.sound):
            merge(db, dataset, rows.sound)
            record_months(db, dataset, rows.sound)
            tally.add(dataset, rows.sound)
            with_sound_rows.update(rows.sound["receipt_id"].unique())
        for row in rows.impossible.drop_duplicates("receipt_id").itertuples():
            first_reasons[row.receipt_id] = (
                f"none of its rows is usable (row {row.row_number}: {row.reason})"
            )
        # A document that arrived twice has its rows in quarantine once.
        impossible = rows.impossible[rows.impossible["receipt_id"].isin(last_receipts)]
        if len(impossible):
            insert(db, "quarantine", for_quarantine(impossible, dataset))
    receipt_ids = documents["receipt_id"]
    reason = receipt_ids.map(first_reasons).where(~receipt_ids.isin(with_sound_rows))
    documents["status"] = documents["status"].mask(reason.notna(), "failed")
    documents["note"] = documents["note"].astype("str").mask(reason.notna(), reason.astype("str"))
    insert(db, "documents", documents)
