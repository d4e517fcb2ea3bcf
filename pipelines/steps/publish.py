"""The reports of a run, written and sent."""

from collections.abc import Iterator

from pipelines.publishing import delivery, history_reports, index, windows
from pipelines.publishing.standing import Shelf, Standing, by_end
from pipelines.publishing.writing import Published, write_all
from pipelines.sources.request import Scope
from pipelines.support.notices import Notices
from pipelines.support.progress import stage
from pipelines.warehouse import store
from pipelines.workspace import Workspace


def publish(workspace: Workspace, scopes: list[Scope], *, is_refresh: bool) -> Published:
    """A report for each month of the scopes, or for the refresh every edition that is due."""
    published = Published()
    if workspace.warehouse.exists():
        with store.reading(workspace.warehouse) as db:
            published = (_refresh if is_refresh else _run)(Shelf(workspace, db), scopes)
    with stage("Sending reports"):
        return published + Published(notices=delivery.deliver(workspace))


def _run(shelf: Shelf, scopes: list[Scope]) -> Published:
    workspace, published, due = shelf.workspace, Published(), []
    reports = [
        shelf.market(scope.code, month)
        for scope in scopes
        for month in windows.loaded_months(shelf.db, scope.code, scope.first_day, scope.last_day)
    ]
    for report in reports:
        held = index.editions(workspace, report.subject, report.name)
        if report.is_current(workspace) and all(file.is_file() for file in held[-1].files):
            published += Published(tuple(held[-1].files))
        else:
            due.append(report)
    published += write_all(workspace, due, is_on_request=False, only_if_new=False)
    for report in reports:
        delivery.offer(workspace, report, is_scheduled=True)
    return published


def _refresh(shelf: Shelf, scopes: list[Scope]) -> Published:
    workspace = shelf.workspace
    scheduled = {(r.subject, r.name): r for r in _scheduled(shelf, scopes) if r.has_data}
    reports = scheduled | {(r.subject, r.name): r for r in shelf.with_editions()}
    due = [each for each in reports.values() if each.has_data and not each.is_current(workspace)]
    published = write_all(workspace, due, is_on_request=False, only_if_new=True)
    for key, report in reports.items():
        delivery.offer(workspace, report, is_scheduled=key in scheduled)
    warnings = tuple(
        f"The {each.label} no longer has its data, so the editions in"
        f" reports/{each.subject}/{each.name} show figures that have been withdrawn."
        for each in reports.values()
        if not each.has_data and index.editions(workspace, each.subject, each.name)
    )
    return published + Published(notices=Notices(warnings))


def _scheduled(shelf: Shelf, scopes: list[Scope]) -> Iterator[Standing]:
    for scope in scopes:
        for window in sorted(windows.ended_within(scope.first_day, scope.last_day), key=by_end):
            yield shelf.market(scope.code, window)
    for code in shelf.workspace.settings.markets:
        if years := history_reports.whole_history(shelf.db, shelf.workspace.settings, code):
            yield shelf.history(code, years)
    if len(scopes) > 1:
        last_day = min(scope.last_day for scope in scopes)
        for window in sorted(windows.last_ended(last_day), key=by_end):
            yield shelf.comparison([], window)
