"""The API of netztransparenz.de."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from pipelines.local_time import DAY, blocks, midnight_utc
from pipelines.sources.request import Figure, Request, Scope, csv_reply
from pipelines.sources.source import Client
from pipelines.sources.tokens import SignIn

_MODULES_FROM = date(2022, 6, 22)
_SERIES = (
    ("NrvSaldo/reBAP/Qualitaetsgesichert", date.min, (Figure.PRICES,)),
    ("NrvSaldo/NRVSaldo/Qualitaetsgesichert", date.min, (Figure.VOLUMES,)),
    ("NrvSaldo/AEPModule/Qualitaetsgesichert", _MODULES_FROM, ()),
    ("IdAep", _MODULES_FROM, ()),
)
# Figures come about two weeks late, and out of order.
_LOOK_BACK_DAYS = (4, 8, 12, 15, 18, 22, 28, 35, 50, 100)


def plan(scope: Scope) -> Iterator[Request]:
    for name, opened, figures in _SERIES:
        for first, last in blocks(max(scope.first_day, opened), scope.last_day, 31):
            start, end = (midnight_utc(day, scope.market.time_zone) for day in (first, last + DAY))
            route = f"/data/{name}/{start:%Y-%m-%dT%H:%M:%S}/{end:%Y-%m-%dT%H:%M:%S}"
            fetch = partial(csv_reply, "netztransparenz", route, "Zeitzone")
            yield Request(f"netztransparenz:{route}", first, last, _LOOK_BACK_DAYS, fetch, figures)


CLIENT = Client(
    default_url="https://ds.netztransparenz.de/api/v1",
    requests_per_second=1,  # more than two blocks the caller for two hours
    plan=plan,
    probe_market="DE",
    probe_days=lambda today: (date(2024, 10, 10), today - 50 * DAY),
    first_day=date(2014, 1, 1),
    sign_in=SignIn(
        "https://identity.netztransparenz.de/users/connect/token",
        "NETZTRANSPARENZ",
        "register at api-portal.netztransparenz.de, create a client there",
    ),
)
