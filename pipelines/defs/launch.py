"""Running a job in this process, on the workspace's Dagster instance, so that the UI shows it."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import dagster as dg
from dagster._core.errors import DagsterExecutionInterruptedError
from sqlalchemy.exc import DatabaseError

from pipelines.defs.common import Handover, causes_of
from pipelines.defs.event_log import open_instance
from pipelines.defs.history import prune
from pipelines.defs.jobs import request
from pipelines.defs.project import definitions
from pipelines.defs.sources import ARCHIVE
from pipelines.errors import UserError
from pipelines.ingest.archive import Archived
from pipelines.ingest.fates import Fates
from pipelines.publishing import alerts
from pipelines.support.installed import packaged
from pipelines.support.locks import taking_turns
from pipelines.support.notices import Notices
from pipelines.support.progress import stage
from pipelines.workspace import Workspace


@dataclass(frozen=True)
class Finished:
    """A run, as the command line tells it. Its failures are those in Dagster's log."""

    notices: Notices
    unanswered_markets: frozenset[str]
    fates: Fates = field(default_factory=Fates)
    files: tuple[Path, ...] = ()


def dagster_home(workspace: Workspace) -> Path:
    """The instance's folder. It is made aside and renamed, since a half-made one never opens."""
    workspace.refuse_if_newer()
    workspace.create()
    alerts.email_of(workspace)  # noted now, in case the settings later break
    with taking_turns(workspace.home, "dagster"):
        if not workspace.dagster.exists():
            draft = workspace.home / ".dagster"
            shutil.rmtree(draft, ignore_errors=True)
            create_instance(draft)
            draft.rename(workspace.dagster)
    return workspace.dagster


def create_instance(folder: Path) -> None:
    folder.mkdir()
    shutil.copyfile(packaged("dagster.yaml"), folder / "dagster.yaml")
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        instance.all_instigator_state()


def launch(workspace: Workspace, job_name: str, **plan: Any) -> Finished:
    """`plan` takes the options of `request` and the fields of `Plan`."""
    handover = Handover()
    try:
        with open_instance(dagster_home(workspace)) as instance:
            prune(instance)
            job = definitions(workspace.settings.refresh, handover).resolve_job_def(job_name)
            run = request(job_name, home=str(workspace.home), **plan)
            with stage("Running"):
                result = job.execute_in_process(
                    {
                        **run.run_config,
                        "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
                    },
                    instance=instance,
                    tags=run.tags,
                    asset_selection=run.asset_selection,
                    raise_on_error=False,
                )
    except DatabaseError as error:
        raise UserError(
            f"Dagster's run history in {workspace.dagster} could not be used: {error.orig}. "
            "If the disk is not full, delete that folder."
        ) from None
    except DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    archived = handover.result_of(ARCHIVE) or Archived()
    loaded, published = handover.result_of("documents"), handover.result_of("reports")
    notices = sum((step.notices for step in (archived, loaded, published) if step), Notices())
    causes = causes_of(result.all_events)
    if not (result.success or causes):
        causes = [event.message or "" for event in result.all_events if event.is_job_failure]
    return Finished(
        Notices(notices.warnings, tuple(causes)),
        archived.unanswered_markets,
        loaded.fates if loaded else Fates(),
        published.files if published else (),
    )
