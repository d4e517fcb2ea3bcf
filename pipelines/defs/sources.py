"""An asset for each source, and the archive that they fill.

Dagster drops every step after a failed one, and one source's failure must not stop the others'
data. So the step that fetches only returns what happened. Each source then has a step of its own,
which nothing waits for, and which fails if that source did.
"""

import warnings
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial
from pathlib import Path

import dagster as dg

from pipelines import catalog
from pipelines.defs.common import fail_if, log_warnings, plain_failures
from pipelines.defs.plan import MONTHS, Plan
from pipelines.ingest.archive import Archived, open_archive
from pipelines.ingest.fetch import Fetched, fetch
from pipelines.ingest.files import archive_files
from pipelines.ingest.probe import can_load
from pipelines.local_time import DAY, month_end, months, now_utc
from pipelines.reading.options import Options
from pipelines.sources.registry import CLIENTS, SOURCES
from pipelines.warehouse import store

warnings.filterwarnings("ignore", "Parameter `(backfill_policy|data_version)`", dg.BetaWarning)

FILES, ARCHIVE = "imported_files", "raw_archive"
_DESCRIPTIONS = {name: SOURCES[name].description for name in CLIENTS} | {
    FILES: "The files named in `plan.paths`, or dropped in the inbox.",
    ARCHIVE: "Every reply and imported file, unchanged.",
}


@dg.op(out=dg.Out(dict))
def fetch_and_copy(context: dg.OpExecutionContext, plan: Plan) -> dict[str, Archived]:
    """Bring what each selected source has into the archive."""
    selected = {key.path[0] for key in context.selected_asset_keys}
    results = {}
    with plain_failures():
        workspace = plan.workspace()
        store.refuse_if_newer(workspace.warehouse)
        workspace.create()
        scopes = plan.scopes(context.run.tags)
        since = plan.refetch_before_utc
        with open_archive(workspace.archive) as archive:
            if plan.paths:
                paths, options = list(map(Path, plan.paths)), Options.from_json(plan.hints)
                trial = partial(can_load, workspace.settings.markets, catalog.DATASETS)
                results[FILES] = archive_files(archive, paths, options, trial)
                if count := len(results[FILES].receipt_ids):
                    context.log_event(dg.AssetMaterialization(FILES, metadata={"documents": count}))
            for name in (name for name in CLIENTS if name in selected):
                fetched = fetch(
                    archive,
                    SOURCES[name],
                    scopes,
                    now_utc=now_utc(),
                    with_stacks=plan.fetches_stacks(),
                    since_utc=datetime.fromisoformat(since) if since else None,
                    backs_off=plan.is_refresh and not since,
                    retries_empty=not plan.is_refresh,
                    run_sources=selected,
                    warehouse=workspace.warehouse,
                )
                results[name] = fetched.archived
                log_warnings(context, fetched.archived.notices)
                for event in _fetched_months(name, fetched, plan):
                    context.log_event(event)
    if unselected := results.keys() - selected:  # they have no step of their own to fail in
        fail_if([cause for name in unselected for cause in results[name].notices.failures])
    return results


def _fetched_months(
    name: str, fetched: Fetched, plan: Plan
) -> Iterator[dg.AssetMaterialization | dg.AssetObservation]:
    """A month counts as fetched when all its days were asked for, and every request answered."""
    client = CLIENTS[name]
    if not client.is_by_day:
        if fetched.scopes and not fetched.unfinished_months:
            yield dg.AssetMaterialization(name, metadata={"requests": fetched.request_count})
        return
    spans = [months(scope.first_day, scope.last_day) for scope in fetched.scopes]
    for month in sorted(set[date]().union(*spans) - fetched.unfinished_months):
        scopes = [scope for scope, own in zip(fetched.scopes, spans, strict=True) if month in own]
        first = max(month, min(scope.first_day for scope in scopes))
        last = min(month_end(month), max(scope.last_day for scope in scopes))
        metadata = {"markets": ", ".join(s.code for s in scopes), "days": f"{first} to {last}"}
        if client.has_stacks:
            metadata["stacks"] = "fetched" if plan.fetches_stacks() else "not fetched"
        is_whole = plan.is_refresh or (
            first <= max(month, client.first_day)
            and last >= min(month_end(month), scopes[0].today - DAY)
        )
        event = dg.AssetMaterialization if is_whole else dg.AssetObservation
        yield event(name, partition=str(month), metadata=metadata)


def _verdict_on(name: str) -> dg.OpDefinition:
    @dg.op(name=name, ins={"results": dg.In(dict)}, out=dg.Out(dg.Nothing, is_required=False))
    def verdict(results: dict[str, Archived]) -> Iterator[dg.Output[None]]:
        """Fails if this source did."""
        fail_if(results.get(name, Archived()).notices.failures)
        yield from ()

    return verdict


@dg.op(name=ARCHIVE, ins={"results": dg.In(dict)}, out=dg.Out())
def _raw_archive(plan: Plan, results: dict[str, Archived]) -> Iterator[dg.Output[Archived]]:
    with plain_failures(), open_archive(plan.workspace().archive) as archive:
        count = archive.receipt_count()
    archived = sum(results.values(), Archived())
    metadata = {"documents": count, "documents met in this run": len(archived.receipt_ids)}
    yield dg.Output(archived, metadata=metadata, data_version=dg.DataVersion(str(count)))


@dg.graph(out={name: dg.GraphOut() for name in _DESCRIPTIONS})
def sources() -> dict[str, object]:
    results = fetch_and_copy()
    verdicts = {name: _verdict_on(name)(results) for name in (*CLIENTS, FILES)}
    return verdicts | {ARCHIVE: _raw_archive(results)}


def _described(spec: dg.AssetSpec) -> dg.AssetSpec:
    name = spec.key.path[0]
    is_by_day = name in CLIENTS and CLIENTS[name].is_by_day
    return spec.replace_attributes(
        description=_DESCRIPTIONS[name],
        partitions_def=MONTHS if is_by_day else None,
        kinds={"sqlite"} if name == ARCHIVE else set(),
    )


source_assets = dg.AssetsDefinition.from_graph(
    sources,
    can_subset=True,
    group_name="sources",
    partitions_def=MONTHS,
    backfill_policy=dg.BackfillPolicy.single_run(),
    internal_asset_deps={name: set[dg.AssetKey]() for name in (*CLIENTS, FILES)}
    | {ARCHIVE: {dg.AssetKey(name) for name in (*CLIENTS, FILES)}},
).map_asset_specs(_described)
