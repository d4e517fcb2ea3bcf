"""An operator who knows Dagster, and not this project, can trust what its UI shows."""

import shutil
import time
from datetime import UTC, datetime

import dagster as dg
import duckdb
import pytest

from pipelines.defs.event_log import open_instance
from pipelines.defs.history import prune
from pipelines.defs.project import definitions
from pipelines.settings import Refresh
from tests.support import files, publishers
from tests.support.history import fetched_months, instance_of, last_run, red_checks
from tests.support.markets import plain_csv
from tests.support.product import imbalance, one, save, set_clock, tables
from tests.support.server import Answer

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


@pytest.fixture(scope="module")
def defs():
    return definitions(Refresh())


@pytest.fixture
def launch(defs, home, monkeypatch):
    """Start a job as the UI does: on the workspace in the environment, with no plan."""
    monkeypatch.setenv("IMBALANCE_HOME", str(home))

    def start(job, *assets, **options):
        return defs.resolve_job_def(job).execute_in_process(
            QUIET, asset_selection=list(map(dg.AssetKey, assets)) or None, **options
        )

    return start


def damage(home, statement):
    with duckdb.connect(home / "warehouse.duckdb") as db:
        db.execute(statement)


def test_only_sources_have_partitions_and_every_table_describes_itself(defs):
    dg.Definitions.validate_loadable(defs)
    specs = {spec.key.path[0]: spec for spec in defs.resolve_all_asset_specs()}
    partitioned = {name for name, spec in specs.items() if spec.partitions_def}
    assert partitioned == {"elexon", "mavir", "entsoe", "energy_charts", "elia", "energinet"} | {
        "netztransparenz",
        "rte",
        "tennet",
        "esett",
        "pse",
    }
    for spec in (spec for spec in specs.values() if "duckdb" in spec.kinds):
        columns = spec.metadata["dagster/column_schema"].columns
        assert all([spec.description, spec.code_version, *(c.description for c in columns)])

    def inputs(name):
        return {dep.asset_key.path[0] for dep in specs[name].deps}

    assert "quarantine" in inputs("recomputed_prices")
    assert "screens" not in inputs("reports")
    assert inputs("regime_metrics") == {"periods"}
    assert inputs("raw_archive") >= {"elexon", "ecb", "imported_files"}


def test_the_names_of_release_1_remain(defs):
    assets = """raw_archive reports documents quarantine revisions imbalance_versions
        reference_versions activation_versions energy_price_versions rate_versions stack_actions
        superseded_stack_actions reference_prices periods activations stack_steps stack_summaries
        activation_summaries recomputed_prices regulation reconciliation coverage monthly_metrics
        hourly_metrics regime_metrics euro_metrics screens screened_periods generator_metrics
        regime_generator_metrics"""
    assert set(assets.split()) <= {key.path[0] for key in defs.resolve_all_asset_keys()}
    names = {each.name for each in (*defs.jobs, *defs.schedules, *defs.sensors)}
    assert names >= {"run", "load", "rebuild", "nightly_refresh", "inbox", "failure_alert"}


@pytest.mark.usefixtures("recorded")
@pytest.mark.long
def test_an_import_names_its_months_and_checks_stay_red_while_the_cause_is_stored(home, tmp_path):
    save(tmp_path, "in/gb.dat", files.zipped(inner=files.PORTAL_PRICES + "15/04/2021,51,1,1,1\n"))
    save(tmp_path, "in/fr.csv", plain_csv(first="2023-01-31", last="2023-02-01"))
    save(tmp_path, "in/notes.txt", "Remember the milk")
    result = imbalance(home, "import", tmp_path / "in")
    assert "notes.txt was skipped" in result.err
    assert "gb.dat/inner: 1 row went to the quarantine table, the first being row 5" in result.err
    run = last_run(home)
    assert run.materialised["periods"] == {
        "changed": "FR 2023-01 to 2023-02; GB 2021-04",
        "dagster/row_count": 51,
    }
    assert run.materialised["activations"]["changed"] == "nothing"
    assert fetched_months(home, "elexon") == []
    red = red_checks(home)
    assert set(red) == {
        "imbalance_versions.no_quarantined_rows",
        "rule_breaks.rules_fit",  # the GB file has two prices in 2021
    }

    # A corrupt workbook fails the run, materialises no figures, and turns no check green.
    save(tmp_path, "bad/cut.xlsx", files.best_view()[:900])
    save(tmp_path, "bad/renamed.xml", files.BMREPORTS.replace("SBP", "BUY"))
    result = imbalance(home, "import", tmp_path / "bad", status=1)
    run = last_run(home)
    assert not run.is_success
    assert "cut.xlsx was not loaded: it is a damaged" in run.failures["sources.imported_files"]
    assert "the field 'SBP' is missing" in run.failures["warehouse.check_tables"]
    assert len(result.errors) == 2
    assert set(run.materialised) == {"imported_files", "raw_archive", "documents"}
    assert red_checks(home).items() > red.items()

    # Each check goes green when its own cause is mended, and only then.
    imbalance(home, "import", save(tmp_path, "in/gb.dat", files.zipped(inner=files.PORTAL_PRICES)))
    assert set(red_checks(home)) == {"rule_breaks.rules_fit", "documents.loaded"}


@pytest.mark.usefixtures("recorded")
def test_a_source_fails_alone_and_the_others_are_published(home, publisher):
    for name in ("mavir", "energy_charts", "ecb"):
        publisher(name)
    month = ("--from", "2023-10-01", "--to", "2023-10-31")
    result = imbalance(home, "run", "--market", "hu", "--market", "ES", *month, status=1)
    (error,) = result.errors
    assert "transparency@entsoe.eu" in error
    assert "HU-2023-10.pdf" in result.out
    assert one(
        home,
        "SELECT count(*), min(reference_price_per_mwh), bool_and(is_match) FROM periods JOIN"
        " reconciliation USING (start_utc)",
    ) == (100, 40_000, True)
    run = last_run(home)
    assert (run.is_success, list(run.failures)) == (False, ["sources.entsoe"])
    assert "ENTSO-E needs a token" in run.failures["sources.entsoe"]
    assert {"mavir", "energy_charts", "ecb", "periods", "reports"} <= set(run.materialised)
    assert not {"entsoe", "elexon"} & set(run.materialised)
    assert (fetched_months(home, "mavir"), fetched_months(home, "entsoe")) == (["2023-10"], [])


@pytest.mark.usefixtures("recorded")
def test_a_month_is_fetched_only_if_all_its_days_were_asked_for_and_answered(home, publisher):
    publisher("elexon").answer = lambda asked: (
        Answer("", 404) if "prices/2021-03-05" in asked.path else Answer(files.insights("X", []))
    )
    imbalance(home, "run", "--from", "2021-01-31", "--to", "2021-03-31", "--no-stacks", status=1)
    assert fetched_months(home, "elexon") == ["2021-02"]


def test_rebuild_rebuilds_with_its_default_config(home, small, launch):
    shutil.copytree(small, home)
    expected = tables(home)
    damage(home, "UPDATE imbalance_versions SET short_price_per_mwh = 0; DELETE FROM periods")
    assert launch("rebuild").success
    assert tables(home) == expected


@pytest.mark.long
def test_run_takes_a_partition_or_else_last_month(home, publisher, launch, monkeypatch):
    server = publisher("elexon")
    server.answer = lambda asked: (
        publishers.elexon(asked) if asked.path.endswith("-05") else Answer(files.insights("X", []))
    )
    config = QUIET | {"resources": {"plan": {"config": {"stacks": False}}}}
    monkeypatch.setitem(QUIET, "resources", config["resources"])
    set_clock(monkeypatch, "2021-05-20 12:00")
    assert launch("load", partition_key="2021-02-01").success
    assert not list(home.glob("reports/GB"))
    assert launch("run").success
    assert one(
        home, "SELECT list(DISTINCT month(start_utc) ORDER BY month(start_utc)) FROM periods"
    ) == [2, 4]
    assert [path.name for path in home.glob("reports/GB/*")] == ["2021-04"]


@pytest.mark.parametrize(
    ("table", "statement", "also"),
    [
        ("monthly_metrics", "UPDATE monthly_metrics SET short_share = 0.1", set()),
        (
            "periods",
            "DELETE FROM periods; DELETE FROM coverage;"
            " DELETE FROM internal_digests WHERE name = 'coverage'",
            {"coverage"},
        ),
        pytest.param(
            "imbalance_versions", "DELETE FROM imbalance_versions", None, marks=pytest.mark.long
        ),
    ],
)
def test_any_table_can_be_picked_and_built_again(home, small, launch, table, statement, also):
    shutil.copytree(small, home)
    expected = tables(home)
    damage(home, statement)
    events = launch("run", table).get_asset_materialization_events()
    assert tables(home) == expected
    changed = {e.asset_key.path[0]: e.materialization.metadata["changed"].value for e in events}
    assert changed[table] == "FR 2023-10"
    assert also is None or set(changed) == {table} | also


@pytest.mark.usefixtures("recorded")
def test_old_runs_are_pruned_but_no_month_is_forgotten(home, monkeypatch):
    @dg.op(config_schema=str)
    def fetch(context):
        context.log_event(dg.AssetMaterialization("elexon", partition=context.op_config))

    @dg.job
    def job():
        fetch()

    (home / "dagster").mkdir(parents=True)
    save(home, "dagster/dagster.yaml", "telemetry: {enabled: false}")
    with open_instance(home / "dagster") as instance:
        january, _, february = (
            job.execute_in_process(QUIET | {"ops": {"fetch": {"config": month}}}, instance).run_id
            for month in ("2021-01-01", "2021-02-01", "2021-02-01")
        )
    with instance_of(home) as instance:
        for age_days, count in ((89, 3), (91, 2)):
            later = datetime.fromtimestamp(time.time() + age_days * 86_400, UTC)
            set_clock(monkeypatch, f"{later:%Y-%m-%d %H:%M}")
            prune(instance)
            assert len(instance.get_runs()) == count
    kept = {path.stem for path in home.glob("dagster/history/runs/*.db")}
    assert kept == {january, february, "index"}
    assert fetched_months(home, "elexon") == ["2021-01", "2021-02"]


def test_the_schedule_asks_for_the_followed_months_of_the_sources_in_use(defs, home, monkeypatch):
    monkeypatch.setenv("IMBALANCE_HOME", str(home))
    save(home, "imbalance.toml", '[refresh]\nmarkets = ["HU"]\nfirst_date = 2023-11-20')
    set_clock(monkeypatch, "2024-02-10 04:30")
    with (
        dg.instance_for_test() as instance,
        dg.build_schedule_context(instance, repository_def=defs.get_repository_def()) as context,
    ):
        (run,) = defs.resolve_schedule_def("nightly_refresh").evaluate_tick(context).run_requests
    sources = {key.path[0] for key in run.asset_selection} & set(publishers.ANSWERS)
    assert sources == {"mavir", "energy_charts", "ecb"}
    assert [run.tags[f"dagster/asset_partition_range_{end}"] for end in ("start", "end")] == [
        "2023-11-01",
        "2024-02-01",
    ]
