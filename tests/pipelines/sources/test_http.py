"""How long a refusal is waited out. The clock is made up, so nothing here takes time."""

from contextlib import closing
from types import SimpleNamespace

import pytest

from pipelines.errors import SourceDownError
from pipelines.sources import http
from tests.support.server import Answer, serving


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(seconds=0.0)

    def sleep(self, seconds):
        clock.seconds += max(seconds, 0)

    monkeypatch.delenv("IMBALANCE_BACKOFF_SECONDS")
    monkeypatch.setattr(http, "time", SimpleNamespace(monotonic=lambda: clock.seconds))
    monkeypatch.setattr(http.Http, "_sleep", sleep)
    return clock


@pytest.mark.parametrize("headers", [{}, {"Retry-After": "soon"}])
@pytest.mark.parametrize("ban_seconds", [60, 300, 600])
def test_a_limit_of_unstated_length_is_waited_out(clock, ban_seconds, headers):
    def answer(asked):
        return Answer("data") if clock.seconds >= ban_seconds else Answer("", 429, headers)

    with serving(answer) as server, closing(http.Http("X", server.url, 1)) as client:
        assert client.get("/", len).body == b"data"


@pytest.mark.parametrize(("backoff", "waited_seconds"), [("", 635), ("0.025", 63.5)])
def test_but_not_for_ever(clock, monkeypatch, backoff, waited_seconds):
    monkeypatch.setenv("IMBALANCE_BACKOFF_SECONDS", backoff)
    with (
        serving(lambda asked: Answer("", 429)) as server,
        closing(http.Http("X", server.url, 1)) as client,
        pytest.raises(SourceDownError, match="HTTP 429"),
    ):
        client.get("/", len)
    assert (len(server.asked), clock.seconds) == (8, pytest.approx(waited_seconds))


def test_a_request_keeps_waiting_while_others_take_the_turns(clock):
    """One request is allowed in five minutes, and two others get in first."""
    turns = [300, 600]

    def answer(asked):
        if asked.path == "/other":
            return Answer("other")
        if turns and clock.seconds >= turns[0]:
            turns.pop(0)
            client.get("/other", len)
        return Answer("data") if clock.seconds >= 900 else Answer("", 429)

    with serving(answer) as server, closing(http.Http("X", server.url, 1)) as client:
        assert client.get("/", len).body == b"data"
