"""What the stored data is like: every suite's result, and what to warn the user of."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from analytics.support.windows import add_months
from analytics.support.wording import counted
from pipelines import catalog
from pipelines.expectations import results
from pipelines.expectations.results import SuiteResult
from pipelines.health import market_health, other_alarms, silences, staleness
from pipelines.ingest import quarantine
from pipelines.ingest.archive import open_archive
from pipelines.ingest.fates import Fates
from pipelines.local_time import now_utc
from pipelines.sources.registry import SOURCES
from pipelines.sources.request import Scope
from pipelines.support.notices import Notices
from pipelines.warehouse import store
from pipelines.warehouse.months import MarketMonth, choose_months
from pipelines.workspace import Workspace

_LONE_PRICES = """
    SELECT market, source, if(long_price_per_mwh IS NULL, 'short', 'long'),
        min(settlement_date), count(*)
    FROM in_months('periods')
    WHERE (short_price_per_mwh IS NULL) <> (long_price_per_mwh IS NULL)
    GROUP BY ALL ORDER BY ALL
"""
_PRICED_DAYS = """
    SELECT count(*) FROM coverage
    WHERE market = ? AND settlement_date BETWEEN ? AND ? AND priced_minutes > 0
"""


def followed_markets(workspace: Workspace) -> set[str]:
    """Those that a refresh keeps up to date. Nobody has promised that of any other."""
    settings = workspace.settings
    if "markets" in settings.refresh.model_fields_set:
        return set(map(settings.code, settings.refresh.markets))
    with open_archive(workspace.archive) as archive:
        return archive.followed_markets() & settings.markets.keys()


def suite_results(db: DuckDBPyConnection, followed: Collection[str]) -> dict[str, SuiteResult]:
    """For each table with a suite, the result over all its rows."""
    today = now_utc().date()
    watched = [(code, add_months(today, back)) for code in followed for back in (-1, 0)]
    stored = results.stored_results(db, catalog.SUITES.values(), watched=watched)
    return stored | quarantine.stored_results(db, catalog.DATASETS)


def warnings_about(db: DuckDBPyConnection, months: Collection[MarketMonth]) -> Notices:
    """What is odd in the months that a run changed. The checks speak of all the others too."""
    if not months:
        return Notices()
    suites = (suite for table, suite in catalog.SUITES.items() if table in catalog.DERIVED_TABLES)
    stored = results.stored_results(db, suites, months).values()
    warnings = [problem for result in stored for problem in result.problems()]
    choose_months(db, months)
    for code, source, side, first_date, count in db.execute(_LONE_PRICES).fetchall():
        hint = SOURCES[source].lone_price_hints.get(side) if source in SOURCES else None
        other, advice = (
            "long" if side == "short" else "short",
            f"; import {hint} too" if hint else "",
        )
        warnings.append(
            f"{code}, from {first_date}: {counted(count, 'period')} with a {side} price but no "
            f"{other} price{advice}."
        )
    return Notices(tuple(warnings))


def shortfalls(
    workspace: Workspace,
    scopes: list[Scope],
    imported: Fates | None,
    *,
    is_refresh: bool,
    has_failed: bool,
) -> Notices:
    """What a run was meant to bring, and did not. An earlier failure explains missing data."""
    if is_refresh and workspace.warehouse.exists():
        return _alarms(workspace, scopes)
    if has_failed:
        return Notices()
    if imported and not imported.is_any_known:
        cause = "No file there is in a format that can be imported; docs/importing.md lists them."
        return Notices(failures=(cause,))
    return _missing_days(workspace, scopes)


def _alarms(workspace: Workspace, scopes: list[Scope]) -> Notices:
    """Only the refresh promises fresh data; a backfill of old days does not."""
    settings = workspace.settings
    with store.reading(workspace.warehouse) as db:
        health = market_health(db, settings, now_utc(), [scope.code for scope in scopes])
    health = [each for each in health if each.is_stale is not None]
    return Notices(tuple(silences(health)), (*staleness(health), *other_alarms(health, settings)))


def _missing_days(workspace: Workspace, scopes: list[Scope]) -> Notices:
    """Say so when the sources answered, but had nothing for some or all of the days asked for."""
    notices = Notices()
    for scope in scopes:
        day_count, loaded_count = (scope.last_day - scope.first_day).days + 1, 0
        if workspace.warehouse.exists():
            with store.reading(workspace.warehouse) as db:
                days = [scope.code, scope.first_day, scope.last_day]
                ((loaded_count,),) = db.execute(_PRICED_DAYS, days).fetchall()
        span = f"from {scope.first_day} to {scope.last_day}"
        silence = scope.market.silence_over(scope.first_day, scope.last_day)
        if silence and loaded_count < day_count:
            notices += Notices((f"{scope.code} lacks prices {span}: {silence.reason}.",))
        elif not loaded_count:
            cause = (
                f"No source gave imbalance prices for {scope.code} {span}. They may not be"
                " published yet: choose other dates, or try `imbalance doctor`."
            )
            notices += Notices(failures=(cause,))
        elif left_count := day_count - loaded_count:
            notices += Notices(
                (f"{scope.code}: no source gave prices for {left_count} of the days {span}.",)
            )
    return notices
