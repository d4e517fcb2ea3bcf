"""What Dagster's UI would show for a workspace."""

from contextlib import contextmanager
from dataclasses import dataclass

import dagster as dg

from pipelines.defs.checks import CHECK_SPECS
from tests.support.shortcuts import are_events_recorded


@contextmanager
def instance_of(home):
    assert are_events_recorded(), "This test needs the fixture `recorded`."
    with dg.DagsterInstance.from_config(str(home / "dagster")) as instance:
        yield instance


@dataclass
class Run:
    is_success: bool
    failures: dict  # the message of each step that failed
    materialised: dict  # each asset's last metadata


def last_run(home):
    with instance_of(home) as instance:
        run = instance.get_runs(limit=1)[0]
        events = [e.dagster_event for e in instance.all_logs(run.run_id) if e.dagster_event]
    return Run(
        run.is_success,
        {e.step_key: e.step_failure_data.error.message for e in events if e.is_step_failure},
        {
            e.asset_key.path[0]: {k: v.value for k, v in e.materialization.metadata.items()}
            for e in events
            if e.is_step_materialization
        },
    )


def fetched_months(home, source):
    with instance_of(home) as instance:
        return sorted(
            month[:7] for month in instance.get_materialized_partitions(dg.AssetKey(source))
        )


def red_checks(home):
    """The description of each check whose latest result is not a pass."""
    with instance_of(home) as instance:
        latest = instance.event_log_storage.get_latest_asset_check_execution_by_key(
            [spec.key for spec in CHECK_SPECS]
        )
    assert len(latest) == len(CHECK_SPECS)
    return {
        f"{key.asset_key.path[0]}.{key.name}": record.evaluation.description
        for key, record in latest.items()
        if not record.evaluation.passed
    }
