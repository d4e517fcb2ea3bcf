"""The warehouse's tables. One step builds them, since they are published by one atomic replace."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from pipelines import catalog
from pipelines.defs.checks import CHECK_OUTPUTS, CHECK_SPECS, Loaded, check_tables
from pipelines.defs.common import fail_if, log_warnings, plain_failures
from pipelines.defs.plan import Plan
from pipelines.defs.sources import ARCHIVE
from pipelines.defs.table_specs import TABLE_SPECS, described
from pipelines.ingest.archive import Archived
from pipelines.steps.checks import shortfalls
from pipelines.steps.price_alerts import send_price_alerts
from pipelines.steps.update import update
from pipelines.warehouse import store
from pipelines.warehouse.sql import row_counts

REBUILD_JOB = "rebuild"


@dg.op(
    ins={ARCHIVE: dg.In()},
    out={
        # Dagster's log is slow to write, and an output with no value takes fewer entries.
        name: dg.Out(dg.Any if name in ("documents", "loaded") else dg.Nothing, is_required=False)
        for name in (*TABLE_SPECS, "loaded")
    },
)
def load_and_build(
    context: dg.OpExecutionContext, plan: Plan, raw_archive: Archived | None
) -> Iterator[Any]:
    """Load what is new and build what follows from it. Tables that were picked are built again."""
    selected = {key.path[0] for key in context.selected_asset_keys}
    picked = set() if selected == set(TABLE_SPECS) else selected
    archived = raw_archive or Archived()
    with plain_failures():
        workspace = plan.workspace()
        is_rebuild = plan.is_rebuild or context.job_name == REBUILD_JOB
        is_rebuild |= not picked.isdisjoint(catalog.LOADED_TABLES)
        with plan.workers() as workers:
            updated = update(workspace, archived, workers, is_rebuild=is_rebuild, again=picked)
        scopes = plan.scopes(context.run.tags) if raw_archive else []
        # Here, and not with the reports, so that they neither delay an alert nor stop it.
        refreshed = [
            each.code for each in scopes if plan.is_refresh or each.code in plan.alert_markets
        ]
        notices = updated.notices + send_price_alerts(workspace, refreshed)
        notices += shortfalls(
            workspace,
            scopes,
            updated.fates if plan.paths else None,
            is_refresh=plan.is_refresh,
            has_failed=bool(archived.notices.failures or updated.notices.failures),
        )
        log_warnings(context, notices)
        if not workspace.warehouse.exists():
            if not archived.notices.failures:
                fail_if(notices.failures)
                if not notices.warnings:
                    fail_if(["There was nothing to load."])
            return
        with store.reading(workspace.warehouse) as db:
            counts = row_counts(db, TABLE_SPECS)

    loaded = Loaded(archived, updated.fates, notices)
    is_failed_import = plan.paths and not updated.fates.loaded_count and not updated.changes
    for name in ["documents"] if is_failed_import else TABLE_SPECS:
        changed = described(updated.changes.get(name, set()))
        if name == "documents":
            changed = f"{updated.read_count:,} read from the archive"
        metadata: dict[str, int | str] = {"dagster/row_count": counts[name], "changed": changed}
        if name in selected:
            yield dg.Output(loaded if name == "documents" else None, name, metadata=metadata)
        elif name in updated.changes:  # published along with the tables that were picked
            yield dg.AssetMaterialization(name, metadata=metadata)
    # Failing here would stop the reports, so that is left to the checks if they are in the run.
    if context.selected_asset_check_keys:
        yield dg.Output(loaded, "loaded")
    else:
        fail_if(notices.failures)


@dg.graph(out={name: dg.GraphOut() for name in (*TABLE_SPECS, *CHECK_OUTPUTS)})
def warehouse(raw_archive: Archived) -> dict[str, object]:
    tables = load_and_build(raw_archive)._asdict()
    checks = check_tables(tables.pop("loaded"))._asdict()
    return {**tables, **checks}


table_assets = dg.AssetsDefinition.from_graph(
    warehouse,
    can_subset=True,
    check_specs=CHECK_SPECS,
    internal_asset_deps={
        name: {dep.asset_key for dep in spec.deps} for name, spec in TABLE_SPECS.items()
    },
).map_asset_specs(lambda spec: TABLE_SPECS[spec.key.path[0]])
