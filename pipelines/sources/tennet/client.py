"""TenneT's publications API, whose prices and volumes each allow only 25 calls a day."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from urllib.parse import quote, urlencode

from pipelines.errors import FileError, SourceDownError, SourceError
from pipelines.local_time import DAY, blocks
from pipelines.sources.http import Http, secret_from_environment
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_json
from pipelines.sources.source import Client
from pipelines.sources.tennet.replies import points_of

_PRICES, _VOLUMES, _MINUTES = "/settlement-prices", "/settled-imbalance-volumes", "/balance-delta"
_NO_DATA = b"no data found"
_KEY_HELP = "register at developer.tennet.eu, and set TENNET_API_KEY to your key"


def key_header() -> dict[str, str]:
    advice = f"TenneT needs a free key: {_KEY_HELP}"
    return {"apikey": secret_from_environment("TENNET_API_KEY", advice)}


def plan(scope: Scope) -> Iterator[Request]:
    yield from _requests(scope, _PRICES, 31, (2, 7, 30), (Figure.PRICES,))
    # Only a day is known to work. Volumes get revised, and each look back costs a call a night.
    yield from _requests(scope, _VOLUMES, 1, (12, 45), (Figure.VOLUMES,))


def mid_prices(scope: Scope) -> Iterator[Request]:
    return _requests(scope, _MINUTES, 1, (), ())


def _requests(
    scope: Scope, path: str, days: int, look_back: tuple[int, ...], figures: tuple[Figure, ...]
) -> Iterator[Request]:
    """The latest first, since a long range takes many nights."""
    for first, last in reversed(list(blocks(scope.first_day, scope.last_day, days))):
        span = {"date_from": first, "date_to": last + DAY}
        query = {name: f"{day:%d-%m-%Y} 00:00:00" for name, day in span.items()}
        route = f"{path}?{urlencode(query, safe=':', quote_via=quote)}"
        yield Request(f"tennet:{route}", first, last, look_back, partial(_fetch, route), figures)


def _fetch(route: str, http: Http) -> list[Arrival]:
    reply = http.get(route, _points, expected=(204, 401, 403, 404))
    if reply.status == 404 and _NO_DATA not in reply.body.lower():
        raise SourceError(f"TenneT answered HTTP 404, for {route}")
    if reply.status in (401, 403):
        raise SourceDownError(f"TenneT refused the key, or its calls are used up: {_KEY_HELP}")
    return [Arrival(f"tennet:{route}", reply.body)] if reply.content else []


def _points(body: bytes) -> object:
    if (points := points_of(require_json(body))) is None and _NO_DATA not in body.lower():
        raise FileError("it has no time series")
    return points


CLIENT = Client(
    default_url="https://api.tennet.eu/publications/v1",
    requests_per_second=1 / 12.5,  # it allows 5 a minute
    plan=plan,
    probe_market="NL",
    probe_days=lambda today: (date(2025, 2, 27), today - 4 * DAY),
    extras=mid_prices,
    extras_per_second=1 / 3,
    calls_per_day={_PRICES: 25, _VOLUMES: 25, _MINUTES: 3000},
    accept="application/json",
    secret_headers=key_header,
)
