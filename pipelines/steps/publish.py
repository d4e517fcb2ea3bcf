"""The reports of a run, written and sent."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from duckdb import DuckDBPyConnection

from pipelines.notices import Notices
from pipelines.progress import stage
from pipelines.publishing import delivery, history_reports, index, market_reports
from pipelines.publishing.batch import Published, Task, write_all
from pipelines.sources.request import Scope
from pipelines.warehouse import store
from pipelines.workspace import Workspace


def publish(workspace: Workspace, scopes: list[Scope], *, is_refresh: bool) -> Published:
    """A report for each month of the scopes, or for the refresh every edition that is due."""
    published = Published()
    if workspace.warehouse.exists():
        with store.reading(workspace.warehouse) as db:
            found = list((_due if is_refresh else _months)(workspace, db, scopes))
            published = sum((each for each in found if isinstance(each, Published)), published)
            published += write_all(
                workspace,
                [each for each in found if isinstance(each, Task)],
                is_to_be_sent=delivery.sends_reports(workspace),
                only_if_new=is_refresh,
            )
    with stage("Sending reports"):
        return published + Published(notices=delivery.deliver(workspace))


def _months(
    workspace: Workspace, db: DuckDBPyConnection, scopes: list[Scope]
) -> Iterator[Task | Published]:
    for scope in scopes:
        for month in market_reports.loaded_months(db, scope.code, scope.first_day, scope.last_day):
            if kept := market_reports.of_earlier_layout(workspace, db, scope.code, month):
                yield Published(tuple(kept.files))
            else:
                build = partial(market_reports.for_window, workspace, db, scope.code, month)
                yield Task(f"{scope.code} report for {month.label}", build)


def _due(
    workspace: Workspace, db: DuckDBPyConnection, scopes: list[Scope]
) -> Iterator[Task | Published]:
    followed = {scope.code: (scope.first_day, scope.last_day) for scope in scopes}
    for code in workspace.settings.markets:
        windows = market_reports.kept_windows(workspace, code, followed.get(code))
        digests = market_reports.day_digests(db, code, date.min, date.max) if windows else {}
        for window in windows:
            if market_reports.is_due(workspace, code, window, digests):
                build = partial(market_reports.for_window, workspace, db, code, window, digests)
                yield Task(f"{code} report for {window.label}", build)
            elif not market_reports.has_data(window, digests) and index.editions(
                workspace, code, window.code
            ):
                warning = (
                    f"{code} no longer has data for {window.label}, so the editions in"
                    f" reports/{code}/{window.code} show figures that have been withdrawn."
                )
                yield Published(notices=Notices(warnings=(warning,)))
        for years in history_reports.due(workspace, db, code):
            build = partial(history_reports.for_years, workspace, db, code, years)
            yield Task(f"{code} report for {years.label}", build)
    if len(followed) > 1:
        for window in market_reports.due_comparisons(
            workspace, db, min(last for _, last in followed.values())
        ):
            build = partial(market_reports.for_comparison, workspace, db, [], window)
            yield Task(f"comparison for {window.label}", build)
