"""Fetching what is due from one source into the archive."""

from collections import defaultdict
from collections.abc import Collection, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import islice
from pathlib import Path

from analytics.support.wording import counted
from pipelines.errors import QuotaError, SourceDownError, SourceError
from pipelines.ingest.archive import Archive, Archived
from pipelines.ingest.gaps import gap_warnings
from pipelines.ingest.quotas import connect_within_quota
from pipelines.local_time import months
from pipelines.sources.http import Http, number_from_environment
from pipelines.sources.registry import CLIENTS, SOURCES, has_backup, serves
from pipelines.sources.request import Arrival, Failure, Request, Scope
from pipelines.sources.source import Client, Source
from pipelines.support.notices import Notices
from pipelines.support.progress import stage

_FAILURES_IN_A_ROW = 3  # after so many, the rest of that day's stacks are left for another run
_FAILED_DAYS_IN_A_ROW = 3  # after more than so many, so is the rest of the source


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
    failed_keys: list[str] = field(default_factory=list)  # with those left out after them
    is_given_up: bool = False
    put_off: dict[str, QuotaError] = field(default_factory=dict)

    def __add__(self, other: "_Answers") -> "_Answers":
        return _Answers(
            self.receipt_ids | other.receipt_ids,
            self.errors + other.errors,
            self.failed_keys + other.failed_keys,
            self.is_given_up or other.is_given_up,
            self.put_off | other.put_off,
        )


def fetch(
    archive: Archive,
    source: Source,
    scopes: list[Scope],
    *,
    now_utc: datetime,
    with_stacks: bool,
    since_utc: datetime | None = None,
    backs_off: bool = False,
    retries_empty: bool = False,
    run_sources: Collection[str] = (),
    warehouse: Path | None = None,
) -> Fetched:
    """Anything last asked for before `since_utc` is asked for again, even if it is not due.

    With `backs_off`, a request that keeps failing is tried less and less often. With
    `retries_empty`, one that came back empty is tried at once. The last of `run_sources` to serve a
    market warns of the days that they all left without a figure, unless the `warehouse` has it.
    """

    def may_have_news(request: Request) -> bool:
        last = archive.last_attempt(request.key)
        is_outdated = bool(last and since_utc and last.checked_utc < since_utc)
        return is_outdated or request.may_have_news(last, now_utc)

    client, wanted = source.client, [scope for scope in scopes if serves(source.name, scope.market)]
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
    if backs_off:
        planned |= {r.key: r for scope in wanted for r in _left_over(archive, source, scope)}
    chosen = [request for request in planned.values() if with_stacks or not request.is_stack]
    news = {request.key for request in chosen if may_have_news(request)}
    others = [request for request in chosen if request.key not in news]
    gaps, held_back = _gaps_to_try(archive, others, now_utc, is_at_once=retries_empty)
    due = [request for request in chosen if request.key in news or request.key in gaps]
    failures = {r.key: failure for r in due if (failure := archive.last_failure(r.key))}
    resting = {key for key, each in failures.items() if backs_off and each.is_resting(now_utc)}
    queue = _in_turn([request for request in due if request.key not in resting], failures)
    answers = _ask(archive, source, queue)
    filled_days = {r.last_day for r in queue if r.is_stack and answers.receipt_ids.get(r.key)}
    rest = [request for day in sorted(filled_days) for request in held_back.get(day, ())]
    due += rest
    if not answers.is_given_up:
        queue += rest
        answers += _ask(archive, source, rest)
    archive.note_failures(answers.failed_keys, is_counted=bool(answers.receipt_ids))
    if resting:
        warnings += (
            f"{source.title}: {counted(len(resting), 'request')} kept failing, and will be tried "
            "again on a later night; `imbalance run` with their dates tries now.",
        )
    if answers.put_off:
        warnings += (_put_off(archive, client, served, answers.put_off),)
        queue = [request for request in queue if request.key not in answers.put_off]
    has_new_prices = any(not r.is_stack and r.key not in failures for r in queue)
    is_unreachable = any(isinstance(error, SourceDownError) for error in answers.errors)
    is_down = not answers.receipt_ids and (has_new_prices or is_unreachable)
    extras = {r.key: r for scope in served for r in client.extras(scope)}
    extras = {k: r for k, r in extras.items() if may_have_news(r)}
    if is_down or answers.is_given_up:
        extras = {}
    extra = _ask(archive, source, list(extras.values()), client.extras_per_second)
    warnings += tuple(f"{error}; no published figure depends on it." for error in extra.errors[:1])
    for scope in wanted:
        names = [name for name in CLIENTS if name in run_sources and serves(name, scope.market)]
        if names and names[-1] == source.name:
            warnings += tuple(gap_warnings(archive, scope, names, warehouse, with_stacks))
    notices = Notices(warnings, _failure(answers, len(queue)))
    if _is_spare(archive, source, wanted):
        advice = " The market's other sources are used without it."
        notices, is_down = Notices((*warnings, *(f + advice for f in notices.failures))), False
    elif notices.failures and not client.has_secrets:
        notices = Notices(warnings, tuple(f + _other_ways(wanted) for f in notices.failures))
    archived = Archived(
        receipt_ids=frozenset().union(*answers.receipt_ids.values(), *extra.receipt_ids.values()),
        unanswered_markets=frozenset(
            scope.code for scope in wanted if is_down and scope.market.sources[:1] == (source.name,)
        ),
        notices=notices,
    )
    unanswered = [request for request in due if request.key not in answers.receipt_ids]
    unfinished = frozenset().union(*(months(r.first_day, r.last_day) for r in unanswered))
    return Fetched(archived, served, len(queue), unfinished)


def _gaps_to_try(
    archive: Archive, requests: list[Request], now_utc: datetime, *, is_at_once: bool
) -> tuple[set[str], dict[date, list[Request]]]:
    """Of those that came back empty, the keys to try now, and the stacks that wait on a sample."""
    empty = [request for request in requests if _is_empty(archive, request)]
    held_back = _behind_samples(empty)
    waiting = {request.key for stacks in held_back.values() for request in stacks}
    due = {
        request.key
        for request in empty
        if is_at_once or request.is_due(archive.last_attempt(request.key), now_utc)
    }
    return due - waiting, held_back


def _in_turn(requests: list[Request], failures: dict[str, Failure]) -> list[Request]:
    """Prices come before stacks, and what has failed before cannot hold up what has not."""

    def turn(request: Request) -> tuple[datetime, bool]:
        failure = failures.get(request.key)
        return failure.failed_utc if failure else datetime.min, request.is_stack

    return sorted(requests, key=turn)


def _is_spare(archive: Archive, source: Source, scopes: list[Scope]) -> bool:
    """A workspace that has always been served by the backup alone must not begin to fail."""
    markets = (scope.market for scope in scopes)
    have_backups = all(has_backup(m) and source.name not in m.backup_sources for m in markets)
    return have_backups and not archive.has_answered(source.name)


def _other_ways(scopes: list[Scope]) -> str:
    """How to get the token of a source that could stand in."""
    backups = (name for scope in scopes for name in scope.market.backup_sources if name in CLIENTS)
    for name in backups:
        try:
            CLIENTS[name].require_secrets(SOURCES[name].title)
        except SourceDownError as error:
            return f" Or do without the parts of the price. {error}."
    return ""


def _left_over(archive: Archive, source: Source, scope: Scope) -> Iterator[Request]:
    """What a quota kept an earlier run from asking for."""
    assert source.client
    for key, (first, last) in archive.days_put_off(source.name, scope.code).items():
        planned = source.client.plan(replace(scope, first_day=first, last_day=last))
        yield from (request for request in planned if request.key == key)


def _put_off(
    archive: Archive, client: Client, scopes: Iterable[Scope], errors: dict[str, QuotaError]
) -> str:
    for scope in scopes:
        archive.put_off(scope.code, (r for r in client.plan(scope) if r.key in errors))
    return (
        f"{next(iter(errors.values()))}, so {counted(len(errors), 'request')} must wait. The"
        " market's nightly refresh goes on with them, and so does this command on another day."
    )


def _is_empty(archive: Archive, request: Request) -> bool:
    last = archive.last_attempt(request.key)
    return last is not None and last.is_empty


def _behind_samples(empty: list[Request]) -> dict[date, list[Request]]:
    """Each day's empty stacks but the first, middle and last, which are tried before them."""
    by_day = defaultdict(list)
    for request in empty:
        if request.is_stack:
            by_day[request.last_day].append(request)
    return {
        day: own[1 : len(own) // 2] + own[len(own) // 2 + 1 : -1] for day, own in by_day.items()
    }


def _ask(
    archive: Archive, source: Source, due: list[Request], per_second: float | None = None
) -> _Answers:
    answered: dict[str, list[int]] = {}
    errors: list[SourceError] = []
    if not due:
        return _Answers(answered, errors)
    try:
        http = connect_within_quota(source, archive.path, per_second)
    except SourceError as error:
        return _Answers(answered, [error], is_given_up=True)
    failed: list[Request] = []
    put_off: dict[str, QuotaError] = {}
    streak: list[tuple[date, bool]] = []  # the days of the failures since the last answer
    left_days: set[tuple[date, bool]] = set()
    waiting = (request for request in due if _day(request) not in left_days)
    with (
        closing(http),
        stage(f"Fetching from {source.title}", len(due)) as advance,
        closing(_as_completed(http, waiting)) as answers,
    ):
        for request, answer in answers:
            advance(1)
            try:
                answered[request.key] = archive.add(answer.result(), request.key)
                streak = []
            except QuotaError as error:
                put_off[request.key] = error
            except SourceDownError as error:
                errors.append(error)
                break
            except SourceError as error:
                errors.append(error)
                failed.append(request)
                streak.append(_day(request))
                if request.is_stack and streak.count(_day(request)) >= _FAILURES_IN_A_ROW:
                    left_days.add(_day(request))
                if len(set(streak)) > _FAILED_DAYS_IN_A_ROW:
                    break
    left = [r for r in due if _day(r) in left_days and r.key not in answered]
    keys = list(dict.fromkeys(request.key for request in (*failed, *left)))
    is_given_up = len(answered) + len(keys) + len(put_off) < len(due)
    return _Answers(answered, errors, keys, is_given_up, put_off)


def _day(request: Request) -> tuple[date, bool]:
    return request.last_day, request.is_stack


def _failure(answers: _Answers, due_count: int) -> tuple[str, ...]:
    """One sentence, however many requests failed."""
    errors = answers.errors
    if not errors:
        return ()
    if answers.is_given_up or not answers.receipt_ids:
        return (f"{errors[-1]}.",)
    return (
        f"{errors[0]} ({counted(len(answers.failed_keys), 'request')} of {due_count:,} failed).",
    )


def _as_completed(
    http: Http, due: Iterable[Request]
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
