"""One contract, run against every client."""

import time
from datetime import date, datetime
from types import SimpleNamespace

import pytest

from pipelines.ingest.archive import open_archive
from pipelines.ingest.fetch import fetch
from pipelines.reading import limits
from pipelines.sources.registry import CLIENTS as DECLARED
from pipelines.sources.registry import SOURCES
from pipelines.sources.request import Scope
from pipelines.workspace import Workspace
from tests.support import files, publishers
from tests.support.product import MARKETS, load, one
from tests.support.server import Answer

LONG_DAY = date(2023, 10, 29)
# Each source's market, a count of what it should give for the long day, and its "no data".
CLIENTS = {
    "elexon": (
        "GB",
        "periods WHERE reference_price_per_mwh = 55",
        50,
        Answer(files.insights("X", [])),
    ),
    "entsoe": (
        "HR",
        (
            "periods WHERE spread_per_mwh = 20 AND reference_price_per_mwh = 45 AND"
            " system_imbalance_mwh = 5"
        ),
        100,
        Answer(files.acknowledgement()),
    ),
    "mavir": (
        "HU",
        "periods WHERE spread_per_mwh = 0",
        100,
        Answer('<a href="/web/riportok/x/view/1">201901</a>'),
    ),
    "energy_charts": ("HU", "reference_prices", 25, Answer("no content available", 404)),
    "elia": ("BE", "reconciliation WHERE is_match", 100, Answer("[]")),
    "energinet": (
        "DK2",
        "reconciliation WHERE is_match",
        25,
        Answer('{"total": 9, "records": []}'),
    ),
    "ecb": ("HU", "rate_versions", 2, None),
    "netztransparenz": (
        "DE",
        "reconciliation WHERE is_match",
        100,
        Answer("Datum;Zeitzone;von;bis;Einheit;A;B\n29.10.2023;UTC;00:00;00:15;MW;N.A.;N.A."),
    ),
    "rte": ("FR", "reconciliation WHERE is_match", 50, Answer("", 204)),
    "tennet": (
        "NL",
        "reconciliation WHERE is_match",
        100,
        Answer('{"error": "No data found"}', 404),
    ),
    "esett": ("NO1", "reconciliation WHERE is_match", 100, Answer('[{"imblSalesPrice": null}]')),
    "pse": ("PL", "reconciliation WHERE is_match", 100, Answer('{"value": []}')),
}
# PSE's data starts in June 2024.
LATER_DAYS = {LONG_DAY: date(2024, 10, 27), date(2023, 3, 26): date(2025, 3, 30)}
FAULTS = {
    "429": lambda answer: Answer("<html>Too many requests</html>", 429, {"Retry-After": "0"}),
    "500": lambda answer: Answer("", 500),
    "cut body": lambda answer: Answer(answer.body, is_cut=True),
    "web page": lambda answer: Answer("<html>Down for maintenance</html>"),
}


def run(home, name, day=LONG_DAY, now=datetime(2024, 6, 1)):
    code, day = CLIENTS[name][0], LATER_DAYS[day] if name == "pse" else day
    market = MARKETS[code].model_copy(update={"sources": (name,), "optional_sources": ()})
    with open_archive(Workspace.at(home).archive) as archive:
        fetched = fetch(
            archive,
            SOURCES[name],
            [Scope(code, market, day, day, now.date())],
            now_utc=now,
            with_stacks=True,
        )
        outcome = SimpleNamespace(failures=list(fetched.archived.notices.failures))
        outcome.bodies = sorted(
            archive.body(receipt.sha256)[:2000] for receipt in archive.receipts() if name != "mavir"
        )
        outcome.origins = sorted(receipt.origin for receipt in archive.receipts())
    return outcome


@pytest.fixture(params=CLIENTS)
def name(request):
    return request.param


def test_every_client_is_under_the_contract():
    # The Portal has one file, whatever the days. test_fetch.py tries its own faults.
    assert {*CLIENTS, "elexon_portal"} == set(DECLARED)


def fetched_and_loaded(home, publisher, names, day):
    """One load for them all, since no two of them give the same figures for one market."""
    for name in names:
        publisher(name)
        assert run(home, name, day).failures == []
    assert load(home).failures == []
    return {name: count_of(home, name) for name in names}


def count_of(home, name):
    code, rows = CLIENTS[name][:2]
    own = "true" if name == "ecb" else f"market = '{code}'"
    return one(home, f"SELECT count(*) FROM (FROM {rows}) WHERE {own}")


def test_long_day_loads_whole(home, publisher):
    counts = {name: count for name, (_, _, count, _) in CLIENTS.items()}
    assert fetched_and_loaded(home, publisher, counts, LONG_DAY) == counts


def test_short_day_loads_whole(home, publisher):
    counts = {"elexon": 46, "entsoe": 92, "energy_charts": 23, "elia": 92, "energinet": 23}
    counts |= {"netztransparenz": 92, "rte": 46, "tennet": 92, "esett": 23, "pse": 92}
    assert fetched_and_loaded(home, publisher, counts, date(2023, 3, 26)) == counts


@pytest.mark.parametrize("name", [name for name in CLIENTS if CLIENTS[name][3]])
def test_no_data_is_not_a_failure(home, publisher, name):
    publisher(name).answer = lambda asked: (
        publishers.ANSWERS[name](asked) if "token" in asked.path else CLIENTS[name][3]
    )
    outcome = run(home, name)
    assert (outcome.failures, outcome.origins) == ([], [])


@pytest.mark.parametrize("fault", FAULTS)
def test_passing_fault_is_retried(tmp_path, publisher, name, fault):
    server = publisher(name)
    expected = run(tmp_path / "calm", name)
    failed = set()

    def first_attempt_fails(asked):
        answer, key = publishers.ANSWERS[name](asked), (asked.path, str(asked.query))
        is_first = key not in failed
        failed.add(key)
        return FAULTS[fault](answer) if is_first else answer

    server.answer = first_attempt_fails
    outcome = run(tmp_path / "faulty", name)
    assert (outcome.failures, outcome.origins, outcome.bodies) == (
        [],
        expected.origins,
        expected.bodies,
    )


@pytest.mark.parametrize("fault", FAULTS)
def test_lasting_fault_is_one_failure_and_never_an_empty_day(home, publisher, name, fault):
    server = publisher(name)
    server.answer = lambda asked: FAULTS[fault](publishers.ANSWERS[name](asked))
    outcome = run(home, name)
    assert (len(outcome.failures), outcome.origins) == (1, [])
    server.answer = publishers.ANSWERS[name]
    assert run(home, name).origins


def test_what_is_held_is_not_fetched_again(home, publisher, name):
    server = publisher(name)
    run(home, name)
    server.asked.clear()
    run(home, name)
    assert server.asked == []


def test_oversized_reply_is_refused(home, publisher, name):
    publisher(name).answer = lambda asked: Answer(
        "", headers={"Content-Length": limits.REPLY_BYTES + 1}, is_cut=True
    )
    assert "limit of 128 MB" in run(home, name).failures[0]


def test_retry_after_is_honoured(home, publisher):
    times = []

    def throttled_once(asked):
        times.append(time.monotonic())
        return Answer("", 429, {"Retry-After": "1"}) if len(times) == 1 else publishers.ecb(asked)

    publisher("ecb").answer = throttled_once
    assert run(home, "ecb").origins
    assert times[1] - times[0] >= 1


def test_rate_limit_and_concurrency_are_kept(home, publisher, monkeypatch):
    monkeypatch.setenv("IMBALANCE_REQUESTS_PER_SECOND", "100")
    monkeypatch.setenv("IMBALANCE_CONCURRENCY", "2")
    under_way, most = set(), []

    def counting(asked):
        under_way.add(asked.path)
        most.append(len(under_way))
        time.sleep(0.002)
        under_way.remove(asked.path)
        return publishers.elexon(asked)

    publisher("elexon").answer = counting
    start = time.monotonic()
    run(home, "elexon")
    assert time.monotonic() - start >= 0.9  # a floor, which a slow machine cannot break
    assert (len(most), max(most) <= 2) == (103, True)


def test_silent_server_times_out(home, publisher, monkeypatch):
    monkeypatch.setenv("IMBALANCE_TIMEOUT_SECONDS", "0.02")
    publisher("ecb").answer = lambda asked: time.sleep(0.5) or Answer()
    assert "did not answer in time" in run(home, "ecb").failures[0]


def test_interrupted_fetch_resumes_with_prices_first_and_whole_stacks(home, publisher, monkeypatch):
    monkeypatch.setenv("IMBALANCE_CONCURRENCY", "1")
    monkeypatch.setenv("IMBALANCE_BACKOFF_SECONDS", "0.0001")
    server = publisher("elexon")
    server.answer = lambda asked: (
        publishers.elexon(asked) if len(server.asked) <= 3 else Answer("", 429)
    )
    origins = run(home, "elexon").origins
    assert [origin.split("/")[2] for origin in origins] == ["pricing", "settlement"]
    assert "stack/all/bid" in server.asked[2].path  # it came, but its offers did not
    server.answer, server.asked[:] = publishers.elexon, []
    run(home, "elexon")
    assert len(server.asked) == 101  # the stacks, and the list of units


def test_404_is_an_absent_stack_but_a_failed_price(home, publisher):
    server = publisher("elexon")
    server.answer = lambda asked: (
        Answer("{}", 404) if "stack" in asked.path else publishers.elexon(asked)
    )
    assert run(home, "elexon").failures == []
    server.answer = lambda asked: Answer("{}", 404)
    assert "HTTP 404" in run(home, "elexon", date(2023, 1, 1)).failures[0]


def test_entsoe_refusal_is_read_from_its_text(home, publisher):
    publisher("entsoe").answer = lambda asked: Answer(
        files.acknowledgement("The amount of data exceeds the limit")
    )
    assert "exceeds the limit" in run(home, "entsoe").failures[0]


@pytest.mark.parametrize("status", [200, 400])
@pytest.mark.parametrize("text", ["Unexpected error occurred.", "Failed: 502 Bad Gateway"])
def test_entsoe_acknowledgement_of_its_own_fault_is_retried(tmp_path, publisher, text, status):
    server, fault = publisher("entsoe"), Answer(files.acknowledgement(text), status)
    faults = [fault]
    server.answer = lambda asked: (
        faults.pop()
        if asked.query["documentType"] == "A85" and faults
        else publishers.entsoe(asked)
    )
    outcome = run(tmp_path / "passing", "entsoe")
    assert outcome.failures == []
    assert any("A85" in origin for origin in outcome.origins)
    server.answer = lambda asked: fault
    assert text.rstrip(".") in run(tmp_path / "lasting", "entsoe").failures[0]


def test_entsoe_pages_past_a_hundred_series(home, publisher):
    server = publisher("entsoe")
    run(home, "entsoe")
    assert [asked.query["offset"] for asked in server.asked if "offset" in asked.query] == [
        "0",
        "100",
    ]


@pytest.mark.usefixtures("prices_only")
def test_mavir_preliminary_library_gives_only_its_newest_pair(home, publisher):
    def library(asked):
        if "/view/" not in asked.path:
            return publishers.mavir(asked)
        names = (
            f"{side}_KE_egysegar_202310_2023103{day}.xlsx"
            for side in ("Poz", "Neg")
            for day in (1, 0)
        )
        return Answer(
            "".join(f'<a href="/web/riportok/x/view_file/{name}">{name}</a>' for name in names)
        )

    publisher("mavir").answer = library
    origins = run(home, "mavir", now=datetime(2023, 10, 31)).origins
    assert [origin[-13:] for origin in origins] == ["20231031.xlsx"] * 2
    load(home)
    assert one(home, "SELECT DISTINCT run FROM periods") == "preliminary"
