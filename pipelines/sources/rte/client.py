"""RTE's Balancing Energy API, which gives a month a call."""

from collections.abc import Iterator
from datetime import date, datetime, time
from functools import partial
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from pipelines.local_time import DAY, blocks
from pipelines.sources.request import Figure, Request, Scope, csv_reply
from pipelines.sources.source import Client
from pipelines.sources.tokens import SignIn

_FIGURES = {"imbalance_data": (Figure.PRICES, Figure.VOLUMES), "prices": ()}
# The lag of revisions is not known, so these reach past a year.
_LOOK_BACK_DAYS = (2, 7, 20, 45, 100, 200, 400)


def plan(scope: Scope) -> Iterator[Request]:
    zone = ZoneInfo(scope.market.time_zone)
    for name, figures in _FIGURES.items():
        for first, last in blocks(scope.first_day, scope.last_day, 31):
            start, end = (
                datetime.combine(d, time(), zone).isoformat() for d in (first, last + DAY)
            )
            query = urlencode({"start_date": start, "end_date": end}, safe=":")
            route = f"/open_api/balancing_energy/v5/{name}?{query}"
            fetch = partial(csv_reply, "rte", route, "Heure de")
            yield Request(f"rte:{route}", first, last, _LOOK_BACK_DAYS, fetch, figures)


CLIENT = Client(
    default_url="https://digital.iservices.rte-france.com",
    requests_per_second=1,
    plan=plan,
    probe_market="FR",
    probe_days=lambda today: (date(2025, 11, 1), today - 4 * DAY),
    accept="text/csv",
    sign_in=SignIn(
        "https://digital.iservices.rte-france.com/token/oauth/",
        "RTE",
        "register at data.rte-france.com, subscribe an application to the Balancing Energy API",
        is_basic=True,
    ),
)
