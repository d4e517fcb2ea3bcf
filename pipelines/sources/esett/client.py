"""eSett's open data API."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from urllib.parse import urlencode

from pipelines.local_time import DAY, blocks, midnight_utc
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_records
from pipelines.sources.source import Client

_LOOK_BACK_DAYS = (2, 5, 15, 45)  # a week is invoiced about two weeks after it ends


def plan(scope: Scope) -> Iterator[Request]:
    area = (scope.market.area or scope.code).replace("-", "_")  # eSett's spelling of the code
    for first, last in blocks(scope.first_day, scope.last_day, 31):
        start, end = (
            f"{midnight_utc(day, scope.market.time_zone):%Y-%m-%dT%H:%M:%S}.000Z"
            for day in (first, last + DAY)
        )
        route = f"/EXP14/Prices?{urlencode({'start': start, 'end': end, 'mba': area}, safe=':')}"
        fetch, figures = partial(_fetch, route), (Figure.PRICES, Figure.EXCHANGE)
        yield Request(f"esett:{route}", first, last, _LOOK_BACK_DAYS, fetch, figures)


def _fetch(route: str, http: Http) -> list[Arrival]:
    reply = http.get(route, require_records, expected=(204,))
    # Rows not yet published are null or 0. A renamed field is left for the parser to refuse.
    has_prices = any(each.get("imblSalesPrice", True) for each in reply.content or ())
    return [Arrival(f"esett:{route}", reply.body)] if has_prices else []


CLIENT = Client(
    default_url="https://api.opendata.esett.com",
    requests_per_second=1,
    plan=plan,
    probe_market="SE3",
    probe_days=lambda today: (date(2026, 6, 24), today - 5 * DAY),
    first_day=date(2021, 11, 1),
)
