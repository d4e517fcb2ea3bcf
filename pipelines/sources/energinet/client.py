"""Energinet's Energi Data Service API."""

import json
from collections.abc import Iterator
from datetime import date
from functools import partial
from urllib.parse import urlencode

from pipelines.errors import FileError
from pipelines.local_time import DAY, blocks, midnight_utc
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_json
from pipelines.sources.source import Client

_CHANGEOVER = date(2025, 3, 4)  # hours became quarter-hours in the middle of this day
_RETIRED = ("RegulatingBalancePowerdata", "Elspotprices")
_LOOK_BACK_DAYS = (2, 5, 14, 45)
_FIGURES = {
    "ImbalancePrice": (Figure.PRICES, Figure.VOLUMES, Figure.EXCHANGE),
    "RegulatingBalancePowerdata": (Figure.PRICES, Figure.VOLUMES),
    "Elspotprices": (Figure.EXCHANGE,),
}


def plan(scope: Scope) -> Iterator[Request]:
    for first, last in blocks(max(scope.first_day, _CHANGEOVER), scope.last_day, 31):
        yield _request("ImbalancePrice", scope, first, last, _LOOK_BACK_DAYS)
    if scope.first_day <= _CHANGEOVER:
        # A retired dataset may allow only one request in five minutes, so it takes the whole range.
        for dataset in _RETIRED:
            yield _request(dataset, scope, scope.first_day, min(scope.last_day, _CHANGEOVER), ())


def _request(
    dataset: str, scope: Scope, first: date, last: date, look_back_days: tuple[int, ...]
) -> Request:
    start, end = (midnight_utc(day, scope.market.time_zone) for day in (first, last + DAY))
    query = {
        "start": f"{start:%Y-%m-%dT%H:%M}",
        "end": f"{end:%Y-%m-%dT%H:%M}",
        "timezone": "UTC",
        "limit": 0,
        "filter": json.dumps({"PriceArea": [scope.code]}, separators=(",", ":")),
    }
    route = f"/dataset/{dataset}?{urlencode(query, safe=':')}"
    fetch = partial(_fetch, route)
    return Request(f"energinet:{route}", first, last, look_back_days, fetch, _FIGURES[dataset])


def _fetch(route: str, http: Http) -> list[Arrival]:
    reply = http.get(route, _records)
    return [Arrival(f"energinet:{route}", reply.body)] if reply.content else []


def _records(body: bytes) -> object:
    """The reply's `total` is not reliable, so only its records count."""
    content = require_json(body)
    if not isinstance(content, dict) or not isinstance(content.get("records"), list):
        raise FileError("it has no list of records")
    return content["records"]


CLIENT = Client(
    default_url="https://api.energidataservice.dk",
    requests_per_second=0.25,  # it allows about 3 in 10 seconds
    plan=plan,
    probe_market="DK1",
    probe_days=lambda today: (date(2025, 10, 1), today - 4 * DAY),
)
