"""Readers, other writers and other releases."""

import hashlib
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

from pipelines.support import locks
from pipelines.warehouse import schema
from tests.support import files
from tests.support.product import imbalance, load, one, save, tables

ANALYST = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read")
if sys.argv[2] == "write":
    db.execute("CREATE TABLE notes AS SELECT 1")
for line in sys.stdin:
    print(db.execute("SELECT count(*) FROM periods").fetchone()[0], flush=True)
"""


@pytest.fixture
def loaded(home, small):
    return shutil.copytree(small, home)


@pytest.mark.parametrize("mode", ["read", "write"])
@pytest.mark.usefixtures("prices_only")
def test_an_open_reader_blocks_nothing_and_keeps_its_view(loaded, tmp_path, mode):
    command = [sys.executable, "-c", ANALYST, loaded / "warehouse.duckdb", mode]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as analyst:

        def count():
            print(file=analyst.stdin, flush=True)
            return int(analyst.stdout.readline())

        assert count() == 2
        assert (
            imbalance(loaded, "sql", "SELECT count(*) AS n FROM periods", "--format", "csv").out
            == "n\n2\n"
        )
        assert load(loaded, save(tmp_path, "more.csv", files.PORTAL_PRICES)).failures == []
        assert count() == 2
        assert one(loaded, "SELECT count(*) FROM periods") == 5
    assert one(loaded, "SELECT count(*) FROM periods") == 5


@pytest.mark.long
def test_two_writers_queue_and_lose_nothing(loaded, tmp_path):
    paths = save(tmp_path, "a.csv", files.PORTAL_PRICES), save(tmp_path, "b.xml", files.BMREPORTS)
    commands = [
        [sys.executable, "-m", "pipelines", "--home", loaded, "import", path] for path in paths
    ]
    with locks.taking_turns(loaded, "warehouse"):
        writers = [
            subprocess.Popen(command, stderr=subprocess.PIPE, text=True) for command in commands
        ]
        assert all("waiting for it to finish" in writer.stderr.readline() for writer in writers)
    assert [(writer.communicate(), writer.returncode)[1] for writer in writers] == [0, 0]
    assert one(loaded, "SELECT count(*) FROM periods") == 6


def test_a_writer_that_waits_too_long_is_told(loaded, monkeypatch):
    monkeypatch.setattr(locks, "LOCK_WAIT_SECONDS", 0.05)
    with locks.taking_turns(loaded, "warehouse"), ThreadPoolExecutor() as other:
        assert "Another process has been writing" in str(other.submit(load, loaded).exception())


@pytest.mark.usefixtures("prices_only")
def test_published_file_stands_alone(home, tmp_path, commented):
    load(home, save(tmp_path, "plain.csv", files.PLAIN))
    config = {"autoload_known_extensions": False, "enable_external_access": False}
    with duckdb.connect(home / "warehouse.duckdb", read_only=True, config=config) as db:
        assert {name for (name,) in db.execute("SHOW TABLES").fetchall()} == set(schema.tables())
        assert (
            db.execute("FROM duckdb_columns() WHERE NOT internal AND comment IS NULL").fetchall()
            == []
        )


def contents(folder):
    return {
        path: hashlib.sha256(path.read_bytes()).digest()
        for path in folder.rglob("*")
        if path.is_file()
    }


@pytest.mark.parametrize("command", ["status", "rebuild", "run", "import", "serve"])
def test_workspace_from_a_newer_release_is_refused_untouched(loaded, command):
    with duckdb.connect(loaded / "warehouse.duckdb") as db:
        db.execute("UPDATE schema_version SET version = version + 1")
    before = contents(loaded)
    extra = {"import": [loaded / "plain.csv"], "serve": ["--port", 38_417]}.get(command, [])
    assert "newer release" in imbalance(loaded, command, *extra, status=1).err
    assert contents(loaded) == before


def test_migrations_run_in_order_and_a_failed_one_changes_nothing(loaded, tmp_path, monkeypatch):
    now = schema.current_version()
    steps = {
        now + 1: save(tmp_path, "add.sql", "ALTER TABLE periods ADD COLUMN note VARCHAR"),
        now + 2: save(tmp_path, "fill.sql", "UPDATE periods SET note = no_such_column"),
    }
    monkeypatch.setattr(schema, "migrations", lambda: steps)
    before = tables(loaded)
    assert "could not be upgraded" in imbalance(loaded, "status", status=1).err
    assert tables(loaded) == before
    steps[now + 2].write_text("UPDATE periods SET note = market")
    assert (
        imbalance(loaded, "sql", "SELECT DISTINCT note FROM periods", "--format", "csv").out
        == "note\nFR\n"
    )
    assert one(loaded, "FROM schema_version") == now + 2
