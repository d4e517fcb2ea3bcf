"""Elexon's Insights API. It needs no key."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from pipelines.errors import FileError, SourceError
from pipelines.local_time import DAY, blocks, day_minutes, days, midnight_utc
from pipelines.reading.document import Document
from pipelines.sources.elexon import units
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_json
from pipelines.sources.source import Client

# The API's prices are indicative, and never restated. These look-backs only catch late ones.
_PRICE_LOOK_BACK_DAYS = (2, 3, 10)
_STACK_LOOK_BACK_DAYS = (3,)
_INDEX_LOOK_BACK_DAYS = (2, 10)
_UNITS = "/reference/bmunits/all"
_INDEX_BLOCK_DAYS = 6  # the limit is 7, which a week with a clock change would pass


def plan(scope: Scope) -> Iterator[Request]:
    zone = scope.market.time_zone
    for day in days(scope.first_day, scope.last_day):
        route = f"/balancing/settlement/system-prices/{day}"
        fetch, figures = partial(_get, route), (Figure.PRICES, Figure.VOLUMES)
        yield Request(f"elexon:{route}", day, day, _PRICE_LOOK_BACK_DAYS, fetch, figures)
    for first, last in blocks(scope.first_day, scope.last_day, _INDEX_BLOCK_DAYS):
        start = midnight_utc(first, zone)
        end = midnight_utc(last + DAY, zone) - timedelta(minutes=30)  # both bounds are inclusive
        route = (
            f"/balancing/pricing/market-index?from={start:%Y-%m-%dT%H:%MZ}&to={end:%Y-%m-%dT%H:%MZ}"
        )
        fetch = partial(_get, route)
        yield Request(
            f"elexon:{route}", first, last, _INDEX_LOOK_BACK_DAYS, fetch, (Figure.EXCHANGE,)
        )
    for day in days(scope.first_day, scope.last_day):
        for period in range(1, day_minutes(day, zone) // 30 + 1):
            fetch = partial(_stack, day, period)
            yield Request(
                f"elexon:stack/{day}/{period}",
                day,
                day,
                _STACK_LOOK_BACK_DAYS,
                fetch,
                (Figure.STACKS,),
            )


def extras(scope: Scope) -> Iterator[Request]:
    """The list of units, once a month."""
    month_end = scope.today.replace(day=1) - DAY
    yield Request(f"elexon:{_UNITS}", month_end, month_end, (1,), _units, ())


def _units(http: Http) -> list[Arrival]:
    arrival = Arrival(f"elexon:{_UNITS}", http.get(_UNITS, require_json).body)
    try:  # once archived, a reply that cannot be read would fail the run
        if units.parse_list(Document(arrival.origin, arrival.body), {}):
            return [arrival]
        raise FileError("it holds none")
    except FileError as error:
        raise SourceError(f"Elexon's list of units cannot be read: {error}") from None


def _stack(day: date, period: int, http: Http) -> list[Arrival]:
    """Both sides or neither, since half a stack would give a plausible wrong price."""
    routes = (f"/balancing/settlement/stack/all/{side}/{day}/{period}" for side in ("bid", "offer"))
    return [arrival for route in routes for arrival in _get(route, http, may_be_absent=True)]


def _get(route: str, http: Http, *, may_be_absent: bool = False) -> list[Arrival]:
    reply = http.get(route, require_json, expected=(404,) if may_be_absent else ())
    if reply.status == 404 or (isinstance(reply.content, dict) and reply.content.get("data") == []):
        return []
    return [Arrival(f"elexon:{route}", reply.body)]


CLIENT = Client(
    default_url="https://data.elexon.co.uk/bmrs/api/v1",
    requests_per_second=4,
    plan=plan,
    extras=extras,
    probe_market="GB",
    probe_days=lambda today: (date(2021, 4, 1), today - 3 * DAY),
    first_day=date(2015, 11, 6),
    has_stacks=True,
)
