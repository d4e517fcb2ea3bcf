"""The reports of a run, written and sent."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

from duckdb import DuckDBPyConnection

from pipelines.errors import UserError, describe
from pipelines.notices import Notices
from pipelines.publishing.index import Edition
from pipelines.sources.request import Scope
from pipelines.warehouse import store
from pipelines.workspace import Workspace

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Published:
    files: tuple[Path, ...] = ()
    notices: Notices = field(default_factory=Notices)

    def __add__(self, other: "Published") -> "Published":
        return Published(self.files + other.files, self.notices + other.notices)


# A report's name in an error, and what writes it, given `is_to_be_sent`.
Task = tuple[str, Callable[..., Edition]]


def publish(workspace: Workspace, scopes: list[Scope], *, is_refresh: bool) -> Published:
    """A report for each month of the scopes, or for the refresh every edition that is due."""
    from pipelines.publishing import delivery

    published = Published()
    if workspace.warehouse.exists():
        is_to_be_sent = delivery.sends_reports(workspace)
        with store.reading(workspace.warehouse) as db:
            for task in (_due if is_refresh else _months)(workspace, db, scopes):
                published += (
                    task
                    if isinstance(task, Published)
                    else _write(task, is_to_be_sent=is_to_be_sent, only_if_new=is_refresh)
                )
    return published + Published(notices=delivery.deliver(workspace))


def _months(
    workspace: Workspace, db: DuckDBPyConnection, scopes: list[Scope]
) -> Iterator[Task | Published]:
    # Matplotlib takes a second to load, and an import has no use for it.
    from pipelines.publishing import market_reports

    for scope in scopes:
        for month in market_reports.loaded_months(db, scope.code, scope.first_day, scope.last_day):
            if kept := market_reports.of_earlier_layout(workspace, db, scope.code, month):
                yield Published(tuple(kept.files))
            else:
                write = partial(market_reports.publish_window, workspace, db, scope.code, month)
                yield f"{scope.code} report for {month.label}", write


def _due(
    workspace: Workspace, db: DuckDBPyConnection, scopes: list[Scope]
) -> Iterator[Task | Published]:
    from pipelines.publishing import history_reports, index, market_reports

    followed = {scope.code: (scope.first_day, scope.last_day) for scope in scopes}
    for code in workspace.settings.markets:
        windows = market_reports.kept_windows(workspace, code, followed.get(code))
        digests = market_reports.day_digests(db, code, date.min, date.max) if windows else {}
        for window in windows:
            if market_reports.is_due(workspace, code, window, digests):
                write = partial(market_reports.publish_window, workspace, db, code, window, digests)
                yield f"{code} report for {window.label}", write
            elif not market_reports.has_data(window, digests) and index.editions(
                workspace, code, window.code
            ):
                warning = (
                    f"{code} no longer has data for {window.label}, so the editions in"
                    f" reports/{code}/{window.code} show figures that have been withdrawn."
                )
                yield Published(notices=Notices(warnings=(warning,)))
        for years in history_reports.due(workspace, db, code):
            write = partial(history_reports.publish_history, workspace, db, code, years)
            yield f"{code} report for {years.label}", write
    if len(followed) > 1:
        for window in market_reports.due_comparisons(
            workspace, db, min(last for _, last in followed.values())
        ):
            write = partial(market_reports.publish_comparison, workspace, db, [], window)
            yield f"comparison for {window.label}", write


def _write(task: Task, *, is_to_be_sent: bool, only_if_new: bool) -> Published:
    """One report. Whatever goes wrong is returned, so that the other reports are still written."""
    name, write = task
    try:
        edition = write(is_to_be_sent=is_to_be_sent)
    except UserError as error:
        cause = str(error)
    except OSError as error:
        cause = describe(error)
    except Exception as error:
        _log.exception("The %s failed.", name)
        cause = f"{type(error).__name__}: {error}."
    else:
        return Published(tuple(edition.files) if edition.is_new or not only_if_new else ())
    return Published(notices=Notices(failures=(f"The {name} could not be written: {cause}",)))
