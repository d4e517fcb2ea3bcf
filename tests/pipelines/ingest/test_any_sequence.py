"""Whatever is imported, repeated, withdrawn or set, in any order, the tables are a rebuild's."""

import random
import shutil

import duckdb
import pytest

from pipelines.ingest.archive import open_archive
from pipelines.warehouse import schema
from tests.support import files
from tests.support.files import insights, price_row, stack_row
from tests.support.product import load, query, save

HEADER = "market,start,minutes,currency,short_price,long_price,reference_price,system_imbalance_mwh"


def hour(minutes, price, market="FR", currency="EUR", start="2023-10-13 00"):
    rows = (
        f"{market},{start}:{minute:02},{minutes},{currency},{price},{price - 5},{price - 2},3"
        for minute in range(0, 60, minutes)
    )
    return "\n".join([HEADER, *rows]) + "\n"


def stack(*prices):
    rows = [stack_row(10, price, n, createdDateTime=None) for n, price in enumerate(prices, 1)]
    return insights("ISPSTACK", [*rows, stack_row(-12, 20, createdDateTime=None)])


CONTENTS = [
    *(hour(minutes, price) for minutes in (15, 60) for price in (100, 200)),
    hour(30, 100, "GB", start="2021-04-13 00"),
    hour(15, 100, "HU"),
    hour(60, 300) + "FR,2023-10-13 00:10,30,EUR,1,1,,1\nXX,2023-10-13 00:00,60,EUR,1,1,,1\n",
    files.imbalance_prices({1: 10}, {1: 20}),
    files.imbalance_prices({1: 10}, {1: 20}, status="A13", created="2023-12-01T00:00:00Z"),
    files.ECB_RATES,
    files.ECB_RATES.replace("400", "410"),
    files.PORTAL_PRICES,
    insights("DISEBSP", [price_row(createdDateTime=None)]),
    stack(50, 80),
    stack(70, 90, 95),
    insights("ISPSTACK", [stack_row(10, 50, 7, transmissionLossMultiplier=9)]),
    files.units(("T_A-1", "Plant A", None), ("T_B-1", "Plant B", "WIND")),
    files.units(("T_A-1", "Renamed", "CCGT")),
    "not a table",
]
SETTINGS = [
    "",
    "[economics]\nforecast_error = 0.1\n",
    '[markets.FR]\ncurrencies = [{ code = "HUF" }]\n',
    '[markets.GB]\nregimes = [{ first_date = 2020-01-01, name = "Wide", par_mwh = 500 }]\n',
]


def everything(home):
    with duckdb.connect(home / "warehouse.duckdb", read_only=True) as db:
        return {
            name: db.execute(f"FROM {name} ORDER BY ALL").fetchall() for name in schema.tables()
        }


def assert_equals_a_rebuild(home, tmp_path):
    twin = tmp_path / "twin"
    shutil.rmtree(twin, ignore_errors=True)
    load(shutil.copytree(home, twin), is_rebuild=True)
    ours, rebuilt = everything(home), everything(twin)
    assert [name for name in ours if ours[name] != rebuilt[name]] == []


def toggle_one(home, chance):
    with open_archive(home / "raw/archive.sqlite") as archive:
        receipt = chance.choice(archive.receipts())
        archive.set_withdrawn([receipt.sha256], is_withdrawn=not receipt.is_withdrawn)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
def test_any_sequence(home, tmp_path, seed):
    chance = random.Random(seed)
    contents = CONTENTS[:4] + chance.sample(CONTENTS[4:], 6)
    for step in range(6):
        # Few names and years, so that paths are reused and times tie or run backwards.
        paths = [
            save(tmp_path, name, chance.choice(contents), chance.choice([2023, 2024, 2025]))
            for name in chance.sample("abcd", chance.randint(1, 3))
        ]
        if step and chance.random() < 0.6:
            toggle_one(home, chance)
        if chance.random() < 0.25:
            save(home, "imbalance.toml", chance.choice(SETTINGS))
        load(home, *paths)
        if step in (2, 5):
            assert_equals_a_rebuild(home, tmp_path)


@pytest.mark.long
def test_an_hourly_file_a_quarter_hourly_one_and_the_hourly_one_again(home, tmp_path):
    steps = [("a", 60, 100), ("b", 15, 300), ("a", 60, 100)]
    for year, (name, minutes, price) in enumerate(steps, 2023):
        prices = hour(60, 200 if name == "b" else 100, "AT")
        load(
            home,
            save(tmp_path, name, hour(minutes, price), year),
            save(tmp_path, "c", prices, year),
        )
    assert query(home, "SELECT minutes, short_price_per_mwh FROM periods WHERE market = 'FR'") == [
        (60, 100)
    ]
    assert query(
        home,
        "SELECT old_value, new_value FROM revisions WHERE market = 'AT' AND quantity ="
        " 'short_price_per_mwh' ORDER BY revised_utc",
    ) == [(100, 200), (200, 100)]
    assert_equals_a_rebuild(home, tmp_path)
