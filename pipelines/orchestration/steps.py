"""The work that the assets do around the warehouse's update."""

from datetime import datetime
from pathlib import Path

from pipelines.archive import open_archive
from pipelines.errors import UserError
from pipelines.local_time import now_utc
from pipelines.orchestration.plan import Plan
from pipelines.outcome import Outcome
from pipelines.sources.fetch import fetch
from pipelines.sources.files import archive_files
from pipelines.sources.source import Scope
from pipelines.warehouse import store
from pipelines.warehouse.health import market_health, staleness


def collect(plan: Plan, scopes: list[Scope], outcome: Outcome) -> None:
    """Files and replies into the archive."""
    workspace = plan.workspace()
    store.refuse_if_newer(workspace)
    workspace.create()
    with open_archive(workspace.archive) as archive:
        archive_files(archive, [Path(path) for path in plan.paths], outcome)
        fetch(
            archive,
            scopes,
            outcome,
            now_utc=now_utc(),
            with_stacks=plan.stacks and (workspace.settings.refresh.stacks or not plan.is_refresh),
            since_utc=(
                datetime.fromisoformat(plan.refetch_before_utc) if plan.refetch_before_utc else None
            ),
        )


def stale_markets(plan: Plan, scopes: list[Scope]) -> list[str]:
    """Only the refresh promises fresh data; a backfill of old days does not."""
    workspace = plan.workspace()
    if not (plan.is_refresh and workspace.warehouse.exists()):
        return []
    with store.reading(workspace) as db:
        health = market_health(db, workspace.settings, now_utc())
    return staleness([each for each in health if each.market in {scope.code for scope in scopes}])


def check_requested_days(plan: Plan, scopes: list[Scope], outcome: Outcome) -> None:
    """Say so when a source answered, but had nothing for some or all of the days asked for."""
    workspace = plan.workspace()
    query = (
        "SELECT count(*) FROM coverage WHERE market = ? AND settlement_date BETWEEN ? AND ? "
        "AND priced_minutes > 0"
    )
    if plan.is_refresh or outcome.failures:
        return
    for scope in scopes:
        day_count, loaded_count = (scope.last_day - scope.first_day).days + 1, 0
        if workspace.warehouse.exists():
            with store.reading(workspace) as db:
                ((loaded_count,),) = db.execute(
                    query, [scope.code, scope.first_day, scope.last_day]
                ).fetchall()
        span = f"from {scope.first_day} to {scope.last_day}"
        if not loaded_count:
            outcome.fail(f"No source gave imbalance prices for {scope.code} {span}.")
        elif loaded_count < day_count:
            outcome.warn(
                f"{scope.code}: no source gave prices for {day_count - loaded_count} of the days"
                f" {span}."
            )


def publish(plan: Plan, scopes: list[Scope], outcome: Outcome) -> None:
    """The reports of a run: the months that it touched, or for the refresh all that are due."""
    from pipelines.publishing import delivery, market_reports

    workspace = plan.workspace()
    answered = [scope for scope in scopes if scope.code not in outcome.unanswered_markets]
    issued = []
    if workspace.warehouse.exists():
        with store.reading(workspace) as db:
            if plan.is_refresh:
                followed = {scope.code: (scope.first_day, scope.last_day) for scope in answered}
                for code in workspace.settings.markets:
                    issued += market_reports.publish_due(workspace, db, code, followed.get(code))
            else:
                for scope in answered:
                    issued += market_reports.publish_months(
                        workspace, db, scope.code, scope.first_day, scope.last_day
                    )
    outcome.reports += [file for edition in issued for file in edition.files]
    try:
        delivery.deliver(workspace, issued)
    except UserError as error:
        outcome.fail(str(error))
