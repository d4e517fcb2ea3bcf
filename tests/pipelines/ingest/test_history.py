"""The same documents give the same tables, however and whenever they come."""

import random
import shutil
from datetime import date, datetime

import pytest

from pipelines.models.build import ALL_MONTHS
from tests.support import files
from tests.support.documents import DOCUMENTS
from tests.support.markets import plain_csv
from tests.support.product import imbalance, load, one, query, save, tables


def test_later_run_then_source_then_publication_wins(whole):
    prices = "SELECT short_price_per_mwh, long_price_per_mwh, source FROM periods WHERE "
    assert one(whole, prices + "market = 'GB' AND settlement_period = 1") == (
        1250.25,
        40.5,
        "elexon",
    )
    assert one(whole, prices + "market = 'GB' AND settlement_period = 3") == (10, 10, "elexon")
    assert one(whole, prices + "market = 'HU' AND settlement_period = 1") == (
        50_000,
        51_000,
        "mavir",
    )
    assert one(whole, prices + "market = 'HU' AND settlement_period = 2") == (2, 1, "entsoe")


def test_every_version_stays_and_revisions_say_what_changed_when(whole):
    changes = (
        "SELECT old_value, new_value, revised_utc FROM revisions WHERE market = 'GB' AND"
        " settlement_period = 3 AND quantity = 'short_price_per_mwh' ORDER BY revised_utc"
    )
    assert query(whole, changes) == [(10, 20, datetime(2021, 5, 2)), (20, 10, datetime(2021, 5, 3))]
    assert (
        one(
            whole,
            "SELECT count(short_price_per_mwh) FROM imbalance_versions WHERE source = 'mavir'",
        )
        == 3
    )
    assert one(
        whole,
        "SELECT (SELECT count(*) FROM stack_actions), max(price_per_mwh) FROM"
        " superseded_stack_actions",
    ) == (3, 99)


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_any_order_in_any_steps_equals_all_at_once(home, folder, whole, seed):
    paths = sorted(folder.iterdir())
    random.Random(seed).shuffle(paths)
    for start in range(0, len(paths), 4):
        load(home, *paths[start : start + 4])
    assert tables(home) == tables(whole)


def test_running_twice_leaves_the_file_untouched(home, folder, whole):
    sound = [path for path in folder.iterdir() if path.name != "impossible.json"]
    shutil.copytree(whole, home)
    before = (home / "warehouse.duckdb").stat()
    assert load(home, *sound).loaded_count == len(sound)
    after = (home / "warehouse.duckdb").stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_copies_of_a_file_add_no_rows(home, folder, whole, tmp_path):
    shutil.copytree(whole, home)
    load(
        home,
        shutil.copytree(folder, tmp_path / "copies"),
        save(tmp_path, "again.json", DOCUMENTS["restack.json"]),
        save(tmp_path, "bad.json", DOCUMENTS["impossible.json"]),
    )
    about_documents = dict.fromkeys(("documents", "internal_expectation_results"))
    assert tables(home) | about_documents == tables(whole) | about_documents


@pytest.mark.parametrize("damage", [pytest.param(b"", marks=pytest.mark.long), b"not a database"])
def test_rebuild_equals_the_original(home, folder, whole, damage):
    shutil.copytree(whole, home)
    (home / "warehouse.duckdb").write_bytes(damage)
    assert "imbalance rebuild" in imbalance(home, "status", status=1).err
    load(home, is_rebuild=True)
    assert tables(home) == tables(whole)


@pytest.mark.long
def test_two_dask_workers_give_the_same_tables(home, folder, whole):
    imbalance(home, "import", folder, "--dask", "2")
    assert tables(home) == tables(whole)


def test_only_what_changed_is_recomputed(home, whole, tmp_path):
    shutil.copytree(whole, home)
    same_again = files.ECB_RATES + "\n"
    # Only the time at which they were last published is new.
    assert set(load(home, save(tmp_path, "rates.csv", same_again, 2025)).changes) == {
        "rate_versions"
    }
    corrected = save(
        tmp_path, "fix.csv", plain_csv(first="2023-02-01", last="2023-02-01", short_price=500), 2025
    )
    changes = load(home, corrected).changes
    assert set().union(*changes.values()) == {("FR", date(2023, 2, 1)), ("FR", ALL_MONTHS)}
    assert not {"recomputed_prices", "stack_steps", "activations"} & set(changes)
    assert one(home, "SELECT max(short_price_per_mwh) FROM periods WHERE market = 'FR'") == 500


def test_changed_settings_recompute_and_a_new_market_rescues_its_file(home, tmp_path):
    known, unknown = (
        save(tmp_path, f"{code}.csv", plain_csv(code, last="2023-01-02")) for code in ("FR", "XX")
    )
    assert "'XX' under 'market' is not a market" in load(home, known, unknown).failures[0]
    cost = "SELECT supplier_cost_per_mwh FROM monthly_metrics WHERE market = 'FR'"
    before = one(home, cost)
    save(
        home,
        "imbalance.toml",
        '[economics]\nforecast_error = 0.1\n[markets.XX]\nname = "Elsewhere"\ntime_zone ='
        ' "Europe/Paris"\n',
    )
    assert load(home, unknown).failures == []
    assert one(home, cost) == pytest.approx(2 * before)
    assert one(
        home, "SELECT count(*), (SELECT count(*) FROM quarantine) FROM periods WHERE market = 'XX'"
    ) == (48, 0)
