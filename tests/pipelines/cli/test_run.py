import shutil
import sqlite3
import zlib
from contextlib import closing
from datetime import date, timedelta

import pytest

from pipelines.cli.loading import _days
from tests.support import files, publishers
from tests.support.history import fetched_months, instance_of, last_run
from tests.support.product import imbalance, load, one, query, save, set_clock
from tests.support.server import Answer

DAY = ("--from", "2023-10-29", "--to", "2023-10-29")


@pytest.mark.usefixtures("recorded")
@pytest.mark.long
def test_with_no_dates_it_reports_on_last_month_and_dagster_has_the_run(home, publisher):
    publisher("elexon")
    paths = imbalance(home, "run", "--no-stacks").out.split()
    assert [path.rsplit("/", 1)[1] for path in paths] == ["GB-2026-09.html", "GB-2026-09.pdf"]
    assert one(home, "SELECT min(settlement_date), max(settlement_date) FROM periods") == (
        date(2025, 9, 1),
        date(2026, 9, 30),
    )
    assert last_run(home).is_success
    assert len(fetched_months(home, "elexon")) == 13
    with instance_of(home) as instance:
        assert not instance.telemetry_enabled


def test_from_alone_runs_to_yesterday_however_the_date_is_written():
    assert _days("20260101", None, date(2026, 5, 10)) == (date(2026, 1, 1), date(2026, 5, 9))


def test_no_reports_only_fetches_and_computes(home, publisher):
    publisher("elexon")
    day = "--from", "2021-04-13", "--to", "2021-04-13"
    assert imbalance(home, "run", *day, "--no-stacks", "--no-reports").out == ""
    assert one(home, "SELECT period_count FROM monthly_metrics") == 48
    assert not (home / "reports/GB").exists()


@pytest.mark.usefixtures("prices_only")
def test_prices_are_published_before_the_first_stack_is_asked_for(home, publisher):
    def refusing_stacks(asked):
        if "stack" in asked.path:
            published.append((home / "warehouse.duckdb").exists())
            return Answer("", 500)
        return publishers.elexon(asked)

    published = []
    publisher("elexon").answer = refusing_stacks
    result = imbalance(home, "run", "--from", "2021-04-13", "--to", "2021-04-16", status=1)
    assert (set(published), len(result.errors)) == ({True}, 1)
    assert one(home, "SELECT count(*) FROM periods") == 4 * 48


@pytest.mark.parametrize("last_day", ["2021-04-13", "2021-04-30"])
def test_server_down_is_one_message_and_changes_nothing(home, whole, last_day):
    shutil.copytree(whole, home)
    before = (home / "warehouse.duckdb").read_bytes()
    result = imbalance(home, "run", "--from", "2021-04-13", "--to", last_day, status=1)
    assert (result.out, len(result.err.splitlines())) == ("", 1)
    assert "Elexon" in result.err
    assert "could not be reached" in result.err
    assert (home / "warehouse.duckdb").read_bytes() == before


@pytest.mark.usefixtures("prices_only")
def test_changed_schema_names_the_field_and_is_fetched_again_once_mended(home, publisher):
    server = publisher("elexon")
    server.answer = lambda asked: Answer(
        publishers.elexon(asked).body.replace("systemBuyPrice", "buyPrice")
    )
    for _ in range(2):
        assert (
            "'systemBuyPrice' is missing"
            in imbalance(home, "run", *DAY, "--no-stacks", status=1).errors[0]
        )
    server.answer = publishers.elexon
    imbalance(home, "run", *DAY, "--no-stacks")
    assert one(home, "SELECT count(*) FROM periods") == 50
    assert "No failed checks" in imbalance(home, "status", status=1).out


def test_days_without_data_are_said_to_be_so(home, publisher):
    publisher("elexon").answer = lambda asked: Answer(files.insights("X", []))
    assert "No source gave imbalance prices for GB" in imbalance(home, "run", *DAY, status=1).err
    assert (
        "serves nothing before 2015-11-06"
        in imbalance(home, "run", "--from", "2001-04-01", "--to", "2001-04-02", status=1).err
    )


@pytest.mark.long
@pytest.mark.usefixtures("validated", "recorded")
def test_the_token_is_in_no_output_archive_or_event(home, publisher, monkeypatch, capfd):
    server = publisher("entsoe")
    outputs = [imbalance(home, "run", "--market", "FR", *DAY)]
    for answer in (
        Answer(f"bad token {publishers.TOKEN}", 404),
        Answer(files.acknowledgement(f"{publishers.TOKEN} may not ask that"), 400),
        Answer(files.entsoe("A24").replace("A02", publishers.TOKEN)),
        Answer("", 302, {"Location": f"{server.url}/elsewhere"}),
    ):
        server.answer = lambda asked, answer=answer: answer
        outputs.append(imbalance(home, "run", "--market", "FR", *DAY, "--refetch", status=None))
    server.answer = publishers.entsoe
    monkeypatch.setenv("ENTSOE_API_TOKEN", f"{publishers.TOKEN}-old")
    outputs.append(imbalance(home, "run", "--market", "FR", *DAY, "--refetch", status=1))
    assert "refused the token. To get one" in outputs[-1].err

    with closing(sqlite3.connect(home / "raw/archive.sqlite")) as archive:
        kept = [
            zlib.decompress(body) for (body,) in archive.execute("SELECT zlib_body FROM contents")
        ]
    kept += [path.read_bytes() for path in home.rglob("*") if path.is_file()]
    kept += [str((outputs, capfd.readouterr(), query(home, "FROM documents"))).encode()]
    assert not any(publishers.TOKEN.encode() in content for content in kept)
    assert {asked.path for asked in server.asked} == {"/"}


@pytest.mark.long
def test_refresh_catches_up_looks_back_and_reissues(home, publisher, monkeypatch):
    server = publisher("elexon")
    save(home, "imbalance.toml", "[refresh]\nfirst_date = 2021-12-29\nstacks = false\n")

    def refresh(moment):
        set_clock(monkeypatch, moment)
        server.asked.clear()
        result = imbalance(home, "run", "--refresh")
        editions = [path.split("/GB/")[1].rsplit("/", 1)[0] for path in result.out.split()[::2]]
        return sorted(asked.path[-5:] for asked in server.asked if "prices" in asked.path), editions

    assert refresh("2021-12-31 04:30") == (["12-29", "12-30"], [])
    assert refresh("2021-12-31 05:30") == ([], [])
    # Back after two nights away: the new days, those now due a second look, and all that ended.
    assert refresh("2022-01-03 04:30") == (
        ["01-01", "01-02", "12-29", "12-30", "12-31"],
        ["2021-12/edition-1", "2021-Q4/edition-1", "2021/edition-1"],
    )
    assert refresh("2022-01-04 04:30") == (["01-01", "01-02", "01-03"], [])
    server.answer = lambda asked: publishers.elexon(asked, 55.0 if "12-29" in asked.path else 50.0)
    assert refresh("2022-01-08 04:30")[1] == [
        "2021-12/edition-2",
        "2021-Q4/edition-2",
        "2021/edition-2",
    ]
    assert query(home, "SELECT DISTINCT settlement_date, old_value, new_value FROM revisions") == [
        (date(2021, 12, 29), 50, 55)
    ]

    server.answer = lambda asked: Answer(files.insights("X", []))
    set_clock(monkeypatch, "2022-01-20 04:30")
    assert "GB is stale" in imbalance(home, "run", "--refresh", status=1).err


@pytest.mark.usefixtures("prices_only")
def test_status_is_zero_only_while_fresh(home, tmp_path):
    def day_file(age_days):
        day = date(2026, 10, 15) - timedelta(days=age_days)
        return save(tmp_path, f"{age_days}.csv", files.PLAIN.replace("2023-10-13", str(day)))

    load(home, day_file(9))
    assert "FR is stale" in imbalance(home, "status", status=1).err
    load(home, day_file(1))
    assert imbalance(home, "status").out.splitlines()[2].split()[3] == "9"  # days with gaps
    save(home, "imbalance.toml", '[refresh]\nmarkets = ["FR", "HU"]\n')
    assert "HU is stale: it has no prices" in imbalance(home, "status", status=1).err


def test_doctor_gives_each_source_a_verdict_and_stores_nothing(home, publisher):
    server = publisher("elexon")
    for name in ("ecb", "elia", "energinet", "esett", "pse", "rte"):
        publisher(name)
    publisher("energy_charts").answer = lambda asked: Answer('{"unix_seconds": [1], "prices": [2]}')
    lines = imbalance(home, "doctor", status=1).out.splitlines()
    verdicts = dict(line.split()[:2] for line in lines)
    assert verdicts == {
        "elexon": "OK",
        "elexon_portal": "SKIPPED",
        "mavir": "FAILED",
        "energy_charts": "FAILED",
        "ecb": "OK",
        "elia": "OK",
        "energinet": "OK",
        "entsoe": "SKIPPED",
        "esett": "OK",
        "pse": "OK",
        "rte": "OK",
        "netztransparenz": "SKIPPED",
        "tennet": "SKIPPED",
    }
    assert "'price' is missing" in next(line for line in lines if line.startswith("energy_charts"))
    assert (len(server.asked), home.exists()) == (2, False)
    publisher("entsoe")
    assert "OK" in imbalance(home, "doctor", "--source", "entsoe").out
