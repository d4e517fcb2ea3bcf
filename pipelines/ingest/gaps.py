"""Warning of the days that every source of a market has left without a figure."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from analytics.support.wording import some_of
from pipelines.errors import UserError
from pipelines.ingest.archive import Archive
from pipelines.local_time import DAY, days
from pipelines.sources.registry import CLIENTS, SOURCES
from pipelines.sources.request import Figure, Scope
from pipelines.warehouse import store

# The rows that show a day to have a figure, wherever it came from.
_HELD = {
    Figure.PRICES: "coverage WHERE priced_minutes > 0",
    Figure.VOLUMES: "coverage WHERE imbalance_minutes > 0",
    Figure.EXCHANGE: "reference_prices WHERE price_per_mwh IS NOT NULL",
    Figure.ENERGY: "regulation WHERE true",
    Figure.STACKS: "coverage WHERE recomputed_minutes > 0",
}


def gap_warnings(
    archive: Archive, scope: Scope, names: list[str], warehouse: Path | None, with_stacks: bool
) -> Iterator[str]:
    alike: dict[tuple[str, str], list[Figure]] = defaultdict(list)
    for (name, figure), empty_days in _empty_days(archive, scope, names).items():
        # An engine works out the price of balancing energy for itself.
        is_wanted = {Figure.STACKS: with_stacks, Figure.ENERGY: not scope.market.engine}
        if not is_wanted.get(figure, True):
            continue
        if missing := empty_days - _held_days(warehouse, scope.code, figure):
            alike[name, _spans(missing)].append(figure)
    for (name, spans), figures in alike.items():
        yield (
            f"{SOURCES[name].title} had no {' or '.join(figures)} for {scope.code} {spans}. "
            "`imbalance run` with those dates asks again."
        )


def _empty_days(
    archive: Archive, scope: Scope, names: list[str]
) -> dict[tuple[str, Figure], set[date]]:
    """For each source and figure, the past days for which it had nothing and no other had more."""
    empty: dict[tuple[str, Figure, str], set[date]] = defaultdict(set)
    given: dict[tuple[Figure, str], set[date]] = defaultdict(set)
    for name in names:
        first_day = max(scope.first_day, CLIENTS[name].first_day)
        last_day = min(scope.last_day, scope.today - DAY)
        for request in CLIENTS[name].plan(replace(scope, first_day=first_day)):
            if last := archive.last_attempt(request.key):
                own = days(max(request.first_day, first_day), min(request.last_day, last_day))
                for figure in request.figures:
                    if last.is_empty:
                        empty[name, figure, request.part].update(own)
                    else:
                        given[figure, request.part].update(own)
    found: dict[tuple[str, Figure], set[date]] = defaultdict(set)
    for (name, figure, part), empty_days in empty.items():
        for day in empty_days - given[figure, part] - given[figure, ""]:
            if not scope.market.silence_over(day, day):  # which is told with its own reason
                found[name, figure].add(day)
    return found


def _held_days(warehouse: Path | None, code: str, figure: Figure) -> set[date]:
    if warehouse:
        # It may not exist yet. If it is damaged, the load that follows says so.
        with suppress(UserError), store.reading(warehouse) as db:
            query = f"SELECT DISTINCT settlement_date FROM {_HELD[figure]} AND market = ?"
            return {day for (day,) in db.execute(query, [code]).fetchall()}
    return set()


def _spans(some_days: set[date]) -> str:
    firsts = sorted(day for day in some_days if day - DAY not in some_days)
    lasts = sorted(day for day in some_days if day + DAY not in some_days)
    return some_of(
        f"on {first}" if first == last else f"from {first} to {last}"
        for first, last in zip(firsts, lasts, strict=True)
    )
