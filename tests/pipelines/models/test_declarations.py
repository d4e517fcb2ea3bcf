"""What a model says it reads is what it reads, so the lineage made from it can be trusted."""

import shutil
from datetime import date

import duckdb
import pytest

from analytics.support.windows import Window, Years
from pipelines.catalog import DERIVED_TABLES, GRAPH, LOADED_TABLES, REPORT_READS, SUITES
from pipelines.engines.registry import ENGINES
from pipelines.expectations.results import RESULTS, run_and_store
from pipelines.models.build import write
from pipelines.models.graph import is_working
from pipelines.publishing.history_reports import history
from pipelines.publishing.inputs import market_data
from pipelines.sources.parsed import RUN_RANKS
from pipelines.sources.registry import SOURCES
from pipelines.warehouse import schema
from pipelines.workspace import Workspace
from tests.support import downloads, five_more
from tests.support.models import batch_of
from tests.support.product import load, save

MONTHS = [("GB", date(2021, 4, 1)), ("HU", date(2023, 10, 1)), ("FR", date(2023, 1, 1))]
MONTHS += [("BE", date(2023, 2, 1)), ("DK1", date(2025, 10, 1))]
MORE = {"DE": "2024-05", "SE3": "2024-05", "FR": "2025-02", "NL": "2025-02", "PL": "2025-02"}
MONTHS += [(code, date.fromisoformat(f"{month}-01")) for code, month in MORE.items()]


@pytest.fixture(scope="module")
def stored(whole, tmp_path_factory):
    """A copy in memory of a workspace with a little of everything."""
    home = shutil.copytree(whole, tmp_path_factory.mktemp("declared") / "home")
    files = {"be": downloads.ELIA, "dk": downloads.ENERGINET} | five_more.FILES
    load(home, *(save(home, name, text) for name, text in files.items()))
    with duckdb.connect() as db:
        db.execute(f"ATTACH '{home}/warehouse.duckdb' AS stored (READ_ONLY)")
        db.execute("COPY FROM DATABASE stored TO memory; DETACH stored")
        yield db


@pytest.fixture
def db(stored):
    """A connection of its own, which sees no other test's working tables or macros."""
    with stored.cursor() as db:
        yield db


def can_do_without(db, dropped, work):
    db.begin()
    try:
        db.execute("".join(f"DROP TABLE {name};" for name in dropped))
        work()
    except duckdb.CatalogException:
        return False
    finally:
        db.rollback()
    return True


def assert_reads_exactly(db, reads, writes, work):
    tables = {name for (name,) in db.execute("SELECT table_name FROM duckdb_tables()").fetchall()}
    assert can_do_without(db, tables - {*reads, *writes, "_months"}, work)
    assert set(reads) <= tables
    assert [name for name in set(reads) - set(writes) if can_do_without(db, [name], work)] == []


@pytest.mark.parametrize("model", GRAPH.models, ids=lambda model: model.writes[-1])
def test_a_models_declared_inputs_are_the_tables_it_reads(db, model):
    batch = batch_of(db, MONTHS)
    for working in GRAPH.working_models(model):
        write(working, batch)
    assert_reads_exactly(db, model.reads, model.writes, lambda: write(model, batch))


@pytest.mark.parametrize("table", [table for table, suite in SUITES.items() if suite.query])
def test_so_are_a_suites(db, table):
    batch_of(db, MONTHS)
    assert_reads_exactly(
        db, SUITES[table].reads, [RESULTS], lambda: run_and_store(db, SUITES[table])
    )


def test_so_are_the_reports(db, whole):
    settings = Workspace.at(whole).settings
    months = {"GB": "2021-04", "HU": "2023-10", "BE": "2023-02", "DK1": "2025-10", **MORE}

    def read():
        present = {name for (name,) in db.execute("SHOW TABLES").fetchall()}

        def has_its_tables(code):
            return present >= set(ENGINES[settings.markets[code].engine].report_reads)

        for code in sorted(months, key=has_its_tables):  # so that a failure comes soon
            market_data(db, settings, code, Window.parse(months[code]))
        history(db, settings, "GB", Years(2021, 2021))

    assert_reads_exactly(db, REPORT_READS, [], read)


def test_every_input_is_built_before_it_is_read():
    ready = set(LOADED_TABLES)
    for stage in sorted(GRAPH.stages, key=lambda stage: not stage.is_by_month):
        assert stage.inputs <= ready
        ready |= stage.writes
    assert not any(map(is_working, ready))
    others = {"markets", "regimes", "schema_version", *schema.STUDY_TABLES}
    unfilled = set(schema.tables()) - {*LOADED_TABLES, *DERIVED_TABLES} - others
    assert all(name.startswith("internal_") for name in unfilled)


def test_ranks_are_those_that_release_1_stored():
    released = {"energy_charts": 0, "entsoe": 10, "ecb": 20, "mavir": 30, "elexon": 40, "plain": 50}
    assert {name: SOURCES[name].rank for name in released} == released
    runs = ("preliminary", "initial", "settled", "R1", "R2", "R3", "RF", "DF", "own")
    assert [RUN_RANKS[run] for run in runs] == list(range(0, 900, 100))
