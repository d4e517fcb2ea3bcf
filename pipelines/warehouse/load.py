"""Parsing, validating and merging the documents that the warehouse has not yet seen."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines import limits
from pipelines.archive import Receipt
from pipelines.markets import Markets
from pipelines.validation.placing import prepare
from pipelines.validation.suites import validate
from pipelines.warehouse import versions
from pipelines.warehouse.datasets import DATASETS, Dataset
from pipelines.warehouse.parsing import Batch, parse_batch
from pipelines.warehouse.sql import MarketMonth, insert
from pipelines.warehouse.workers import Workers
from pipelines.workspace import Workspace

_TASK_BYTES = 4 * limits.MEGABYTE
_MERGE_BYTES = 64 * limits.MEGABYTE


@dataclass
class Loaded:
    changed: set[MarketMonth] = field(default_factory=set)
    quarantined: Counter[tuple[str, str]] = field(default_factory=Counter)  # by dataset and check


def load(
    db: DuckDBPyConnection, workspace: Workspace, receipts: list[Receipt], workers: Workers
) -> Loaded:
    markets = workspace.settings.markets
    loaded = Loaded()
    parse = partial(parse_batch, workspace.archive, markets)
    waiting: list[Batch] = []
    for batch in workers.map(parse, _tasks(receipts)):
        waiting.append(batch)
        if sum(table.nbytes for each in waiting for table in each.tables.values()) >= _MERGE_BYTES:
            _store(db, waiting, markets, loaded)
            waiting = []
    if waiting:
        _store(db, waiting, markets, loaded)
    return loaded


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


def _store(db: DuckDBPyConnection, batches: list[Batch], markets: Markets, loaded: Loaded) -> None:
    documents = pd.DataFrame([document for batch in batches for document in batch.documents])
    db.execute(
        "DELETE FROM documents WHERE receipt_id IN (SELECT unnest(?))",
        [documents["receipt_id"].tolist()],
    )
    db.execute(
        "DELETE FROM quarantine WHERE document_id IN (SELECT unnest(?))",
        [documents["document_id"].tolist()],
    )
    with_sound_rows: set[int] = set()
    first_reasons: dict[int, str] = {}
    for name, dataset in DATASETS.items():
        if not (tables := [batch.tables[name] for batch in batches if name in batch.tables]):
            continue
        rows = validate(prepare(pa.concat_tables(tables), dataset, markets), dataset)
        loaded.changed |= versions.merge(db, dataset, rows.sound)
        with_sound_rows.update(rows.sound["document_id"].unique())
        if len(rows.impossible):
            quarantined = _for_quarantine(rows.impossible, dataset)
            insert(db, "quarantine", quarantined)
            loaded.quarantined.update((name, check) for check in quarantined["check_name"])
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


def _for_quarantine(rows: pd.DataFrame, dataset: Dataset) -> pd.DataFrame:
    if dataset.has_periods:
        is_numbered = rows["settlement_period"] % 1 == 0
        rows = rows.assign(settlement_period=rows["settlement_period"].where(is_numbered))
    # Through the declared types, so that the text does not depend on the batch's other rows.
    types = pa.schema(dataset.arrow_schema.field(column.name) for column in dataset.columns)
    as_read = pa.Table.from_pandas(rows, types, safe=False)
    times = {
        f.name: as_read[f.name].cast(pa.string()) for f in types if pa.types.is_temporal(f.type)
    }
    records = pa.table({name: times.get(name, as_read[name]) for name in types.names}).to_pylist()
    rows = rows.assign(
        dataset=dataset.name, content=[json.dumps(record, ensure_ascii=False) for record in records]
    )
    return rows.drop_duplicates(["document_id", "row_number", "reason", "content"])
