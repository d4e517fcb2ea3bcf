"""What a client provides: the requests that cover some days, and when to repeat each."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import Any

from pipelines.errors import FileError
from pipelines.markets import Market
from pipelines.reading.document import Document
from pipelines.reading.options import Options
from pipelines.reading.text import decode
from pipelines.sources.http import Http

GAP_RETRY_DAYS = 60
OLD_GAP_REST_DAYS = 7


class Figure(StrEnum):
    """What a request can bring, in the words of a warning."""

    PRICES = "imbalance prices"
    VOLUMES = "system imbalance"
    EXCHANGE = "exchange prices"
    ENERGY = "balancing energy prices"
    STACKS = "stacks"


@dataclass(frozen=True)
class Arrival:
    origin: str
    body: bytes
    modified_utc: datetime | None = None  # of a file; a reply is as of its arrival
    options: Options = field(default_factory=Options)


@dataclass(frozen=True)
class Attempt:
    """The last time that a request was answered."""

    checked_utc: datetime
    is_empty: bool


@dataclass(frozen=True)
class Failure:
    """The last time that a request failed, and how many times in a row it has."""

    failed_utc: datetime
    count: int

    def is_resting(self, now_utc: datetime) -> bool:
        """The refresh tries again the next night, and then after 2, 4, 8 and at most 16 days."""
        rest = timedelta(days=2 ** min(self.count - 1, 4), hours=-12)
        return self.count > 1 and now_utc < self.failed_utc + rest


@dataclass(frozen=True)
class Request:
    """One unit of fetching. `fetch` returns no documents when the source has no data."""

    key: str
    first_day: date
    last_day: date
    look_back_days: tuple[int, ...]  # the data's ages at which to ask for restatements
    fetch: Callable[[Http], list[Arrival]]
    figures: tuple[Figure, ...] = (Figure.PRICES,)  # what an empty answer leaves its days without
    part: str = ""  # its area, if the figure is the sum of several

    @property
    def is_stack(self) -> bool:
        return Figure.STACKS in self.figures

    def is_due(self, last: Attempt | None, now_utc: datetime) -> bool:
        return self.may_have_news(last, now_utc) or self.is_gap_due(last, now_utc)

    def may_have_news(self, last: Attempt | None, now_utc: datetime) -> bool:
        """It is new, its day was not over, or its data has reached an age of restatement."""
        if last is None:
            return True
        day = datetime.combine(self.last_day, time())
        if any(
            last.checked_utc < day + timedelta(days=age) <= now_utc for age in self.look_back_days
        ):
            return True
        was_unfinished = last.checked_utc < day + timedelta(days=1)
        return was_unfinished and now_utc - last.checked_utc > timedelta(hours=1)

    def is_gap_due(self, last: Attempt | None, now_utc: datetime) -> bool:
        """What came back empty is asked for every night while it is recent, and then every week."""
        if last is None or not last.is_empty:
            return False
        is_recent = (last.checked_utc.date() - self.last_day).days < GAP_RETRY_DAYS
        rest = timedelta(days=1 if is_recent else OLD_GAP_REST_DAYS, hours=-12)
        return now_utc - last.checked_utc > rest


@dataclass(frozen=True)
class Scope:
    """The days that a run is to fetch for one market."""

    code: str
    market: Market
    first_day: date
    last_day: date
    today: date


def require_json(body: bytes) -> object:
    document = Document("", body)
    if document.kind != "json":
        raise FileError(
            "it is a web page, not data" if document.kind in ("html", "xml") else "it is not JSON"
        )
    return document.json


def require_records(body: bytes) -> list[dict[str, Any]]:
    content = require_json(body)
    if not isinstance(content, list) or not all(isinstance(each, dict) for each in content):
        raise FileError("it is not a list of records")
    return content


def csv_reply(source: str, route: str, heading: str, http: Http) -> list[Arrival]:
    """A table with semicolons. Days that are not yet published have no rows, or only blanks."""

    def has_figures(body: bytes) -> bool:
        text = decode(body)
        if text.strip() and heading not in text[:1000]:
            raise FileError(f"it is not a table with the heading {heading!r}")
        return bool(re.search(r";-?\d+([.,]\d+)?\s*(;|$)", text, re.MULTILINE))

    reply = http.get(route, has_figures, expected=(204,))
    return [Arrival(f"{source}:{route}", reply.body)] if reply.content else []
