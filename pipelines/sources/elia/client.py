"""Elia's open data API. An export has no paging, so a month is one request."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import partial
from urllib.parse import quote, urlencode

from pipelines.errors import FileError
from pipelines.local_time import DAY, blocks, midnight_utc
from pipelines.sources.elia.prices import NEW_RULE_ANNOUNCED
from pipelines.sources.http import Http
from pipelines.sources.records import moment
from pipelines.sources.request import Arrival, Figure, Request, Scope, require_records
from pipelines.sources.source import Client

_DATASETS = (
    ("ods047", date.min, date(2024, 5, 21)),
    ("ods134", date(2024, 5, 22), NEW_RULE_ANNOUNCED - DAY),
    ("ods134", NEW_RULE_ANNOUNCED, date.max),
)
_LOOK_BACK_DAYS = (2, 7, 17, 25, 50)  # a month is validated after the 15th of the next
_PERIOD = timedelta(minutes=15)
_LONGEST_DELAY = 2 * DAY  # any longer, and a dataset has stopped


def plan(scope: Scope) -> Iterator[Request]:
    zone = scope.market.time_zone
    for dataset, opened, closed in _DATASETS:
        for first, last in blocks(max(scope.first_day, opened), min(scope.last_day, closed), 31):
            start, end = midnight_utc(first, zone), midnight_utc(last + DAY, zone)
            route = _route(dataset, start, end)
            key, fetch = f"elia:{route}", partial(_export, route)
            if first >= NEW_RULE_ANNOUNCED:
                key = f"{key} or ods212"
                fetch = partial(_old_or_new, start, end, midnight_utc(scope.today, zone))
            yield Request(key, first, last, _LOOK_BACK_DAYS, fetch, (Figure.PRICES, Figure.VOLUMES))


def _route(dataset: str, start_utc: datetime, end_utc: datetime) -> str:
    start, end = (f"date'{each:%Y-%m-%dT%H:%M:%SZ}'" for each in (start_utc, end_utc))
    query = {"where": f"datetime >= {start} AND datetime < {end}"}
    query |= {"order_by": "datetime", "timezone": "UTC"}
    return f"/catalog/datasets/{dataset}/exports/json?{urlencode(query, quote_via=quote)}"


def _export(route: str, http: Http) -> list[Arrival]:
    reply = http.get(route, require_records)
    return [Arrival(f"elia:{route}", reply.body)] if reply.content else []


def _old_or_new(start: datetime, end: datetime, today: datetime, http: Http) -> list[Arrival]:
    """Until the new rule begins, ods212 is a simulation. So it is used only once ods134 stops."""
    route = _route("ods134", start, end)
    reply = http.get(route, _priced_until, expected=(404,))
    old = [Arrival(f"elia:{route}", reply.body)] if reply.content else []
    if reply.content and reply.content >= end:
        return old
    # A week on each side tells a dataset that has stopped from one that is late, or has a gap.
    around = _route("ods134", start - 7 * DAY, end + 7 * DAY)
    stopped = http.get(around, _priced_until, expected=(404,)).content or datetime.min
    if stopped >= min(end, today - _LONGEST_DELAY):
        return old
    return old + _export(_route("ods212", max(start, stopped), end), http)


def _priced_until(body: bytes) -> datetime | None:
    priced = [each for each in require_records(body) if each.get("imbalanceprice") is not None]
    try:
        return max((moment(each["datetime"]) + _PERIOD for each in priced), default=None)
    except (KeyError, TypeError, ValueError):
        raise FileError("a record has no readable datetime") from None


CLIENT = Client(
    default_url="https://opendata.elia.be/api/explore/v2.1",
    requests_per_second=1,
    plan=plan,
    probe_market="BE",
    probe_days=lambda today: (date(2025, 1, 15), today - 4 * DAY),
    first_day=date(2015, 1, 1),
)
