"""What starts a run unattended, and what says when one has failed."""

import hashlib
import json
import time

import dagster as dg

from pipelines.defs.common import causes_of
from pipelines.defs.history import prune
from pipelines.defs.jobs import load_job, request, run_job
from pipelines.ingest.files import files_in
from pipelines.settings import Refresh
from pipelines.workspace import Workspace

_STILL_SECONDS = 10


def nightly(refresh: Refresh) -> dg.ScheduleDefinition:
    @dg.schedule(
        job=run_job,
        cron_schedule=refresh.cron,
        execution_timezone=refresh.time_zone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def nightly_refresh(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        """Fetch what is due; publish monthly, quarterly, annual and revised editions."""
        prune(context.instance)
        return request("run", is_refresh=True)

    return nightly_refresh


@dg.sensor(job=load_job, minimum_interval_seconds=15, default_status=dg.DefaultSensorStatus.RUNNING)
def inbox(context: dg.SensorEvaluationContext) -> dg.SensorResult:
    """Import each file in inbox/ that is new or changed, once it has stopped growing."""
    seen = set(json.loads(context.cursor or "[]"))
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
    from pipelines.publishing.delivery import alert

    causes = causes_of(context.get_step_failure_events())
    cause = " ".join(causes) or context.failure_event.message
    alert(Workspace.at().settings.email, f"Run {context.dagster_run.run_id[:8]} failed. {cause}")
