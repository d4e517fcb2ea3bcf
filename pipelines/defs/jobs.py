"""The jobs, and which assets and months a run of one needs."""

from typing import Any

import dagster as dg

from pipelines.defs.plan import MONTHS, RANGE_TAGS, Plan
from pipelines.defs.reports import reports
from pipelines.defs.sources import ARCHIVE, FILES, source_assets
from pipelines.defs.tables import REBUILD_JOB, table_assets
from pipelines.sources.registry import CLIENTS, serves

run_job = dg.define_asset_job(
    "run", description="Fetch the chosen months, or last month; load, compute and publish."
)
load_job = dg.define_asset_job(
    "load", [source_assets, table_assets], description="The same, without reports."
)
rebuild_job = dg.define_asset_job(
    REBUILD_JOB, [table_assets], description="Make the warehouse again from the archive alone."
)


def request(job_name: str, *, is_offline: bool = False, **plan: Any) -> dg.RunRequest:
    """A run with only the sources that its markets use, over the months that it will fetch.

    Dagster would show a source that was selected, but had nothing to do, as failed with the run.
    """
    config: dict[str, Any] = {"resources": {"plan": {"config": plan}}}
    config |= {"loggers": {"console": {"config": {"log_level": "INFO"}}}}  # not every event
    if job_name == REBUILD_JOB:
        return dg.RunRequest(run_config=config)
    if is_offline:  # only bring the tables level with the archive
        return dg.RunRequest(run_config=config, asset_selection=list(table_assets.keys))
    scopes = Plan(**plan).scopes({})
    used = [name for name in CLIENTS if any(serves(name, scope.market) for scope in scopes)]
    assets = [*map(dg.AssetKey, [*used, ARCHIVE]), *table_assets.keys]
    if plan.get("paths"):
        assets.append(dg.AssetKey(FILES))
    if job_name == "run":
        assets.append(reports.key)
    tags = {}
    if any(CLIENTS[name].is_by_day for name in used):
        earliest = MONTHS.get_first_partition_key() or ""
        days = min(scope.first_day for scope in scopes), max(scope.last_day for scope in scopes)
        months = (max(f"{day:%Y-%m-01}", earliest) for day in days)
        tags = dict(zip(RANGE_TAGS, months, strict=True))
    return dg.RunRequest(run_config=config, asset_selection=assets, tags=tags)
