"""The Energy-Charts price API."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from pipelines.errors import SourceError
from pipelines.local_time import blocks
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Request, Scope, require_json
from pipelines.sources.source import Client


def plan(scope: Scope) -> Iterator[Request]:
    for first, last in blocks(scope.first_day, scope.last_day, 31):
        route = f"/price?bzn={scope.code}&start={first}&end={last}"
        yield Request(f"energy_charts:{route}", first, last, (2, 10), partial(_prices, route))


def _prices(route: str, http: Http) -> list[Arrival]:
    reply = http.get(route, require_json, expected=(404,))
    if reply.status == 404:
        if b"no content" in reply.body.lower():
            return []
        raise SourceError(f"Energy-Charts answered HTTP 404, for {route}")
    content = require_json(reply.body)
    is_empty = isinstance(content, dict) and content.get("unix_seconds") == []
    return [] if is_empty else [Arrival(f"energy_charts:{route}", reply.body)]


CLIENT = Client(
    default_url="https://api.energy-charts.info",
    requests_per_second=0.5,
    plan=plan,
    probe_market="HU",
    probe_day=lambda today: date(2023, 10, 2),
)
