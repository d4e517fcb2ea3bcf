"""The Transparency Platform's API. The token travels in a header, so it is in no URL."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from urllib.parse import urlencode

from pipelines.errors import FileError, SourceDownError, SourceError
from pipelines.local_time import DAY, blocks, midnight_utc
from pipelines.markets import Areas, Market, Quantity
from pipelines.reading.containers import unpack
from pipelines.reading.document import Document
from pipelines.sources.entsoe.documents import acknowledgement, is_no_data, is_passing_fault
from pipelines.sources.http import ATTEMPTS, Http, secret_from_environment
from pipelines.sources.request import Arrival, Figure, Request, Scope
from pipelines.sources.source import Client

SERIES_PER_PAGE = 100
_MOST_PAGES = 49  # the platform's greatest offset is 4800
_BALANCING_BLOCK_DAYS = 8  # some users are held to 10
_BALANCING_LOOK_BACK_DAYS = (2, 7, 21, 45, 100, 200, 400)
_FIGURES = {
    "A85": Figure.PRICES,
    "A86": Figure.VOLUMES,
    "A44": Figure.EXCHANGE,
    "A84": Figure.ENERGY,
}
_TOKEN_HELP = (
    "register at transparency.entsoe.eu, e-mail transparency@entsoe.eu with the subject "
    "'Restful API access', generate a token in your account, and set ENTSOE_API_TOKEN"
)


def token_header() -> dict[str, str]:
    advice = f"ENTSO-E needs a token: {_TOKEN_HELP}"
    return {"SECURITY_TOKEN": secret_from_environment("ENTSOE_API_TOKEN", advice)}


def plan(scope: Scope) -> Iterator[Request]:
    zone = scope.market.time_zone
    for query, days in _queries(scope.market):
        figure = _FIGURES[query["documentType"]]
        is_day_ahead = figure is Figure.EXCHANGE
        is_part = figure is Figure.VOLUMES and len(days.codes) > 1
        length_days, look_back = (
            (31, (2, 10)) if is_day_ahead else (_BALANCING_BLOCK_DAYS, _BALANCING_LOOK_BACK_DAYS)
        )
        wanted = max(scope.first_day, days.first_date), min(scope.last_day, days.last_date)
        for first, last in blocks(*wanted, length_days):
            span = {
                "periodStart": f"{midnight_utc(first, zone):%Y%m%d%H%M}",
                "periodEnd": f"{midnight_utc(last + DAY, zone):%Y%m%d%H%M}",
            }
            route = f"?{urlencode(query | span)}"
            yield Request(
                f"entsoe:{route}",
                first,
                last,
                look_back,
                partial(_pages if is_day_ahead else _get, route),
                (figure,),
                query["controlArea_Domain"] if is_part else "",
            )


def _queries(market: Market) -> Iterator[tuple[dict[str, str], Areas]]:
    """Each query, with the days for which its area is the right one."""

    def areas(quantity: Quantity) -> list[tuple[str, Areas]]:
        fetched = (each for each in market.areas_of(quantity) if each.is_fetched)
        return [(code, each) for each in fetched for code in each.codes]

    for code, days in areas("imbalance_price"):
        yield {"documentType": "A85", "controlArea_Domain": code}, days
    for code, days in areas("imbalance_volume"):
        yield {"documentType": "A86", "controlArea_Domain": code}, days
    for code, days in areas("reference_price"):
        query = {"documentType": "A44", "in_Domain": code, "out_Domain": code}
        yield query | {"contract_MarketAgreement.type": "A01"}, days
    for code, days in areas("energy_price"):
        for process in market.energy_processes:
            yield {"documentType": "A84", "controlArea_Domain": code, "processType": process}, days


def _pages(route: str, http: Http) -> list[Arrival]:
    arrivals = []
    for page in range(_MOST_PAGES):
        documents = _get(f"{route}&offset={page * SERIES_PER_PAGE}", http)
        arrivals += documents
        if sum(document.body.count(b"</TimeSeries>") for document in documents) < SERIES_PER_PAGE:
            return arrivals
    raise SourceError(f"ENTSO-E sent more than {_MOST_PAGES} pages, for {route}")


def _get(route: str, http: Http) -> list[Arrival]:
    # Http retries a fault that comes as 200 or 5xx. One that comes as 400 shows only in its text.
    origin = f"entsoe:{route}"
    for _ in range(ATTEMPTS):
        reply = http.get(route, partial(_answer, origin), expected=(400, 401, 403))
        if reply.status in (401, 403):
            raise SourceDownError(f"ENTSO-E refused the token. To get one, {_TOKEN_HELP}")
        try:
            documents = reply.content or _documents(origin, reply.body)
        except FileError:
            documents = []
        reasons = _reasons(documents)
        if not any(map(is_passing_fault, reasons)):
            break
    if reasons and all(map(is_no_data, reasons)):
        return []
    if reasons or reply.status != 200:
        reason = reasons[0].rstrip(".") if reasons else f"HTTP {reply.status}"
        raise SourceError(f"ENTSO-E refused the request {route}: {reason}")
    return [Arrival(document.origin, document.body) for document in documents]


def _answer(origin: str, body: bytes) -> list[Document]:
    documents = _documents(origin, body)
    if fault := next(filter(is_passing_fault, _reasons(documents)), None):
        raise FileError(f"it reports a fault of its own ({fault.rstrip('.')})")
    return documents


def _reasons(documents: list[Document]) -> list[str]:
    return [reason for document in documents if (reason := acknowledgement(document))]


def _documents(origin: str, body: bytes) -> list[Document]:
    documents = [Document(name, content) for name, content in unpack(origin, body)]
    for document in documents:
        if document.kind != "xml" or "MarketDocument" not in document.xml.tag:
            raise FileError("it is not a market document")
    return documents


CLIENT = Client(
    default_url="https://web-api.tp.entsoe.eu/api",
    requests_per_second=4,  # 400 a minute brings a ten-minute ban
    plan=plan,
    probe_market="CZ",
    probe_days=lambda today: (date(2024, 11, 10), today - 7 * DAY),
    first_day=date(2014, 12, 1),
    secret_headers=token_header,
)
