"""Rows that once loaded stay, and a mistake that was corrected does not come back."""

import json
import os
import signal
import time

import psutil
import pytest

from pipelines.errors import FileError
from pipelines.ingest import containment, parsing
from pipelines.ingest.archive import open_archive
from pipelines.reading.options import Options
from tests.support import files
from tests.support.product import imbalance, load, one, query, save, tables
from tests.support.server import Answer, serving

HEADER = files.PLAIN.splitlines()[0]
NAMED = (
    f"{HEADER}\nPortugal,2023-10-13 00:00,60,EUR,90,80,85,3\nFR,2023-10-13 00:00,60,EUR,9,8,7,1\n"
)
STACK = files.insights("ISPSTACK", files.worked_stack())
FIGURES = "periods", "imbalance_versions", "reference_versions", "stack_actions", "rate_versions"


def figures(home):
    return {name: rows for name, rows in tables(home).items() if name in FIGURES}


@pytest.mark.usefixtures("prices_only")
def test_a_market_that_is_renamed_keeps_the_tables_that_named_it(home, tmp_path):
    load(home, save(tmp_path, "named.csv", NAMED))
    before = figures(home)
    save(
        home,
        "imbalance.toml",
        '[markets.PT]\nname = "Iberia, west"\n[markets.ES]\nname = "Portugal"',
    )
    assert not any("no longer be read" in warning for warning in load(home).warnings)
    assert figures(home) == before


@pytest.mark.usefixtures("prices_only")
def test_rows_that_a_stricter_reader_refuses_are_kept_and_told_of(home, tmp_path, monkeypatch):
    contents = {"a.csv": "SIMULATED DATA\n" + NAMED, "b.json": STACK, "c.csv": files.ECB_RATES}
    load(home, *(save(tmp_path, name, content) for name, content in contents.items()))
    before = figures(home)

    def refuse(document, markets):
        raise FileError("it is too vague")

    monkeypatch.setattr(parsing, "recognise", refuse)
    with serving(lambda asked: Answer()) as hook:
        monkeypatch.setenv("IMBALANCE_ALERT_WEBHOOK", hook.url)
        told = load(home, is_rebuild=True).warnings
        assert figures(home) == before
        (home / "warehouse.duckdb").unlink()  # the archive alone is enough
        load(home)
    assert figures(home) == before
    (alert,) = hook.asked
    status = imbalance(home, "status", status=None).out
    for text in " ".join(told), status, json.loads(alert.body)["text"]:
        assert "a.csv: 4 of its rows can no longer be read" in text
        assert "The cause: it is too vague" in text
    assert "SIMULATED" in status

    imbalance(home, "withdraw", tmp_path / "a.csv")
    assert one(home, "SELECT count(*) FROM periods") == 0


@pytest.mark.long
@pytest.mark.usefixtures("prices_only")
def test_so_are_rows_that_a_stricter_check_sets_aside(home, tmp_path, monkeypatch):
    load(home, save(tmp_path, "a.csv", NAMED), save(tmp_path, "b.json", STACK))
    before = figures(home)
    with monkeypatch.context() as stricter:
        stricter.setattr("pipelines.ingest.quarantine.IMPOSSIBLE_VOLUME_MWH", 2)
        load(home, is_rebuild=True)
    assert figures(home) == before
    assert one(home, "SELECT kept_row_count FROM documents WHERE origin LIKE '%a.csv'") == 1
    load(home, is_rebuild=True)
    assert one(home, "SELECT count(kept_row_count) FROM documents") == 0


@pytest.mark.usefixtures("prices_only")
def test_a_later_reading_of_the_same_figure_replaces_the_earlier(home, tmp_path):
    rows = "time,Actual,Forecast\n2023-10-13T00:00Z,50,99\n2023-10-13T01:00Z,,98\n"
    table = save(tmp_path, "in/prices.csv", rows + "2023-10-13T02:00Z,52,97\n")
    prices = "SELECT short_price_per_mwh FROM periods ORDER BY start_utc"
    for heading in ("Actual", "Forecast", "Actual"):
        load(home, table, market="FR", columns={"price": heading}, period_minutes=60)
    assert query(home, prices) == [(50,), (52,)]
    load(home, table.parent)
    assert query(home, prices) == [(50,), (52,)]


@pytest.mark.parametrize(
    ("market", "columns", "is_replaced"),
    [
        ("FR", {"short_price": "B"}, True),
        ("FR", {"reference_price": "B"}, False),
        ("NL", {"price": "B"}, False),
        ("NL", {"price": "a"}, True),
    ],
)
def test_which_readings_are_rivals(market, columns, is_replaced):
    assert Options(market, columns).rivals(Options("FR", {"price": "A"})) == is_replaced


@pytest.mark.usefixtures("prices_only")
def test_a_document_that_ended_a_run_stops_no_later_one(home, tmp_path, monkeypatch):
    deadly, innocent = save(tmp_path, "deadly.csv", NAMED), save(tmp_path, "b.csv", files.PLAIN)

    def interrupted(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(parsing, "recognise", interrupted)
        load(home, deadly, innocent)

    def parse(path, markets, datasets, receipts):
        if any(each.origin.endswith("deadly.csv") for each in receipts):
            os.kill(os.getpid(), signal.SIGKILL)
        return parsing.parse_batch(path, markets, datasets, receipts)

    monkeypatch.setattr("pipelines.ingest.load.parse_batch", parse)
    (failure,) = load(home, save(tmp_path, "c.csv", files.ECB_RATES)).failures
    assert "deadly.csv was not loaded: reading it ended an earlier run" in failure
    assert query(home, "SELECT status FROM documents ORDER BY origin") == [
        ("loaded",),
        ("loaded",),
        ("failed",),
    ]
    assert load(home, innocent).failures == []
    with open_archive(home / "raw/archive.sqlite") as archive:
        assert len(archive.begin_reading([])) == 1  # so a rebuild reads it apart too


def test_reading_apart_is_stopped_when_it_takes_too_long(monkeypatch):
    monkeypatch.setattr(containment, "LEAST_SECONDS", 1)
    with pytest.raises(FileError, match="too much time or memory"):
        containment.contained(lambda: sum(range(10**15)), 100)


def test_a_crash_is_noticed_after_the_process_has_been_idle(monkeypatch):
    monkeypatch.setattr(containment, "_IDLE_SECONDS", 0.2)
    containment._process.cache_clear()
    idle = containment.contained(os.getpid, 100)
    while psutil.pid_exists(idle):
        time.sleep(0.05)
    with pytest.raises(FileError, match="too much time or memory"):
        containment.contained(lambda: os.kill(os.getpid(), signal.SIGKILL), 100)
