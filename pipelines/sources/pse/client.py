"""PSE's reports API."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any
from urllib.parse import quote, urlsplit

from pipelines.errors import FileError, SourceError
from pipelines.local_time import DAY, blocks
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_json
from pipelines.sources.source import Client

_PATH = "/energy-prices"
_MOST_PAGES = 40  # a month has 30, even if the server keeps to its usual 100 rows
# Prices come the next afternoon, and again some 47 days after the month; once it took 106.
_LOOK_BACK_DAYS = (2, 4, 20, 50, 65, 115)


def plan(scope: Scope) -> Iterator[Request]:
    for first, last in blocks(scope.first_day, scope.last_day, 31):
        days = quote(f"business_date ge '{first}' and business_date le '{last}'", safe="'")
        route = f"{_PATH}?$filter={days}&$first=3000"
        figures = (Figure.PRICES, Figure.VOLUMES, Figure.EXCHANGE)
        yield Request(f"pse:{route}", first, last, _LOOK_BACK_DAYS, partial(_pages, route), figures)


def _pages(first_route: str, http: Http) -> list[Arrival]:
    arrivals, route = [], first_route
    for page in range(1, _MOST_PAGES + 1):
        reply = http.get(route, _envelope)
        if any(each.get("cen_cost", 0) is not None for each in reply.content["value"]):
            arrivals.append(Arrival(f"pse:{first_route} page {page}", reply.body))
        if not (link := reply.content.get("nextLink")):
            return arrivals
        route = f"{_PATH}?{urlsplit(str(link)).query}"  # a reply must not choose whom we call
    raise SourceError(f"PSE sent more than {_MOST_PAGES} pages, for {first_route}")


def _envelope(body: bytes) -> dict[str, Any]:
    content = require_json(body)
    records = content.get("value") if isinstance(content, dict) else None
    if not isinstance(records, list) or not all(isinstance(each, dict) for each in records):
        raise FileError("it has no list of records")
    assert isinstance(content, dict)
    return content


CLIENT = Client(
    default_url="https://api.raporty.pse.pl/api",
    requests_per_second=1,
    plan=plan,
    probe_market="PL",
    probe_days=lambda today: (date(2024, 7, 1), today - 4 * DAY),
    first_day=date(2024, 6, 14),
)
