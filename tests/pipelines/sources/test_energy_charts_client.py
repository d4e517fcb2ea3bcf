import threading
from contextlib import closing, suppress
from datetime import date, timedelta

from pipelines.errors import SourceDownError
from pipelines.sources.energy_charts import SOURCE
from pipelines.sources.energy_charts.client import plan
from pipelines.sources.request import Scope
from tests.support.product import MARKETS


def nightly(today, first=date(2022, 3, 1)):
    return list(plan(Scope("HU", MARKETS["HU"], first, today - timedelta(days=1), today)))


def test_a_request_spans_up_to_a_year_and_this_month_is_apart():
    assert [f"{each.first_day} {each.last_day}" for each in nightly(date(2024, 5, 10))] == [
        "2022-03-01 2022-12-31",
        "2023-01-01 2023-12-31",
        "2024-01-01 2024-04-30",
        "2024-05-01 2024-05-09",
    ]


def test_each_night_brings_one_new_request():
    for today in (date(2023, 12, 25) + timedelta(days=count) for count in range(45)):
        known = {request.key for request in nightly(today - timedelta(days=1))}
        (new,) = (request for request in nightly(today) if request.key not in known)
        assert new.last_day == today - timedelta(days=1)


def test_the_second_request_waits(publisher, monkeypatch):
    """Two are allowed a minute, so none can follow within seconds."""
    monkeypatch.delenv("IMBALANCE_REQUESTS_PER_SECOND", raising=False)
    server = publisher("energy_charts")
    request = nightly(date(2024, 5, 2))[-1]

    def again():
        with suppress(SourceDownError):
            request.fetch(http)

    with closing(SOURCE.connect()) as http:
        request.fetch(http)
        waiting = threading.Thread(target=again, daemon=True)
        waiting.start()
        waiting.join(2.5)
        http.stopped.set()
    assert len(server.asked) == 1
