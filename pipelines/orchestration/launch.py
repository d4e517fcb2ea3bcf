"""Running a job in this process, on the workspace's Dagster instance, so that the UI shows it."""

import shutil
from contextlib import suppress
from datetime import date
from pathlib import Path

import dagster as dg
from dagster._core.errors import DagsterExecutionInterruptedError
from sqlalchemy.exc import DatabaseError

from pipelines.errors import UserError
from pipelines.orchestration.assets import MONTHS
from pipelines.orchestration.jobs import definitions, run_config
from pipelines.outcome import Outcome
from pipelines.package_data import packaged
from pipelines.warehouse import store
from pipelines.workspace import Workspace


def dagster_home(workspace: Workspace) -> Path:
    """The instance's folder. It is made aside and renamed, since a half-made one never opens."""
    with suppress(store.DamagedWarehouseError):
        store.refuse_if_newer(workspace)
    workspace.create()
    with store.taking_turns(workspace, "dagster"):
        if not workspace.dagster.exists():
            draft = workspace.home / ".dagster"
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            shutil.copyfile(packaged("dagster.yaml"), draft / "dagster.yaml")
            with dg.DagsterInstance.from_config(str(draft)) as instance:
                instance.all_instigator_state()
            draft.rename(workspace.dagster)
    return workspace.dagster


def launch(
    workspace: Workspace,
    job_name: str,
    outcome: Outcome,
    days: tuple[date, date] | None = None,
    **plan: object,
) -> None:
    """Failures that the user should hear of are left in the outcome."""
    job = definitions(workspace.settings.refresh, outcome).resolve_job_def(job_name)
    if days:
        plan |= {"first_date": str(days[0]), "last_date": str(days[1])}
    earliest, *_, latest = MONTHS.get_partition_keys()
    start, end = (max(f"{day:%Y-%m-01}", earliest) for day in days) if days else (latest,) * 2
    tags = {
        "dagster/asset_partition_range_start": start,
        "dagster/asset_partition_range_end": end,
    }
    config = run_config(home=str(workspace.home), **plan)
    config["loggers"] = {"console": {"config": {"log_level": "CRITICAL"}}}
    try:
        with dg.DagsterInstance.from_config(str(dagster_home(workspace))) as instance:
            job.execute_in_process(config, instance=instance, tags=tags)
    except dg.Failure as failure:
        if not outcome.failures:
            raise UserError(failure.description) from None
    except DatabaseError as error:
        raise UserError(
            f"Dagster's run history in {workspace.dagster} could not be used: {error.orig}. "
            "If the disk is not full, delete that folder."
        ) from None
    except DagsterExecutionInterruptedError:
        outcome.show("Interrupted. What has arrived is kept, so running it again resumes.")
        raise KeyboardInterrupt from None
