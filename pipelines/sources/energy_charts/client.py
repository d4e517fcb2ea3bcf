"""The Energy-Charts price API."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from pipelines.errors import SourceError
from pipelines.local_time import DAY
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_json
from pipelines.sources.source import Client

_ZONES = {"DE": "DE-LU"}  # where the bidding zone is not named as the market is


def plan(scope: Scope) -> Iterator[Request]:
    for first, last in _spans(scope):
        route = f"/price?bzn={_ZONES.get(scope.code, scope.code)}&start={first}&end={last}"
        fetch = partial(_prices, route)
        yield Request(f"energy_charts:{route}", first, last, (2, 10), fetch, (Figure.EXCHANGE,))


def _spans(scope: Scope) -> Iterator[tuple[date, date]]:
    """Calendar years, with this month apart, so that the nightly request stays small."""
    first, this_month = scope.first_day, scope.today.replace(day=1)
    while first <= scope.last_day:
        last = min(date(first.year, 12, 31), scope.last_day)
        if first < this_month:
            last = min(last, this_month - DAY)
        yield first, last
        first = last + DAY


def _prices(route: str, http: Http) -> list[Arrival]:
    reply = http.get(route, require_json, expected=(404,))
    if reply.status == 404:
        if b"no content" in reply.body.lower():
            return []
        raise SourceError(f"Energy-Charts answered HTTP 404, for {route}")
    content = reply.content if isinstance(reply.content, dict) else {}
    prices = content.get("price")
    is_blank = isinstance(prices, list) and set(map(type, prices)) == {type(None)}
    is_empty = is_blank or content.get("unix_seconds") == []
    return [] if is_empty else [Arrival(f"energy_charts:{route}", reply.body)]


CLIENT = Client(
    default_url="https://api.energy-charts.info",
    requests_per_second=1 / 31,  # it allows 2 a minute
    plan=plan,
    probe_market="HU",
    probe_days=lambda today: (date(2023, 10, 2), today - 3 * DAY),
)
