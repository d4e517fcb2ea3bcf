"""What `serve` watches for itself, since a daemon that is stuck or cannot load runs no sensor."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import dagster as dg
from croniter import croniter

from pipelines.errors import cause_of
from pipelines.local_time import now_utc
from pipelines.publishing import alerts
from pipelines.settings import Refresh
from pipelines.workspace import Workspace

# A refresh may take as long as the gap to the next one, within these limits.
_LEAST_GRACE, _MOST_GRACE = timedelta(minutes=5), timedelta(hours=6)
_ENDED = dg.RunsFilter(
    tags={"dagster/schedule_name": "nightly_refresh"},
    statuses=[dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE],
)


def watch(workspace: Workspace, started_utc: datetime) -> list[str]:
    """Alert on each trouble once a day. Returns any failure to do so."""
    afresh = Workspace(workspace.home)  # so that its settings are read again
    return alerts.send_once(afresh, list(_troubles(afresh, started_utc)), now_utc().date())


def _troubles(workspace: Workspace, started_utc: datetime) -> Iterator[str]:
    try:
        with dg.DagsterInstance.from_config(str(workspace.dagster)) as instance:
            ended = [run.end_time for run in instance.get_run_records(_ENDED, limit=1)]
        times = [datetime.fromtimestamp(end, UTC) for end in ended if end]
        yield from _overdue(
            workspace.settings.refresh, max([started_utc.replace(tzinfo=UTC), *times])
        )
    except Exception as error:
        yield f"No refresh can run. {cause_of(error)}"


def _overdue(refresh: Refresh, since: datetime) -> Iterator[str]:
    ticks = croniter(refresh.cron, since.astimezone(ZoneInfo(refresh.time_zone)))
    due, following = ticks.get_next(datetime), ticks.get_next(datetime)
    grace = min(max(following - due, _LEAST_GRACE), _MOST_GRACE)
    if now_utc().replace(tzinfo=UTC) > due + grace:
        yield (
            f"The refresh is overdue: the one of {due:%Y-%m-%d %H:%M %Z} has not finished, nor any"
            " since. See Dagster's runs, and whether its schedule nightly_refresh is stopped."
        )
