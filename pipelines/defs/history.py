"""Pruning Dagster's run history, which would otherwise grow every night."""

from contextlib import suppress
from datetime import UTC, timedelta
from pathlib import Path

import dagster as dg

from pipelines.local_time import now_utc

KEPT_DAYS = 90
_MOST_AT_ONCE = 100  # a schedule's tick must end within a minute


def prune(instance: dg.DagsterInstance) -> None:
    """Delete old runs, except any that holds the latest record of an asset or a partition.

    Dagster forgets what a deleted run did, so its months would show as never fetched.
    """
    cutoff = now_utc().replace(tzinfo=UTC) - timedelta(days=KEPT_DAYS)
    old = instance.get_runs(dg.RunsFilter(created_before=cutoff))
    needed = _runs_with_latest_records(instance) if old else set()
    for run in [run for run in old if run.run_id not in needed][-_MOST_AT_ONCE:]:
        instance.delete_run(run.run_id)
        # Dagster empties a run's own log file, but leaves it on the disk.
        for file in Path(instance.root_directory).glob(f"history/runs/{run.run_id}.db*"):
            with suppress(FileNotFoundError):
                file.unlink()


def _runs_with_latest_records(instance: dg.DagsterInstance) -> set[str]:
    needed = set()
    for key in instance.all_asset_keys():
        by_partition = instance.get_latest_storage_id_by_partition(
            key, dg.DagsterEventType.ASSET_MATERIALIZATION
        )
        ids = list(by_partition.values())
        records = list(instance.fetch_materializations(key, limit=1).records)
        if ids:
            wanted = dg.AssetRecordsFilter(key, storage_ids=ids)
            records += instance.fetch_materializations(wanted, limit=len(ids)).records
        needed |= {record.run_id for record in records}
    return needed
