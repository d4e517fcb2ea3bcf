"""Elia's open data API. An export has no paging, so a month is one request."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from urllib.parse import quote, urlencode

from pipelines.errors import FileError
from pipelines.local_time import DAY, blocks, midnight_utc
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_json
from pipelines.sources.source import Client

_DATASETS = {"ods047": (date.min, date(2024, 5, 21)), "ods134": (date(2024, 5, 22), date.max)}
_LOOK_BACK_DAYS = (2, 7, 17, 25, 50)  # a month is validated after the 15th of the next


def plan(scope: Scope) -> Iterator[Request]:
    for dataset, (opened, closed) in _DATASETS.items():
        for first, last in blocks(max(scope.first_day, opened), min(scope.last_day, closed), 31):
            start, end = (
                f"date'{midnight_utc(day, scope.market.time_zone):%Y-%m-%dT%H:%M:%SZ}'"
                for day in (first, last + DAY)
            )
            query = {"where": f"datetime >= {start} AND datetime < {end}"}
            query |= {"order_by": "datetime", "timezone": "UTC"}
            route = f"/catalog/datasets/{dataset}/exports/json?{urlencode(query, quote_via=quote)}"
            fetch, figures = partial(_export, route), (Figure.PRICES, Figure.VOLUMES)
            yield Request(f"elia:{route}", first, last, _LOOK_BACK_DAYS, fetch, figures)


def _export(route: str, http: Http) -> list[Arrival]:
    reply = http.get(route, _records)
    return [Arrival(f"elia:{route}", reply.body)] if reply.content else []


def _records(body: bytes) -> list[object]:
    if not isinstance(content := require_json(body), list):
        raise FileError("it is not a list of records")
    return content


CLIENT = Client(
    default_url="https://opendata.elia.be/api/explore/v2.1",
    requests_per_second=1,
    plan=plan,
    probe_market="BE",
    probe_day=lambda today: date(2025, 1, 15),
    first_day=date(2015, 1, 1),
)
