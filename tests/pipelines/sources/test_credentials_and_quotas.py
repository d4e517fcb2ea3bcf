"""Tokens that run out, secrets that must not leak, and calls that are rationed by the day."""

import json
import logging
from collections import Counter
from datetime import date

import pytest

from pipelines.ingest.archive import open_archive
from pipelines.ingest.fetch import fetch
from pipelines.local_time import now_utc
from pipelines.sources.registry import SOURCES
from pipelines.sources.request import Scope
from pipelines.workspace import Workspace
from tests.support import operators
from tests.support.product import MARKETS, imbalance, one, set_clock
from tests.support.server import Answer

DAY = date(2024, 10, 10)
CODES = {"netztransparenz": "DE", "rte": "FR", "tennet": "NL"}


def run(home, name, first=DAY, last=DAY, **options):
    scope = Scope(CODES[name], MARKETS[CODES[name]], first, last, now_utc().date())
    with open_archive(Workspace.at(home).archive) as archive:
        fetched = fetch(
            archive, SOURCES[name], [scope], now_utc=now_utc(), with_stacks=True, **options
        )
        bodies = [archive.body(receipt.sha256).decode() for receipt in archive.receipts()]
    return fetched.archived.notices, bodies


def test_a_token_that_runs_out_is_renewed(home, publisher, monkeypatch):
    monkeypatch.setenv("IMBALANCE_CONCURRENCY", "1")
    uses = Counter()

    def twice_each(asked):
        if "token" in asked.path:
            uses[token := f"token-number-{len(uses)}"] = 0
            return Answer(json.dumps({"access_token": token}))
        uses[token := asked.headers["Authorization"].split()[1]] += 1
        asked.headers["Authorization"] = f"Bearer {operators.BEARER}" if uses[token] <= 2 else ""
        return operators.netztransparenz(asked)

    publisher("netztransparenz").answer = twice_each
    notices, bodies = run(home, "netztransparenz")
    assert (notices.failures, len(bodies), list(uses.values())) == ((), 4, [3, 2])


@pytest.mark.parametrize("name", CODES)
def test_wrong_credentials_say_how_to_get_right_ones(home, publisher, monkeypatch, name):
    publisher(name)
    variable = list(operators.ENVIRONMENTS[name])[-1]
    monkeypatch.setenv(variable, "a-wrong-secret")
    (failure,) = run(home, name)[0].failures
    assert ("refused" in failure, variable in failure, "wrong" in failure) == (True, True, False)


@pytest.mark.parametrize("status", [200, 418])
@pytest.mark.parametrize("name", CODES)
def test_secrets_that_are_echoed_reach_nothing(home, publisher, caplog, name, status):
    def echo(asked):
        answer = operators.ANSWERS[name](asked)
        if "token" in asked.path:
            return answer
        said = asked.headers.get("apikey") or f"{operators.BEARER} {operators.CLIENT_SECRET}"
        if name == "tennet":
            return Answer(f'{{"said": "{said}", {answer.body[1:]}', status)
        return Answer(f"{said}\n{answer.body}", status)

    publisher(name).answer = echo
    with caplog.at_level(logging.DEBUG):
        notices, bodies = run(home, name)
    seen = " ".join([*notices.failures, *notices.warnings, *bodies, caplog.text])
    assert "***" in seen
    assert not any(
        s in seen for s in (operators.BEARER, operators.CLIENT_SECRET, operators.API_KEY)
    )


@pytest.mark.usefixtures("prices_only")
def test_without_credentials_run_says_how_and_entsoe_serves_alone(home, publisher):
    command = ("run", "--market", "FR", "--from", DAY, "--to", DAY, "--no-reports")
    publisher("energy_charts")
    assert "RTE_CLIENT_ID and RTE_CLIENT_SECRET" in imbalance(home, *command, status=1).errors[0]
    publisher("entsoe")
    assert "RTE_CLIENT_ID" in imbalance(home, *command).err
    assert one(home, "SELECT count(*), min(source) FROM periods") == (96, "entsoe")


def test_tennets_calls_are_kept_across_runs_and_the_refresh_goes_on(home, publisher, monkeypatch):
    def volume_days():
        days = [a.query["date_from"][:5] for a in server.asked if "volumes" in a.path]
        server.asked.clear()
        return days

    server, first = publisher("tennet"), date(2024, 9, 11)  # 30 days, to DAY
    server.answer = lambda asked: (
        Answer("", 204) if "delta" in asked.path else operators.tennet(asked)
    )
    monkeypatch.setenv("IMBALANCE_CONCURRENCY", "1")
    notices, _ = run(home, "tennet", first)
    assert (notices.failures, "5 requests must wait" in notices.warnings[0]) == ((), True)
    assert volume_days()[::24] == ["10-10", "16-09"]
    assert (run(home, "tennet", first)[0].failures, volume_days()) == ((), [])
    set_clock(monkeypatch, "2026-10-16 02:00")
    yesterday = date(2026, 10, 15)
    run(home, "tennet", yesterday, yesterday, backs_off=True)
    assert volume_days() == ["15-10", "15-09", "14-09", "13-09", "12-09", "11-09"]


def test_failed_attempts_count_against_the_quota(home, publisher):
    server = publisher("tennet")
    server.answer = lambda asked: Answer("", 500)
    for _ in range(5):
        run(home, "tennet")
    assert sum("prices" in asked.path for asked in server.asked) == 25
