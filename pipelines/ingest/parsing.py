"""Archived documents to typed rows. This touches no warehouse, so any worker can do it."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.errors import FileError, UnusedError
from pipelines.ingest.archive import Archive, Receipt, open_archive
from pipelines.ingest.datasets import DAYS_AHEAD, Dataset, Datasets
from pipelines.ingest.recognising import recognise
from pipelines.ingest.refusals import why_failed, why_unrecognised
from pipelines.local_time import DAY
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.sources.parsed import RUN_RANKS, Rows
from pipelines.sources.source import Source


@dataclass
class Reading:
    """What became of one document."""

    status: str
    note: str | None = None
    format: str | None = None
    is_simulated: bool = False
    tables: list[tuple[str, pa.Table]] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)  # its names for markets, with their codes


@dataclass
class ParsedDocuments:
    documents: list[dict[str, Any]]
    tables: dict[str, pa.Table]
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # by each document's key


def read(
    document: Document,
    markets: Markets,
    datasets: Datasets,
    as_of_utc: datetime,
    receipt: Receipt | None = None,
) -> Reading:
    try:
        found = recognise(document, markets)
        if found is None:
            return Reading("unrecognised", why_unrecognised(document, markets))
        source, parsed = found
        if not any(map(len, parsed.rows)):
            raise FileError("it has a header but no rows")
        tables = [
            (rows.table, _table(rows, datasets[rows.table], source, as_of_utc, receipt))
            for rows in parsed.rows
        ]
    except UnusedError as error:
        return Reading("skipped", str(error))
    except FileError as error:
        return Reading("failed", why_failed(document, markets, error))
    note = "; ".join(parsed.notes) or None
    return Reading("loaded", note, parsed.format, document.is_simulated, tables, parsed.labels)


def read_safely(
    document: Document,
    markets: Markets,
    datasets: Datasets,
    as_of_utc: datetime,
    receipt: Receipt | None = None,
) -> Reading:
    """The archive keeps every document, so one that raised would stop every later run."""
    try:
        return read(document, markets, datasets, as_of_utc, receipt)
    except Exception as error:
        return Reading("failed", f"it could not be read ({type(error).__name__}: {error})")


def _read_archived(
    archive: Archive, receipt: Receipt, markets: Markets, datasets: Datasets
) -> Reading:
    if receipt.is_withdrawn:
        return Reading(
            "withdrawn", f"`imbalance withdraw {receipt.document_id} --undo` restores it"
        )
    if receipt.is_replaced:
        return Reading("withdrawn", "the same file was imported again with other options")
    try:
        body = archive.body(receipt.sha256)
    except FileError as error:
        return Reading("failed", str(error))
    document = Document(receipt.origin, body, receipt.options, archive.labels(receipt.sha256))
    return read_safely(document, markets, datasets, receipt.as_of_utc, receipt)


def parse_batch(
    archive_path: Path, markets: Markets, datasets: Datasets, receipts: list[Receipt]
) -> ParsedDocuments:
    batch, pieces = ParsedDocuments([], {}), defaultdict(list)
    with open_archive(archive_path) as archive:
        for receipt in receipts:
            reading = _read_archived(archive, receipt, markets, datasets)
            for dataset, table in reading.tables:
                pieces[dataset].append(table)
            batch.documents.append(document_row(receipt, reading))
            batch.labels[receipt.sha256] = reading.labels
    batch.tables = {name: pa.concat_tables(each).combine_chunks() for name, each in pieces.items()}
    return batch


def document_row(receipt: Receipt, reading: Reading) -> dict[str, Any]:
    return {
        "receipt_id": receipt.receipt_id,
        "document_id": receipt.document_id,
        "sha256": receipt.sha256,
        "origin": receipt.origin,
        "received_utc": receipt.received_utc,
        "format": reading.format,
        "status": reading.status,
        "note": reading.note,
        "row_count": sum(len(table) for _, table in reading.tables),
        "is_simulated": reading.is_simulated,
        "options": str(receipt.options) or None,
    }


def _table(
    rows: Rows, dataset: Dataset, source: Source, as_of_utc: datetime, receipt: Receipt | None
) -> pa.Table:
    length, precedence = len(rows), rows.precedence or RUN_RANKS[rows.run] + source.rank
    published_utc = rows.published_utc or as_of_utc
    given = {"published_utc": published_utc} | rows.columns
    given |= {"source": source.name, "run": rows.run, "precedence": precedence}
    given |= {
        "document_id": receipt.document_id if receipt else 0,
        "receipt_id": receipt.receipt_id if receipt else 0,
        "latest_possible_date": receipt and receipt.received_utc.date() + DAYS_AHEAD * DAY,
        "part": sum(1 << bit for bit, name in enumerate(dataset.figures) if name in given),
    }
    arrays = {f.name: _array(given.get(f.name), f.type, length) for f in dataset.arrow_schema}
    arrays["published_utc"] = pc.fill_null(arrays["published_utc"], published_utc)
    return pa.table(arrays)


def _array(values: Any, kind: pa.DataType, length: int) -> pa.Array:
    if values is None:
        return pa.nulls(length, kind)
    if isinstance(values, np.ndarray) and values.dtype != object:
        return pa.array(values, from_pandas=True).cast(kind)
    if isinstance(values, list | range | np.ndarray):
        return pa.array(values, kind, from_pandas=True)
    return pa.repeat(pa.scalar(values, kind), length)
