"""Opening the warehouse. Writers change a private copy and publish it by one atomic replace."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from pipelines.errors import UserError
from pipelines.support.locks import taking_turns
from pipelines.warehouse import schema

_DRAFT_SETTINGS = {
    "memory_limit": "1GB",  # beyond this it spills to disk
    "threads": str(min(os.cpu_count() or 1, 4)),  # each needs its share of that memory
    "storage_compatibility_version": "v1.2.0",  # so that older DuckDB clients can read the file
    "fsync_mode": "NONE",  # a draft does not outlive a crash, and is synced when it is published
}


class DamagedWarehouseError(UserError):
    pass


@contextmanager
def reading(file: Path) -> Iterator[DuckDBPyConnection]:
    """The published warehouse, read-only, migrated first if it is from an older release."""
    if not file.exists():
        raise UserError(
            f"There is no warehouse in {file.parent} yet: load data with `imbalance run` or "
            "`imbalance import`, or name another workspace with --home."
        )
    with _published(file) as (db, version):
        if version == schema.current_version():
            yield db
            return
    with draft(file):
        pass
    with _published(file) as (db, _):
        yield db


def refuse_if_newer(file: Path) -> None:
    """Call this before changing anything in a workspace."""
    if file.exists():
        with _published(file):
            pass


def is_simulated(db: DuckDBPyConnection) -> bool:
    """One simulated document labels every page: better too many labels than one too few."""
    return bool(db.execute("FROM documents WHERE is_simulated LIMIT 1").fetchall())


@contextmanager
def draft(file: Path, *, is_empty: bool = False) -> Iterator[DuckDBPyConnection]:
    """A copy to change. It is published if the block ends without an error, or else dropped."""
    folder = file.parent / ".draft"
    path = folder / file.name
    with taking_turns(file.parent, "warehouse"):
        shutil.rmtree(folder, ignore_errors=True)
        try:
            folder.mkdir(parents=True)
            is_new = is_empty or not file.exists()
            if not is_new:
                shutil.copyfile(file, path)
            with closing(duckdb.connect(path, config=dict(_DRAFT_SETTINGS))) as db:
                db.execute("SET enable_progress_bar = false")
                (schema.create if is_new else schema.migrate)(db)
                yield db
                db.execute("CHECKPOINT")
            _publish(path, file)
        except (
            OSError,
            duckdb.IOException,
            duckdb.FatalException,
            duckdb.TransactionException,
        ) as error:
            cause = str(error).splitlines()[0]
            raise UserError(
                f"The warehouse could not be written, and is as it was: {cause}"
            ) from None
        finally:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def streaming(db: DuckDBPyConnection) -> Iterator[None]:
    """For work that reads each block once. DuckDB would cache them all, up to its limit."""
    db.execute("SET memory_limit = '300MB'")
    yield
    db.execute(f"SET memory_limit = '{_DRAFT_SETTINGS['memory_limit']}'")


def release_memory(db: DuckDBPyConnection) -> None:
    """DuckDB and Arrow keep what they have finished with, so a long build would only ever grow."""
    import pyarrow as pa

    with streaming(db):
        pa.default_memory_pool().release_unused()


def _publish(path: Path, published: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())
    # A log left by someone who opened the old file for writing must not be replayed on the new.
    log = published.with_name(f"{published.name}.wal")
    if log.exists():
        log.replace(log.with_suffix(".wal.replaced"))
    path.replace(published)


@contextmanager
def _published(path: Path) -> Iterator[tuple[DuckDBPyConnection, int]]:
    """The open file and its version. One that is damaged or too new raises."""

    def connect(file: Path) -> DuckDBPyConnection:
        return duckdb.connect(file, read_only=True, config={"enable_external_access": "false"})

    with ExitStack() as stack:
        try:
            db = connect(path)
        except duckdb.Error:
            # DuckDB admits no one while an analyst has the file open for writing.
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / path.name
            try:
                db = connect(shutil.copyfile(path, copy))
            except duckdb.Error as error:
                raise _damaged(path, error) from None
        with closing(db):
            db.execute("SET enable_progress_bar = false")
            try:
                version = schema.version_of(db)
            except duckdb.Error as error:
                raise _damaged(path, error) from None
            yield db, version


def _damaged(path: Path, error: Exception) -> DamagedWarehouseError:
    return DamagedWarehouseError(
        f"{path} cannot be read ({str(error).splitlines()[0]}); `imbalance rebuild` makes it "
        "again from the archive."
    )
