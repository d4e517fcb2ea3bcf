"""What a client provides: the requests that cover some days, and when to repeat each."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from pipelines.errors import FileError
from pipelines.markets import Market
from pipelines.reading.document import Document
from pipelines.reading.hints import Hints
from pipelines.sources.http import Http

GAP_RETRY_DAYS = 60


@dataclass(frozen=True)
class Arrival:
    origin: str
    body: bytes
    modified_utc: datetime | None = None  # of a file; a reply is as of its arrival
    hints: Hints = field(default_factory=Hints)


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
    is_stack: bool = False

    def is_due(self, last: Attempt | None, now_utc: datetime) -> bool:
        if last is None:
            return True
        day = datetime.combine(self.last_day, time())
        if any(
            last.checked_utc < day + timedelta(days=age) <= now_utc for age in self.look_back_days
        ):
            return True
        since = now_utc - last.checked_utc
        if last.checked_utc < day + timedelta(days=1):  # the day was not over
            return since > timedelta(hours=1)
        is_recent_gap = last.is_empty and last.checked_utc < day + timedelta(days=GAP_RETRY_DAYS)
        return is_recent_gap and since > timedelta(hours=12)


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
            "it is a web page, not data" if document.kind == "xml" else "it is not JSON"
        )
    return document.json
