"""What starts a run unattended, and what says when one has failed."""

import hashlib
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg

from pipelines.defs.common import causes_of
from pipelines.defs.history import prune
from pipelines.defs.jobs import load_job, request, run_job
from pipelines.errors import cause_of
from pipelines.ingest.files import files_in
from pipelines.local_time import now_utc
from pipelines.publishing import alerts
from pipelines.settings import Refresh
from pipelines.workspace import Workspace

_STILL_SECONDS = 10


@contextmanager
def _alerting(what: str) -> Iterator[None]:
    """A tick that fails starts no run, so no run's failure would tell of it."""
    try:
        yield
    except Exception as error:
        alerts.send_once(Workspace.at(), [f"{what}. {cause_of(error)}"], now_utc().date())
        raise


def nightly(refresh: Refresh) -> dg.ScheduleDefinition:
    @dg.schedule(
        job=run_job,
        cron_schedule=refresh.cron,
        execution_timezone=refresh.time_zone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def nightly_refresh(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        """Fetch what is due; publish monthly, quarterly, annual and revised editions."""
        with _alerting("The nightly refresh could not start"):
            prune(context.instance)
            return request("run", is_refresh=True)

    return nightly_refresh


@dg.sensor(job=load_job, minimum_interval_seconds=15, default_status=dg.DefaultSensorStatus.RUNNING)
def inbox(context: dg.SensorEvaluationContext) -> dg.SensorResult:
    """Import each file in inbox/ that is new or changed, once it has stopped growing."""
    with _alerting("The inbox could not be imported"):
        return _new_in_inbox(set(json.loads(context.cursor or "[]")))


def _new_in_inbox(seen: set[str]) -> dg.SensorResult:
    still = {}
    folder = Workspace.at().inbox
    for path in files_in([folder] if folder.is_dir() else []):
        status = path.stat()
        if time.time() - status.st_ctime >= _STILL_SECONDS:
            mark = f"{path} {status.st_size} {status.st_mtime_ns}".encode(errors="replace")
            still[hashlib.sha256(mark).hexdigest()[:16]] = str(path)
    new = [path for mark, path in still.items() if mark not in seen]
    requests = [request("load", paths=new)] if new else []
    return dg.SensorResult(run_requests=requests, cursor=json.dumps(sorted(still)))


@dg.run_failure_sensor(default_status=dg.DefaultSensorStatus.RUNNING)
def failure_alert(context: dg.RunFailureSensorContext) -> None:
    """Send the cause of a failed run by e-mail or webhook."""
    causes = causes_of(context.get_step_failure_events())
    cause = " ".join(causes) or context.failure_event.message
    alerts.alert(
        alerts.email_of(Workspace.at()), f"Run {context.dagster_run.run_id[:8]} failed. {cause}"
    )
