"""A request that always fails must not hold up the others, and a key must reach no record."""

import logging
from datetime import date

import pytest

from pipelines.ingest.archive import open_archive
from pipelines.ingest.fetch import fetch
from pipelines.local_time import now_utc
from pipelines.sources import http
from pipelines.sources.registry import SOURCES
from pipelines.sources.request import Scope
from tests.support import files, publishers
from tests.support.product import MARKETS, set_clock
from tests.support.server import Answer, serving

KEY = "s3cret/k=ey+1"


def refresh(home, source, first, last):
    scope = Scope("GB", MARKETS["GB"], first, last, now_utc().date())
    with open_archive(home / "archive.sqlite") as archive:
        fetched = fetch(
            archive, SOURCES[source], [scope], now_utc=now_utc(), with_stacks=True, backs_off=True
        )
        return fetched.archived, [archive.body(each.sha256) for each in archive.receipts()]


def test_broken_days_are_passed_over_and_tried_less_and_less_often(home, publisher, monkeypatch):
    monkeypatch.setattr(http, "ATTEMPTS", 1)
    server = publisher("elexon")
    broken = {"2021-03-31"}
    server.answer = lambda asked: (
        Answer("", 500)
        if "stack" in asked.path and asked.path.split("/")[-2] in broken
        else publishers.elexon(asked)
    )

    def night(day):
        """What came of it, and the days whose stacks were asked for, in order."""
        set_clock(monkeypatch, f"2022-05-{day:02} 04:30")
        server.asked.clear()
        archived, _ = refresh(home, "elexon", date(2021, 3, 31), date(2021, 4, min(day, 4)))
        stacks = (asked.path.split("/")[-2][-5:] for asked in server.asked if "stack" in asked.path)
        assert not archived.unanswered_markets
        return archived.notices, list(dict.fromkeys(stacks))

    notices, days = night(1)
    assert days == ["03-31", "04-01"]
    assert "48 requests of" in notices.failures[0]
    assert night(2)[1] == ["04-02", "03-31"]
    notices, days = night(3)
    assert (days, notices.failures) == (["04-03"], ())
    assert "48 requests kept failing" in notices.warnings[0]
    broken.clear()
    assert night(4)[1] == ["04-04", "03-31"]
    assert night(5) == (type(notices)(), [])


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (Answer(files.PORTAL_PRICES + f"# for {KEY}"), None),
        (Answer(f"Scripting Error 001: {KEY} is no key"), "refused the key"),
        (Answer(f"no such file for s3cret%2Fk%3Dey%2B1 or {KEY}", 404), "HTTP 404"),
        (Answer("<html>Log in</html>"), "not the file of system prices"),
        (Answer("", 302, {"Location": f"http://[{KEY}"}), "not a valid"),
    ],
)
def test_the_portals_key_is_sent_but_never_kept(home, monkeypatch, caplog, answer, says):
    caplog.set_level(logging.DEBUG)
    with serving(lambda asked: answer) as server:
        monkeypatch.setenv("IMBALANCE_ELEXON_PORTAL_URL", server.url)
        day = date(2021, 4, 13)
        assert refresh(home, "elexon_portal", day, day)[1] == server.asked == []
        monkeypatch.setenv("ELEXON_PORTAL_KEY", KEY)
        archived, bodies = refresh(home, "elexon_portal", day, day)
    assert server.asked[0].query == {"key": KEY}
    assert says in archived.notices.failures[0] if says else len(bodies) == 1
    assert "SSPSBPNIV_FILE" in caplog.text
    kept = str((archived, bodies, caplog.text, (home / "archive.sqlite").read_bytes()))
    assert "s3cret" not in kept


@pytest.mark.parametrize("answer", [Answer("", 500), Answer('[{"elexonBmUnit": "T_A-1"}]')])
def test_a_failure_to_fetch_the_list_of_units_is_only_a_warning(home, publisher, answer):
    publisher("elexon").answer = lambda asked: (
        answer if "bmunits" in asked.path else publishers.elexon(asked)
    )
    archived, bodies = refresh(home, "elexon", date(2021, 4, 1), date(2021, 4, 1))
    assert (archived.notices.failures, bool(bodies)) == ((), True)
    assert "no published figure depends on it" in archived.notices.warnings[0]
