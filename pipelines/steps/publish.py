"""The reports of a run, written and sent."""

from dataclasses import dataclass, field
from pathlib import Path

from pipelines.errors import UserError
from pipelines.notices import Notices
from pipelines.sources.request import Scope
from pipelines.warehouse import store
from pipelines.workspace import Workspace


@dataclass(frozen=True)
class Published:
    files: tuple[Path, ...] = ()
    notices: Notices = field(default_factory=Notices)


def publish(workspace: Workspace, scopes: list[Scope], *, is_refresh: bool) -> Published:
    """A report for each month of the scopes, or for the refresh every edition that is due."""
    # Matplotlib takes a second to load, and an import has no use for it.
    from pipelines.publishing import delivery, market_reports

    issued = []
    if workspace.warehouse.exists():
        with store.reading(workspace.warehouse) as db:
            if is_refresh:
                followed = {scope.code: (scope.first_day, scope.last_day) for scope in scopes}
                for code in workspace.settings.markets:
                    issued += market_reports.publish_due(workspace, db, code, followed.get(code))
            else:
                for scope in scopes:
                    issued += market_reports.publish_months(
                        workspace, db, scope.code, scope.first_day, scope.last_day
                    )
    files = tuple(file for edition in issued for file in edition.files)
    try:
        delivery.deliver(workspace, issued)
    except UserError as error:
        return Published(files, Notices(failures=(str(error),)))
    return Published(files)
