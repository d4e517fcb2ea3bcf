"""Fetching what is due into the archive. One source's failure does not stop the others."""

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from itertools import islice

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from pipelines.archive import Archive, Arrival
from pipelines.errors import SourceDownError, SourceError
from pipelines.outcome import Outcome
from pipelines.sources.http import Http, number_from_environment
from pipelines.sources.registry import SOURCES
from pipelines.sources.source import Request, Scope, Source
from reports.plural import counted

_FAILURES_IN_A_ROW = 3


def fetch(
    archive: Archive,
    scopes: list[Scope],
    outcome: Outcome,
    *,
    now_utc: datetime,
    with_stacks: bool,
    since_utc: datetime | None = None,
) -> None:
    """Ask again for anything last checked before `since_utc`, even if it is not due."""

    def is_due(request: Request) -> bool:
        last = archive.last_check(request.key)
        is_outdated = bool(last and since_utc and last.checked_utc < since_utc)
        return is_outdated or request.is_due(last, now_utc)

    for source in SOURCES.values():
        users = [scope for scope in scopes if _uses(scope, source)]
        planned = {r.key: r for scope in users for r in _plan(source, scope, outcome)}
        wanted = (request for request in planned.values() if with_stacks or not request.is_stack)
        due = sorted(filter(is_due, wanted), key=lambda request: request.is_stack)
        if not due:
            continue
        try:
            _fetch_source(archive, source, due, outcome)
        except SourceError as error:
            outcome.fail(f"{error}.")
            outcome.unanswered_markets |= {
                s.code for s in users if s.market.sources[:1] == (source.name,)
            }


def _uses(scope: Scope, source: Source) -> bool:
    if source.name in scope.market.optional_sources:
        try:
            source.secret_headers()
        except SourceDownError:
            return False
        return True
    return source.name in scope.market.sources


def _plan(source: Source, scope: Scope, outcome: Outcome) -> Iterator[Request]:
    if scope.first_day < source.first_day:
        outcome.warn(
            f"{source.title} serves nothing before {source.first_day}; load earlier days with "
            "`imbalance import`."
        )
    if scope.last_day >= source.first_day:
        yield from source.plan(replace(scope, first_day=max(scope.first_day, source.first_day)))


def _fetch_source(archive: Archive, source: Source, due: list[Request], outcome: Outcome) -> None:
    errors: list[SourceError] = []
    in_a_row = 0
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with (
        closing(source.connect()) as http,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
        closing(_as_completed(http, due)) as answers,
    ):
        for request, answer in bar.track(answers, len(due), description=source.title):
            try:
                outcome.receipt_ids.update(archive.add(answer.result(), request.key))
                in_a_row = 0
            except SourceError as error:
                errors.append(error)
                in_a_row += 1
                if isinstance(error, SourceDownError) or in_a_row == _FAILURES_IN_A_ROW:
                    raise
    if len(errors) == len(due):
        raise errors[0]
    if errors:
        outcome.fail(f"{errors[0]} ({counted(len(errors), 'request')} of {len(due):,} failed).")


def _as_completed(
    http: Http, due: list[Request]
) -> Generator[tuple[Request, Future[list[Arrival]]], None, None]:
    """Only a few requests are under way at once, so an interruption loses only those."""
    concurrency = max(1, int(number_from_environment("IMBALANCE_CONCURRENCY", 4)))
    waiting = iter(due)
    running: dict[Future[list[Arrival]], Request] = {}
    with ThreadPoolExecutor(concurrency) as pool:
        try:
            while True:
                for request in islice(waiting, concurrency - len(running)):
                    running[pool.submit(request.fetch, http)] = request
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future
        finally:
            http.stopped.set()
