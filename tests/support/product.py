"""Running the product and reading what it made."""

import io
import os
import time
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, partial
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pyarrow as pa

from pipelines.catalog import DATASETS
from pipelines.cli.main import main
from pipelines.ingest.archive import open_archive
from pipelines.ingest.files import archive_files
from pipelines.ingest.parsing import read
from pipelines.ingest.placing import place
from pipelines.ingest.probe import can_load
from pipelines.reading.document import Document
from pipelines.reading.options import Options
from pipelines.settings import read_settings
from pipelines.steps.update import update
from pipelines.support.workers import Workers
from pipelines.warehouse import schema
from pipelines.workspace import Workspace

MARKETS = read_settings(Path("no settings")).markets
_NUMBERS = count()


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def errors(self):
        return [line for line in self.err.splitlines() if line.startswith("Error")]


def imbalance(home, *arguments, status=0):
    """The command, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main(["--home", str(home), *map(str, arguments)])
        except SystemExit as stop:
            result = Result(stop.code, out.getvalue(), err.getvalue())
    assert status is None or result.status == status, result
    return result


def leave_charts_blank(monkeypatch):
    blank = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="9"/>'
    monkeypatch.setattr("reports.render._svg", lambda *_: blank)


def set_clock(monkeypatch, moment):
    """The product's clock runs on from this time in UTC."""
    offset = datetime.fromisoformat(moment).replace(tzinfo=UTC).timestamp() - time.monotonic()
    monkeypatch.setattr("pipelines.local_time._seconds_now", lambda: offset + time.monotonic())


def load(home, *paths, is_rebuild=False, **given):
    """What `imbalance import` does, without the seconds that Dagster's bookkeeping takes."""
    workspace = Workspace.at(home)
    workspace.create()
    with open_archive(workspace.archive) as archive:
        archived = archive_files(
            archive,
            list(paths),
            Options(**given),
            partial(can_load, workspace.settings.markets, DATASETS),
        )
    updated = update(workspace, archived, Workers(), is_rebuild=is_rebuild)
    notices = archived.notices + updated.notices
    return SimpleNamespace(
        warnings=list(notices.warnings),
        failures=list(notices.failures),
        loaded_count=updated.fates.loaded_count,
        changes=updated.changes,
    )


def save(folder, name, content, year=2024):
    """A file, last changed at the start of a year."""
    path = Path(folder) / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    os.utime(path, (datetime(year, 1, 1, tzinfo=UTC).timestamp(),) * 2)
    return path


@cache
def _duckdb():
    return duckdb.connect(config={"threads": 1})


@contextmanager
def attached(path, options=""):
    """A connection to one database. Attaching it is six times as quick as starting DuckDB."""
    name = f"attached_{next(_NUMBERS)}"
    with _duckdb().cursor() as db:
        db.execute(f"ATTACH $${path}$$ AS {name} {options}; USE {name}")
        try:
            yield db
        finally:
            db.execute(f"USE memory; DETACH {name}")


def query(home, sql):
    with attached(Path(home) / "warehouse.duckdb", "(READ_ONLY)") as db:
        return db.execute(sql).fetchall()


def one(home, sql):
    (row,) = query(home, sql)
    return row if len(row) > 1 else row[0]


def tables(home):
    """Every table's rows, less what only says when and from where a document came."""
    arrival = "'receipt_id', 'origin', 'received_utc', 'first_published_utc', 'last_published_utc'"
    with attached(Path(home) / "warehouse.duckdb", "(READ_ONLY)") as db:
        return {
            name: db.execute(
                f"SELECT COLUMNS(lambda c: c NOT IN ({arrival})) FROM {name} ORDER BY ALL"
            ).fetchall()
            for name in schema.tables().keys() - {"internal_digests"}  # which cover those too
        }


def reading(content, origin="file", **given):
    body = content if isinstance(content, bytes) else content.encode()
    return read(Document(origin, body, Options(**given)), MARKETS, DATASETS, datetime(2024, 1, 1))


def parsed(content, dataset="imbalance_versions", origin="file", **given):
    """A document's rows for one table, placed on the calendar."""
    result = reading(content, origin, **given)
    assert result.status == "loaded", result.note
    rows = pa.concat_tables(table for name, table in result.tables if name == dataset)
    return place(rows, DATASETS[dataset], MARKETS)


def refusal(content, origin="file", **given):
    result = reading(content, origin, **given)
    assert result.status == "failed", result
    return result.note
