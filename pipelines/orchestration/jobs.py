"""The jobs, with the schedule and sensors that start them."""

import hashlib
import json
import time

import dagster as dg

from pipelines.orchestration.assets import MONTHS, raw_archive, reports, warehouse
from pipelines.orchestration.plan import Plan
from pipelines.outcome import Outcome
from pipelines.settings import Refresh
from pipelines.sources.files import files_in
from pipelines.workspace import Workspace

_SETTLE_SECONDS = 10

everything = dg.define_asset_job("run", description="Fetch or import, load, compute and publish.")
load_only = dg.define_asset_job(
    "load", [raw_archive, warehouse], description="The same, without reports."
)
rebuild = dg.define_asset_job(
    "rebuild", [warehouse], description="Load and compute from the archive alone."
)


def definitions(refresh: Refresh, outcome: Outcome | None = None) -> dg.Definitions:
    """The command line passes its own `outcome`, to read when the run ends."""
    return dg.Definitions(
        assets=[raw_archive, warehouse, reports],
        jobs=[everything, load_only, rebuild],
        schedules=[_nightly(refresh)],
        sensors=[inbox, failure_alert],
        resources={
            "plan": Plan.configure_at_launch(),
            "outcome": dg.ResourceDefinition(
                lambda context: outcome or Outcome(show=context.log.warning)
            ),
            # Assets pass each other nothing, so nothing needs storing between steps.
            "io_manager": dg.mem_io_manager,
        },
        executor=dg.in_process_executor,
    )


def run_config(**plan: object) -> dict[str, object]:
    return {"resources": {"plan": {"config": plan}}}


def _request(**plan: object) -> dg.RunRequest:
    this_month = MONTHS.get_last_partition_key()
    return dg.RunRequest(partition_key=this_month, run_config=run_config(**plan))


def _nightly(refresh: Refresh) -> dg.ScheduleDefinition:
    @dg.schedule(
        job=everything,
        cron_schedule=refresh.cron,
        execution_timezone=refresh.time_zone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def nightly_refresh() -> dg.RunRequest:
        """Fetch what is due; publish monthly, quarterly, annual and revised editions."""
        return _request(is_refresh=True)

    return nightly_refresh


@dg.sensor(
    job=everything, minimum_interval_seconds=15, default_status=dg.DefaultSensorStatus.RUNNING
)
def inbox(context: dg.SensorEvaluationContext) -> dg.SensorResult:
    """Import each file in inbox/ that is new or changed, once it has stopped growing."""
    seen = set(json.loads(context.cursor or "[]"))
    settled = {}
    folder = Workspace.at().inbox
    for path in files_in([folder] if folder.is_dir() else []):
        status = path.stat()
        if time.time() - status.st_ctime >= _SETTLE_SECONDS:
            mark = f"{path} {status.st_size} {status.st_mtime_ns}".encode(errors="replace")
            settled[hashlib.sha256(mark).hexdigest()[:16]] = str(path)
    new = [path for mark, path in settled.items() if mark not in seen]
    requests = [_request(paths=new)] if new else []
    return dg.SensorResult(run_requests=requests, cursor=json.dumps(sorted(settled)))


@dg.run_failure_sensor(default_status=dg.DefaultSensorStatus.RUNNING)
def failure_alert(context: dg.RunFailureSensorContext) -> None:
    """Send the cause of a failed run by e-mail or webhook."""
    from pipelines.publishing.delivery import alert

    causes = []
    for event in context.get_step_failure_events():
        error = event.step_failure_data.error
        if error:
            causes.append((error.cause or error).message.strip().partition(": ")[2])
    cause = " ".join(causes) or context.failure_event.message
    alert(Workspace.at().settings.email, f"Run {context.dagster_run.run_id[:8]} failed. {cause}")
