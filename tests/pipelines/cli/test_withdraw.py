"""A mistake can be taken back, and a file that does not win says so."""

import shutil

import pytest

from pipelines.ingest import load as loading
from tests.support import files
from tests.support.product import imbalance, load, one, query, save, tables

PRICE = "SELECT short_price_per_mwh FROM periods WHERE settlement_period = 1"
WRONG = "SIMULATED DATA\n" + files.PLAIN.replace("1250.5", "999")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    load(folder / "home", save(folder, "right.csv", files.PLAIN))
    return folder


@pytest.fixture
def loaded(home, original):
    return shutil.copytree(original / "home", home)


@pytest.mark.long
def test_withdraw_takes_a_file_out_of_everything_until_it_is_undone(loaded, tmp_path, monkeypatch):
    before = tables(loaded)
    wrong = save(
        tmp_path, "wrong.csv", WRONG + "FR,2023-11-01 00:00,30,EUR,1,1,,1\nFR,x,1,,1,1,,1", 2025
    )
    load(loaded, wrong)
    with_it = tables(loaded)
    assert "SIMULATED" in imbalance(loaded, "status", status=1).out

    monkeypatch.chdir(tmp_path)
    wrong.unlink()
    assert "Withdrew document" in imbalance(loaded, "withdraw", "wrong.csv").out
    assert tables(loaded) | {"documents": []} == before | {"documents": []}
    assert "SIMULATED" not in imbalance(loaded, "status", status=1).out
    document_id = one(loaded, "SELECT document_id FROM documents WHERE status = 'withdrawn'")
    load(loaded, is_rebuild=True)
    assert one(loaded, PRICE) == 1250.5

    assert "Restored document" in imbalance(loaded, "withdraw", document_id, "--undo").out
    assert tables(loaded) == with_it
    assert "No document has" in imbalance(loaded, "withdraw", "right", status=1).err


@pytest.mark.usefixtures("prices_only")
def test_it_is_the_way_past_a_document_that_breaks_every_run(loaded, tmp_path, monkeypatch):
    def breaking(table, *others):
        if 999 in table["short_price_per_mwh"].to_pylist():
            raise ValueError("not foreseen")

    monkeypatch.setattr(loading, "place", breaking)
    poison = save(tmp_path, "poison.csv", WRONG)
    (error,) = imbalance(loaded, "import", poison, status=1).errors
    assert f"The cause is in {poison}; `imbalance withdraw" in error
    imbalance(loaded, "withdraw", poison)
    assert "was withdrawn, and will stay so" in " ".join(load(loaded, poison).warnings)
    assert one(loaded, PRICE) == 1250.5


@pytest.mark.usefixtures("prices_only")
def test_a_correction_with_an_older_time_wins_or_is_told_why_not(loaded, original, tmp_path):
    elsewhere = load(loaded, save(tmp_path, "copy.csv", files.PLAIN.replace("1250.5", "7"), 2020))
    assert one(loaded, PRICE) == 1250.5
    rival = one(loaded, "SELECT document_id FROM documents WHERE receipt_id = 1")
    assert (
        f"copy.csv: 1 row not used, because {original}/right.csv gives other values and was "
        f"published or saved no earlier. To use this file, run `imbalance withdraw {rival}`."
    ) in " ".join(elsewhere.warnings)

    same_path = save(original, "right.csv", files.PLAIN.replace("1250.5", "8"), 2020)
    assert "not used" not in " ".join(load(loaded, same_path).warnings)
    assert one(loaded, PRICE) == 8


@pytest.mark.usefixtures("prices_only")
def test_a_mistyped_year_goes_to_quarantine(loaded, tmp_path):
    load(
        loaded,
        save(tmp_path, "typo.csv", files.PLAIN.replace("2023-10-13 00:30", "2032-10-13 00:30")),
    )
    assert query(loaded, "SELECT DISTINCT reason FROM quarantine") == [
        ("the date is in the future",)
    ]
    assert "its last prices are for 2023-10-13" in imbalance(loaded, "status", status=1).err
