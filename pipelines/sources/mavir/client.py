"""MAVIR's document library. It has no API: a month's folder, a file's page, then its download."""

import re
from collections.abc import Iterator
from datetime import date
from functools import partial
from urllib.parse import urlsplit

from lxml import etree, html

from pipelines.errors import FileError, SourceError
from pipelines.local_time import DAY, month_end, months
from pipelines.reading.containers import unpack
from pipelines.reading.document import Document
from pipelines.reading.text import decode, normalise
from pipelines.sources.http import Http
from pipelines.sources.request import Arrival, Figure, Request, Scope
from pipelines.sources.source import Client

SETTLED = "/web/riportok/kiegyenlito-energia-egysegarak"
PRELIMINARY = "/web/riportok/elozetes-kiegyenlito-energia-egysegarak"
# A month is settled after about 2 weeks and again after about 10.
_SETTLED_LOOK_BACK_DAYS = (16, 30, 60, 75, 90, 120, 180)
_PRELIMINARY_FOR = 60 * DAY
_PRELIMINARY_LAG = 6 * DAY
_MOST_PAGES = 30
_FIGURES = (Figure.PRICES, Figure.VOLUMES)


def plan(scope: Scope) -> Iterator[Request]:
    for month in months(scope.first_day, scope.last_day):
        if month_end(month) < scope.today:
            fetch = partial(_month, SETTLED, month)
            yield Request(
                f"mavir:settled/{month:%Y%m}",
                month,
                month_end(month),
                _SETTLED_LOOK_BACK_DAYS,
                fetch,
                _FIGURES,
            )
    first = max(scope.first_day, scope.today - _PRELIMINARY_FOR)
    if first <= scope.last_day:
        for month in months(first, min(scope.last_day + _PRELIMINARY_LAG, scope.today)):
            # A folder gains a file each day until its month's last days are in.
            last_day = min(month_end(month) + _PRELIMINARY_LAG, scope.today)
            fetch = partial(_month, PRELIMINARY, month)
            yield Request(f"mavir:preliminary/{month:%Y%m}", month, last_day, (1,), fetch, _FIGURES)


def _month(library: str, month: date, http: Http) -> list[Arrival]:
    folders = (
        route
        for label, route in _listing(http, library, "/view/")
        if label.startswith(f"{month:%Y%m}")
    )
    folder = next(folders, None)
    if folder is None:
        return []
    files = dict(_listing(http, folder, "/view_file/", may_be_empty=True))
    names = []
    for side in ("poz", "neg"):
        runs = sorted(name for name in files if name.lower().startswith(side))
        names += runs if library == SETTLED else runs[-1:]
    return [Arrival(f"mavir:{library}/{name}", _download(http, files[name])) for name in names]


def _listing(
    http: Http, route: str, mark: str, *, may_be_empty: bool = False
) -> Iterator[tuple[str, str]]:
    """The label and route of each link of one kind, page after page."""
    for _ in range(_MOST_PAGES):
        body = http.get(route, partial(_require, "/web/riportok" if may_be_empty else mark)).body
        links = _links(body)
        yield from ((label, target) for label, target in links if mark in target and label)
        following = [to for label, to in links if normalise(label) in ("kovetkezo", "next") and to]
        if not following or following[0] == route:
            return
        route = following[0]
    raise SourceError(f"MAVIR's listing goes on for more than {_MOST_PAGES} pages")


def _download(http: Http, file_page: str) -> bytes:
    page = http.get(file_page, partial(_require, "download=true")).body
    link = re.search(r"/documents/[^\"'\s<>]*download=true", decode(page))
    if not link:
        raise SourceError(f"MAVIR's page {file_page} has no download link")
    return http.get(link[0].replace("&amp;", "&"), _require_workbook).body


def _links(body: bytes) -> list[tuple[str, str]]:
    """Only routes are kept, so that no page can send us to another host."""
    try:
        anchors = html.fromstring(
            decode(body).encode(), parser=html.HTMLParser(encoding="utf-8")
        ).iter("a")
        targets = [
            (anchor.text_content().strip(), urlsplit(anchor.get("href", ""))) for anchor in anchors
        ]
    except (etree.LxmlError, ValueError):
        raise SourceError("MAVIR sent a page that cannot be read") from None
    return [
        (label, url.path + (f"?{url.query}" if url.query else ""))
        for label, url in targets
        if url.path.startswith("/")
    ]


def _require(mark: str, body: bytes) -> None:
    if mark.encode() not in body:
        raise FileError("the page is not the document library's, or its layout has changed")


def _require_workbook(body: bytes) -> None:
    if Document("", body).kind != "workbook":
        raise FileError("it is not a workbook")
    unpack("", body)


CLIENT = Client(
    default_url="https://mavir.hu",
    requests_per_second=2,
    plan=plan,
    probe_market="HU",
    probe_days=lambda today: (today - 90 * DAY,),
)
