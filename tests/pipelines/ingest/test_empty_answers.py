"""A source that had nothing is asked again, sparingly, and the gap is named."""

import json
from datetime import date

import pytest

from pipelines.ingest.archive import open_archive
from pipelines.ingest.fetch import fetch
from pipelines.local_time import now_utc
from pipelines.sources.registry import CLIENTS, SOURCES
from pipelines.sources.request import Scope
from tests.support import files, publishers
from tests.support.product import MARKETS, imbalance, load, one, save, set_clock
from tests.support.server import Answer

DAY = date(2023, 10, 12)
NOTHING = Answer("no content available", 404)
RUN = ("run", "--market", "BE", "--from", DAY, "--to", DAY, "--no-reports")
GAP = "Energy-Charts had no exchange prices for BE on 2023-10-12"


def warnings_of(home, code, names, last=DAY, **options):
    """Of fetching from these sources, as a run does."""
    scope, warnings = Scope(code, MARKETS[code], DAY, last, now_utc().date()), []
    options |= {"with_stacks": True, "run_sources": names, "warehouse": home / "warehouse.duckdb"}
    with open_archive(home / "raw/archive.sqlite") as archive:
        for name in filter(names.__contains__, CLIENTS):
            fetched = fetch(archive, SOURCES[name], [scope], now_utc=now_utc(), **options)
            assert fetched.archived.notices.failures == ()
            assert not fetched.unfinished_months
            warnings += fetched.archived.notices.warnings
    return [warning.partition(". ")[0] for warning in warnings]


@pytest.mark.usefixtures("prices_only")
def test_a_run_names_the_gap_and_the_next_fills_it(home, publisher):
    elia, charts = publisher("elia"), publisher("energy_charts")
    charts.answer = lambda asked: NOTHING
    assert GAP in imbalance(home, *RUN).err
    charts.answer = publishers.energy_charts
    assert "had no" not in imbalance(home, *RUN).err
    assert one(home, "SELECT count(reference_price_per_mwh) FROM periods") == 96
    assert (len(elia.asked), len(charts.asked)) == (1, 2)


@pytest.mark.parametrize(
    "answer", [NOTHING, Answer(json.dumps({"unix_seconds": [1697061600], "price": [None]}))]
)
def test_the_refresh_names_an_old_gap_nightly_and_asks_weekly(home, publisher, monkeypatch, answer):
    server = publisher("energy_charts")
    server.answer = lambda asked: answer
    for day in range(1, 16):
        set_clock(monkeypatch, f"2026-10-{day:02} 04:30")
        assert warnings_of(home, "BE", ["energy_charts"]) == [GAP]
    assert len(server.asked) == 3  # on the 1st, 8th and 15th


def test_a_gap_that_another_source_fills_is_not_named(home, publisher):
    publisher("entsoe")
    publisher("energy_charts").answer = lambda asked: NOTHING
    assert warnings_of(home, "BE", ["entsoe", "energy_charts"]) == []


def test_nor_is_one_that_a_file_has_filled(home, publisher):
    publisher("energy_charts").answer = lambda asked: NOTHING
    period = files.entsoe_period({1: 45}, "2023-10-11T22:00Z", "2023-10-12T22:00Z")
    prices = files.entsoe("A44", files.entsoe_series(period), area="10YBE----------2")
    load(home, save(home, "prices.xml", prices))
    assert warnings_of(home, "BE", ["energy_charts"], last=date(2023, 10, 14)) == [
        "Energy-Charts had no exchange prices for BE from 2023-10-13 to 2023-10-14"
    ]


def test_one_silent_control_area_leaves_no_system_imbalance(home, publisher):
    publisher("entsoe").answer = lambda asked: (
        Answer(files.acknowledgement())
        if asked.query.get("controlArea_Domain") == "10YDE-EON------1"
        else publishers.entsoe(asked)
    )
    assert warnings_of(home, "DE", ["entsoe"]) == [
        "ENTSO-E had no system imbalance for DE on 2023-10-12"
    ]


def test_a_day_of_empty_stacks_is_sampled_before_all_are_asked_for(home, publisher):
    server = publisher("elexon")

    def run():
        server.asked.clear()
        return warnings_of(home, "GB", ["elexon"], retries_empty=True), len(server.asked)

    server.answer = lambda asked: (
        Answer("{}", 404) if "stack" in asked.path else publishers.elexon(asked)
    )
    gap = ["Elexon had no stacks for GB on 2023-10-12"]
    assert run() == (gap, 99)  # 96, the prices, the index and the units
    assert run() == (gap, 6)
    server.answer = publishers.elexon
    assert run() == ([], 96)
