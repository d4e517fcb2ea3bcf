"""A workspace that an earlier release wrote, with that release's own code, opens whole."""

import io
import os
import shutil
import subprocess
import tarfile
from contextlib import ExitStack
from functools import cache

import dagster as dg
import duckdb
import pytest

from pipelines.steps.publish import publish
from pipelines.warehouse import schema
from pipelines.workspace import Workspace
from tests.support import downloads, files, publishers
from tests.support.markets import plain_csv
from tests.support.other_code import running
from tests.support.product import imbalance, load, query, save, tables
from tests.support.real_data import ROOT
from tests.support.server import serving

pytestmark = pytest.mark.long
RELEASES = {"1": "a767b46", "2": "e9386b9"}
FILES = {
    "portal.csv": files.PORTAL_PRICES.splitlines()[0]
    + "\n13/04/2021,1,40,40,-5\n15/04/2021,51,1,1,1\n",
    "rates.csv": files.ECB_RATES,
    "plain.csv": files.PLAIN.replace("FR,", "PT,"),
    "notes.txt": "Remember the milk",
} | {
    f"{side}.xlsx": files.mavir(side, [("2023-10-13", "00:00 00:15", 1000, 50_000, 50, -1000)])
    for side in ("Poz", "Neg")
}
ONLY_RELEASE_1 = pytest.mark.parametrize("release", ["1"])
STUDIES = ("scenario_results", "scenario_prices")


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    """Starts a release, once. Gives the way to run its commands, and a workspace that it wrote."""
    with ExitStack() as stack:

        @cache
        def start(name):
            folder = tmp_path_factory.mktemp(f"release-{name}-")
            extract(RELEASES[name], folder / "code")
            run = stack.enter_context(running(folder / "code"))
            return run, write_workspace(run, folder)

        yield start


def extract(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode and not os.environ.get("CI"):
        pytest.skip("the release's commit is not in this copy of the repository")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as code:
        code.extractall(folder, filter="data")


def write_workspace(run, folder):
    """Imported files, a fetched day with its edition, a stored scenario, and their two runs."""
    for name, content in FILES.items():
        save(folder / "in", name, content)
    with serving(publishers.elexon) as server:
        run(
            folder / "home",
            ["import", folder / "in"],
            ["run", "--from", "2021-04-20", "--to", "2021-04-20"],
            ["scenario", "--period", "2021-04-20", "--price", "average", "--scheme", "p78"],
            IMBALANCE_ELEXON_URL=server.url,
        )
    return folder / "home"


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


@pytest.fixture
def run_release(releases, release):
    return releases(release)[0]


@pytest.fixture
def written(releases, release):
    return releases(release)[1]


@pytest.fixture
def old(written, home):
    return shutil.copytree(written, home)


def rows_as_released(home, written):
    """The rows of each documented table of the release, in the columns that it had."""
    columns = query(
        written,
        "SELECT table_name, string_agg(column_name, ', ') FROM information_schema.columns WHERE"
        " table_name NOT SIMILAR TO 'internal_.*|schema_version' AND column_name <> 'fingerprint'"
        " GROUP BY ALL",
    )
    with duckdb.connect(home / "warehouse.duckdb", read_only=True) as db:
        return {
            table: db.execute(f"SELECT {names} FROM {table} ORDER BY ALL").fetchall()
            for table, names in columns
        }


def editions(home):
    return {path.relative_to(home): path.read_bytes() for path in home.glob("reports/*/*/*/*")}


def test_opening_migrates_it_and_keeps_every_row(old, written, tmp_path, commented):
    before = rows_as_released(written, written)
    assert all(before[name] for name in (*STUDIES, "quarantine", "stack_steps", "activations"))
    assert query(old, "FROM schema_version") < [(schema.current_version(),)]

    assert "a match" in imbalance(old, "explain", "GB", "2021-04-20", "1").out
    assert query(old, "FROM schema_version") == [(schema.current_version(),)]
    assert rows_as_released(old, written) == before
    sides = "SELECT start_utc, system_direction, direction_basis, party_imbalance_mwh FROM periods"
    migrated = query(old, f"{sides} ORDER BY ALL")
    load(old)
    assert query(old, f"{sides} ORDER BY ALL") == migrated

    load(tmp_path / "new", save(tmp_path, "plain.csv", files.PLAIN))
    layout = (
        "SELECT table_name, column_name, data_type, is_nullable, column_comment FROM"
        " information_schema.columns ORDER BY ALL"
    )
    assert query(old, layout) == query(tmp_path / "new", layout)
    assert list(schema.migrations()) == list(range(2, schema.current_version() + 1))


@pytest.mark.usefixtures("validated", "recorded")
def test_the_next_run_keeps_its_figures_scenarios_editions_and_history(old, written, publisher):
    server = publisher("elexon")
    imbalance(old, "run", "--from", "2021-04-20", "--to", "2021-04-20")
    # Only samples of the stacks that were empty are asked for again.
    paths = {asked.path for asked in server.asked} - {"/reference/bmunits/all"}
    assert {path.rpartition("/")[2] for path in paths} <= {"2", "25", "48"}
    now, then = rows_as_released(old, written), rows_as_released(written, written)
    del now["documents"][len(then["documents"]) :]  # release 1 did not fetch the list of units
    for rows in (now, then):
        rows["documents"] = [  # a later release may add to the reason for a refusal
            [str(cell).partition("imported: ")[0].removesuffix("imported") for cell in row]
            for row in rows["documents"]
        ]
        for table in (name for name in rows if name.endswith("_metrics")):
            # Hungary's lean is corrected, to count what was netted abroad.
            rows[table] = [row for row in rows[table] if row[0] != "HU"]
        del rows["regimes"]  # a later release may know of more
        rows["quarantine"] = [row[:-1] for row in rows["quarantine"]]  # its JSON may have more keys
    assert now == then
    assert editions(old) == editions(written)  # the upgrade reissued none
    assert "GB/2021-04/edition-1/GB-2021-04.pdf" in (old / "reports/index.html").read_text()
    assert "1 of" in (old / "reports/data-docs/index.html").read_text()

    with dg.DagsterInstance.from_config(str(old / "dagster")) as instance:
        runs = instance.get_runs()
        assert [(run.job_name, run.is_success) for run in runs] == [
            ("run", True),
            ("run", True),
            ("load", True),
        ]
        assert all(instance.all_logs(run.run_id) for run in runs)
        assert len(instance.fetch_materializations(dg.AssetKey("periods"), 9).records) == 3

    assert publish(Workspace.at(old), [], is_refresh=True).files == ()

    upgraded = tables(old)
    load(old, is_rebuild=True)
    assert tables(old) == upgraded


@ONLY_RELEASE_1
def test_the_next_load_corrects_what_the_release_got_wrong(tmp_path, run_release):
    """One row in euros took its month's currency, and with it every other price."""
    home, header = tmp_path / "home", files.PLAIN.splitlines()[0]
    euros = save(tmp_path, "euros.csv", f"{header}\nGB,2021-04-13 00:30,30,EUR,70,60,,")
    paths = (
        euros,
        save(tmp_path, "gb.csv", files.PORTAL_PRICES),
        save(tmp_path, "fr.csv", files.PLAIN),
    )
    run_release(home, ["import", *paths])
    summary = "SELECT currency, priced_period_count FROM monthly_metrics WHERE market = 'GB'"
    assert query(home, summary) == [("EUR", 1)]
    load(home)
    assert query(home, summary) == [("GBP", 3)]
    assert query(home, "SELECT count(*) FROM documents WHERE status = 'loaded'") == [(3,)]


@ONLY_RELEASE_1
def test_rebuild_reads_what_the_release_did_not_recognise(tmp_path, run_release):
    home = tmp_path / "home"
    save(tmp_path / "in", "smard.csv", downloads.SMARD_ENGLISH)
    save(tmp_path / "in", "plain.csv", files.PLAIN)
    run_release(home, ["import", tmp_path / "in"])
    assert query(home, "SELECT status FROM documents") == [("loaded",), ("unrecognised",)]
    imbalance(home, "rebuild")
    assert query(home, "SELECT count(*) FROM reference_prices WHERE source = 'smard'") == [(9,)]


_HEADER, _ROW = files.PLAIN.splitlines()[0], "2023-07-13 00:00,60,EUR,90,80,,3"
_NOTES = ",".join(f"note {number}" for number in range(2100))


@pytest.mark.parametrize(
    ("release", "content", "settings"),
    [
        ("1", f"{_HEADER}\nFR,2023-07-13 00:00 CET,60,EUR,90,80,,3\n", ""),
        ("2", f"{_HEADER},{_NOTES}\nFR,{_ROW},{_NOTES}x\n", ""),
        ("2", f"{_HEADER}\nPortugal,{_ROW}\n", '[markets.PT]\nname = "Iberia"'),
    ],
    ids=["CET in July", "too many columns", "a renamed market"],
)
@pytest.mark.usefixtures("prices_only")
def test_rows_stay_when_a_later_reader_is_stricter(tmp_path, run_release, content, settings):
    home, file = tmp_path / "home", save(tmp_path, "old.csv", content)
    run_release(home, ["import", file])
    figures = "SELECT market, start_utc, short_price_per_mwh, system_imbalance_mwh FROM periods"
    before = query(home, f"{figures} ORDER BY ALL")
    assert len(before) == 1
    save(home, "imbalance.toml", settings)
    result = imbalance(home, "import", save(tmp_path, "rates.csv", files.ECB_RATES))
    assert "old.csv: 1 of its rows can no longer be read" in result.err
    assert query(home, f"{figures} ORDER BY ALL") == before
    (home / "warehouse.duckdb").unlink()
    imbalance(home, "rebuild")
    assert query(home, f"{figures} ORDER BY ALL") == before


@pytest.mark.parametrize("release", ["2"])
def test_an_upgrade_reissues_only_the_editions_whose_figures_it_corrects(
    old, run_release, tmp_path
):
    run_release(
        old,
        ["import", save(tmp_path, "fr.csv", plain_csv(first="2023-10-01", last="2023-10-31"))],
        ["report", "--market", "HU", "--period", "2023-10"],
        ["report", "--market", "FR", "--period", "2023-10"],
        ["report", "--market", "FR", "--period", "2023..2023"],
        ["compare", "--period", "2023-10", "--market", "FR", "--market", "PT"],
    )
    load(old)
    reissued = publish(Workspace.at(old), [], is_refresh=True).files
    assert [file.name for file in reissued] == ["HU-2023-10.html", "HU-2023-10.pdf"]
