"""Fetching what is due from one source into the archive."""

from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import islice

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from pipelines.errors import SourceDownError, SourceError
from pipelines.ingest.archive import Archive, Archived
from pipelines.local_time import months
from pipelines.notices import Notices
from pipelines.sources.http import Http, number_from_environment
from pipelines.sources.request import Arrival, Request, Scope
from pipelines.sources.source import Source
from reports.plural import counted

_FAILURES_IN_A_ROW = 3


@dataclass(frozen=True)
class Fetched:
    archived: Archived
    scopes: tuple[Scope, ...] = ()  # the days asked for that this source serves
    request_count: int = 0  # of those that were due
    unfinished_months: frozenset[date] = frozenset()  # some request for their days is unanswered


@dataclass(frozen=True)
class _Answers:
    receipt_ids: dict[str, list[int]]  # for each request that was answered
    errors: list[SourceError]
    is_given_up: bool = False


def fetch(
    archive: Archive,
    source: Source,
    scopes: list[Scope],
    *,
    now_utc: datetime,
    with_stacks: bool,
    since_utc: datetime | None = None,
) -> Fetched:
    """Anything last asked for before `since_utc` is asked for again, even if it is not due."""

    def is_due(request: Request) -> bool:
        last = archive.last_attempt(request.key)
        is_outdated = bool(last and since_utc and last.checked_utc < since_utc)
        return is_outdated or request.is_due(last, now_utc)

    client, wanted = source.client, [scope for scope in scopes if source.serves(scope.market)]
    if client is None:
        return Fetched(Archived())
    warnings = tuple(
        f"{source.title} serves nothing before {client.first_day}; load earlier days with "
        "`imbalance import`."
        for scope in wanted
        if scope.first_day < client.first_day
    )
    served = tuple(
        replace(scope, first_day=max(scope.first_day, client.first_day))
        for scope in wanted
        if scope.last_day >= client.first_day
    )
    planned = {request.key: request for scope in served for request in client.plan(scope)}
    due = [r for r in planned.values() if (with_stacks or not r.is_stack) and is_due(r)]
    answers = _ask(archive, source, sorted(due, key=lambda request: request.is_stack))
    is_down = answers.is_given_up or bool(answers.errors and not answers.receipt_ids)
    archived = Archived(
        receipt_ids=frozenset().union(*answers.receipt_ids.values()),
        unanswered_markets=frozenset(
            scope.code for scope in wanted if is_down and scope.market.sources[:1] == (source.name,)
        ),
        notices=Notices(warnings, _failure(answers, len(due))),
    )
    unanswered = [request for request in due if request.key not in answers.receipt_ids]
    unfinished = frozenset().union(*(months(r.first_day, r.last_day) for r in unanswered))
    return Fetched(archived, served, len(due), unfinished)


def _ask(archive: Archive, source: Source, due: list[Request]) -> _Answers:
    answered: dict[str, list[int]] = {}
    errors: list[SourceError] = []
    if not due:
        return _Answers(answered, errors)
    try:
        http = source.connect()
    except SourceError as error:
        return _Answers(answered, [error], is_given_up=True)
    in_a_row = 0
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with (
        closing(http),
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
        closing(_as_completed(http, due)) as answers,
    ):
        for request, answer in bar.track(answers, len(due), description=source.title):
            try:
                answered[request.key] = archive.add(answer.result(), request.key)
                in_a_row = 0
            except SourceError as error:
                errors.append(error)
                in_a_row += 1
                if isinstance(error, SourceDownError) or in_a_row == _FAILURES_IN_A_ROW:
                    return _Answers(answered, errors, is_given_up=True)
    return _Answers(answered, errors)


def _failure(answers: _Answers, due_count: int) -> tuple[str, ...]:
    """One sentence, however many requests failed."""
    errors = answers.errors
    if not errors:
        return ()
    if answers.is_given_up or not answers.receipt_ids:
        return (f"{errors[-1]}.",)
    return (f"{errors[0]} ({counted(len(errors), 'request')} of {due_count:,} failed).",)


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
