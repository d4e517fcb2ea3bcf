"""The ECB publishes its whole history as one file, every working day."""

from collections.abc import Iterator

from pipelines.errors import FileError
from pipelines.reading.containers import ZIP, unpack
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Request, Scope
from pipelines.sources.source import Client

_ROUTE = "/eurofxref-hist.zip"


def plan(scope: Scope) -> Iterator[Request]:
    yield Request(f"ecb:{_ROUTE}", scope.first_day, scope.last_day, (1,), _history, ())


def _history(http: Http) -> list[Arrival]:
    return [Arrival(*document) for document in http.get(_ROUTE, _unzipped).content]


def _unzipped(body: bytes) -> list[tuple[str, bytes]]:
    if not body.startswith(ZIP):
        raise FileError("it is not a zip file")
    return unpack(f"ecb:{_ROUTE}", body)


CLIENT = Client(
    default_url="https://www.ecb.europa.eu/stats/eurofxref",
    requests_per_second=2,
    plan=plan,
    probe_market="HU",
    probe_days=lambda today: (today,),
    is_by_day=False,
)
