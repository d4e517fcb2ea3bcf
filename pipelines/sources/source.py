"""How a publisher is declared. Each folder here gives one `Source` the name `SOURCE`."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from pipelines.errors import SourceDownError
from pipelines.reading.document import Kind
from pipelines.sources.http import Http
from pipelines.sources.parsed import Parser
from pipelines.sources.request import Request, Scope
from pipelines.sources.tokens import SignedInHttp, SignIn

TABLES: tuple[Kind, ...] = ("text", "workbook", "parquet", "html")
TABLES_OR_RECORDS: tuple[Kind, ...] = (*TABLES, "json")


@dataclass(frozen=True)
class Format:
    kinds: tuple[Kind, ...]
    parse: Parser
    # For a table: these let a refusal say which format a file comes nearest to.
    name: str = ""
    headings: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()  # the `Options` that it reads, besides `market` and `dates`
    is_loose: bool = False  # its headings could fit another's file, so it is tried last
    is_mapped: bool = False  # it alone reads a file whose columns the user has named


@dataclass(frozen=True)
class Client:
    """How to fetch from a publisher."""

    default_url: str
    requests_per_second: float
    plan: Callable[[Scope], Iterable[Request]]  # the requests for some days, with their look-backs
    probe_market: str
    # From today, days that should have data. A recent one shows that the dataset is still fed.
    probe_days: Callable[[date], Iterable[date]]
    first_day: date = date.min
    # Requests for what no published figure depends on, such as names. A failure is only a warning.
    extras: Callable[[Scope], Iterable[Request]] = lambda scope: ()
    extras_per_second: float | None = None  # if they have a limit of their own
    calls_per_day: Mapping[str, int] = field(default_factory=dict)  # for a path that has a quota
    accept: str = "*/*"
    sign_in: SignIn | None = None
    secret_headers: Callable[[], dict[str, str]] = dict
    secret_parameters: Callable[[], dict[str, str]] = dict  # for a key that must be in the URL
    is_by_day: bool = True  # false if one reply holds the whole history
    has_stacks: bool = False  # some requests are many and slow, and may be left for later

    @property
    def has_secrets(self) -> bool:
        try:
            self.require_secrets("")
        except SourceDownError:
            return False
        return True

    def require_secrets(self, title: str) -> None:
        """Raises SourceDownError, saying how to get it, if a token or key is not set."""
        self.secret_headers()
        self.secret_parameters()
        if self.sign_in:
            self.sign_in.credentials(title)


@dataclass(frozen=True)
class Source:
    name: str  # that of its folder
    title: str
    description: str
    # Between sources with the same settlement run, the higher rank wins. It is from 0 to 99, and is
    # stored with every row, so it must never change.
    rank: int
    credit: str  # the line in reports; {year} is the report's
    formats: tuple[Format, ...]
    client: Client | None = None  # without one, its files can only be imported
    # What to import when only the "short" or the "long" price of a period has come.
    lone_price_hints: Mapping[str, str] = field(default_factory=dict)
    # What a report must say of its prices from before any settlement run, and from one.
    provisional_note: str = ""
    settled_note: str = ""
    # And of its system imbalance from each date, if that is only a stand-in.
    imbalance_notes: Mapping[date, str] = field(default_factory=dict)
    # A further credit line for the documents of a format, whose figures it has from someone else.
    credits_by_format: Mapping[str, str] = field(default_factory=dict)

    def imbalance_note(self, first: date, last: date) -> str:
        in_force = max((day for day in self.imbalance_notes if day <= first), default=first)
        return " ".join(
            note for day, note in self.imbalance_notes.items() if in_force <= day <= last
        )

    def connect(self, requests_per_second: float | None = None) -> Http:
        assert self.client
        client, own_url = self.client, os.environ.get(f"IMBALANCE_{self.name.upper()}_URL")
        url, rate = own_url or client.default_url, requests_per_second or client.requests_per_second
        if client.sign_in:
            http: Http = SignedInHttp(self.title, url, rate, client.sign_in, own_url)
        else:
            http = Http(self.title, url, rate, client.secret_headers(), client.secret_parameters())
        http.accept = client.accept
        return http
