"""The reports of a run, written and sent."""

import logging
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from duckdb import DuckDBPyConnection

from pipelines.errors import UserError, describe
from pipelines.notices import Notices
from pipelines.sources.request import Scope
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from reports.window import Window, Years

if TYPE_CHECKING:
    from pipelines.publishing.market_reports import Digests

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Published:
    files: tuple[Path, ...] = ()
    notices: Notices = field(default_factory=Notices)

    def __add__(self, other: "Published") -> "Published":
        return Published(self.files + other.files, self.notices + other.notices)


def publish(workspace: Workspace, scopes: list[Scope], *, is_refresh: bool) -> Published:
    """A report for each month of the scopes, or for the refresh every edition that is due."""
    # Matplotlib takes a second to load, and an import has no use for it.
    from pipelines.publishing import delivery, market_reports

    published = Published()
    if workspace.warehouse.exists():
        with store.reading(workspace.warehouse) as db:
            if is_refresh:
                followed = {scope.code: (scope.first_day, scope.last_day) for scope in scopes}
                for code in workspace.settings.markets:
                    published += _refresh(workspace, db, code, followed.get(code))
            else:
                for scope in scopes:
                    days = scope.first_day, scope.last_day
                    for month in market_reports.loaded_months(db, scope.code, *days):
                        published += _write(workspace, db, scope.code, month, is_refresh=False)
    return published + Published(notices=delivery.deliver(workspace))


def _refresh(
    workspace: Workspace, db: DuckDBPyConnection, code: str, followed: tuple[date, date] | None
) -> Published:
    from pipelines.publishing import history_reports, index, market_reports

    windows = market_reports.kept_windows(workspace, code, followed)
    digests = market_reports.day_digests(db, code, date.min, date.max) if windows else {}
    published = Published()
    for window in windows:
        if market_reports.is_due(workspace, code, window, digests):
            published += _write(workspace, db, code, window, digests, is_refresh=True)
        elif not market_reports.has_data(window, digests) and index.editions(
            workspace, code, window.code
        ):
            warning = (
                f"{code} no longer has data for {window.label}, so the editions in"
                f" reports/{code}/{window.code} show figures that have been withdrawn."
            )
            published += Published(notices=Notices(warnings=(warning,)))
    for years in history_reports.due(workspace, db, code):
        published += _write(workspace, db, code, years, is_refresh=True)
    return published


def _write(
    workspace: Workspace,
    db: DuckDBPyConnection,
    code: str,
    window: Window | Years,
    digests: "Digests | None" = None,
    *,
    is_refresh: bool,
) -> Published:
    """One report. Whatever goes wrong is returned, so that the other reports are still written."""
    from pipelines.publishing import delivery
    from pipelines.publishing.history_reports import publish_history
    from pipelines.publishing.market_reports import publish_window

    is_to_be_sent = delivery.sends_reports(workspace)
    try:
        edition = (
            publish_history(workspace, db, code, window, is_to_be_sent=is_to_be_sent)
            if isinstance(window, Years)
            else publish_window(workspace, db, code, window, digests, is_to_be_sent=is_to_be_sent)
        )
    except UserError as error:
        cause = str(error)
    except OSError as error:
        cause = describe(error)
    except Exception as error:
        _log.exception("The %s report for %s failed.", code, window.label)
        cause = f"{type(error).__name__}: {error}."
    else:
        return Published(tuple(edition.files) if edition.is_new or not is_refresh else ())
    failure = f"The {code} report for {window.label} could not be written: {cause}"
    return Published(notices=Notices(failures=(failure,)))
