"""The Portal's download for scripts. The key must go in the URL, so only `Http` ever sees it."""

import os
from collections.abc import Iterator

from pipelines.errors import FileError, SourceDownError
from pipelines.local_time import DAY
from pipelines.reading.containers import unpack
from pipelines.reading.document import Document
from pipelines.reading.text import normalise
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Request, Scope
from pipelines.sources.source import Client

_ROUTE = "/file/download/SSPSBPNIV_FILE"
_KEY_HELP = "register at elexonportal.co.uk, and set ELEXON_PORTAL_KEY to your scripting key"
_REFUSAL = b"Scripting Error"


def scripting_key() -> dict[str, str]:
    key = os.environ.get("ELEXON_PORTAL_KEY", "").strip()
    if not key:
        raise SourceDownError(f"Settled GB prices need a key: {_KEY_HELP}")
    return {"key": key}


def plan(scope: Scope) -> Iterator[Request]:
    # Once a week. The file holds every year, and each restatement in it brings new editions.
    last_sunday = scope.today - (scope.today.weekday() + 1) * DAY
    yield Request(f"elexon_portal:{_ROUTE}", last_sunday, last_sunday, (1,), _settled_prices, ())


def _settled_prices(http: Http) -> list[Arrival]:
    reply = http.get(_ROUTE, _require_prices, expected=(401, 403))
    if reply.status != 200 or _REFUSAL in reply.body[:1000]:
        raise SourceDownError(f"The Elexon Portal refused the key. To get one, {_KEY_HELP}")
    return [Arrival(*document) for document in unpack(f"elexon_portal:{_ROUTE}", reply.body)]


def _require_prices(body: bytes) -> None:
    if _REFUSAL in body[:1000]:  # asking again would not help
        return
    for origin, content in unpack("", body):
        if "settlementdate" not in normalise(Document(origin, content).text[:1000]):
            raise FileError("it is not the file of system prices")


CLIENT = Client(
    default_url="https://downloads.elexonportal.co.uk",
    requests_per_second=1,
    plan=plan,
    probe_market="GB",
    probe_days=lambda today: (today,),
    secret_parameters=scripting_key,
    is_by_day=False,
)
