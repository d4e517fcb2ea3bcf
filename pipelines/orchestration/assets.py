"""The one pipeline: archive, warehouse tables, reports. The command line runs these same assets."""

import warnings
from collections.abc import Iterator

import dagster as dg

from pipelines.orchestration import steps
from pipelines.orchestration.checks import TABLE_CHECKS, table_check_results
from pipelines.orchestration.plan import Plan
from pipelines.outcome import Outcome
from pipelines.warehouse import schema
from pipelines.warehouse.datasets import DATASETS
from pipelines.warehouse.update import update

warnings.filterwarnings("ignore", "Parameter `backfill_policy`", dg.BetaWarning)

# Three hours ahead of UTC, so that a month is there as soon as it starts in any market.
MONTHS = dg.MonthlyPartitionsDefinition(start_date="2001-03-01", end_offset=1, timezone="Etc/GMT-3")
_BY_RANGE = dg.BackfillPolicy.single_run()

_ENGINE_INPUTS = ["stack_actions", "activations", "periods"]
_LINEAGE = {
    "history": {
        name: ["raw_archive"]
        for name in (*DATASETS, "superseded_stack_actions", "documents", "quarantine")
    }
    | {"revisions": ["imbalance_versions", "reference_versions"]},
    "prices": {
        "reference_prices": ["reference_versions"],
        "periods": ["imbalance_versions", "reference_prices", "rate_versions"],
        "activations": ["activation_versions"],
        "stack_steps": ["stack_actions"],
        "stack_summaries": ["stack_actions", "periods"],
        "activation_summaries": ["activations", "periods"],
        "recomputed_prices": _ENGINE_INPUTS,
        "regulation": [*_ENGINE_INPUTS, "energy_price_versions"],
        "reconciliation": ["recomputed_prices", "periods"],
        "coverage": ["recomputed_prices", "periods"],
    },
    "metrics": {f"{name}_metrics": ["periods"] for name in ("monthly", "hourly", "regime", "euro")}
    | {name: ["periods", "regulation"] for name in ("screens", "screened_periods")}
    | {
        name: ["periods", "stack_summaries"]
        for name in ("generator_metrics", "regime_generator_metrics")
    },
}
TABLES = [
    dg.AssetSpec(
        name,
        deps=inputs,
        group_name=group,
        description=schema.tables()[name].description,
        kinds={"duckdb"},
    )
    for group, tables in _LINEAGE.items()
    for name, inputs in tables.items()
]


@dg.asset(group_name="sources", partitions_def=MONTHS, backfill_policy=_BY_RANGE)
def raw_archive(
    context: dg.AssetExecutionContext, plan: Plan, outcome: dg.ResourceParam[Outcome]
) -> dg.MaterializeResult[None]:
    """Every reply and imported file, unchanged."""
    steps.collect(plan, plan.scopes(context), outcome)
    return dg.MaterializeResult(metadata={"documents": len(outcome.receipt_ids)})


@dg.multi_asset(
    specs=TABLES, check_specs=TABLE_CHECKS, partitions_def=MONTHS, backfill_policy=_BY_RANGE
)
def warehouse(
    context: dg.AssetExecutionContext, plan: Plan, outcome: dg.ResourceParam[Outcome]
) -> Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]:
    """The tables are one step because they are published together, by one atomic replace."""
    with plan.workers() as workers:
        done = update(plan.workspace(), outcome, workers, is_rebuild=plan.is_rebuild)
    stale = steps.stale_markets(plan, plan.scopes(context))
    steps.check_requested_days(plan, plan.scopes(context), outcome)
    for message in stale:
        outcome.fail(message)
    if not done.row_counts:
        raise dg.Failure(" ".join(outcome.failures) or "There was nothing to load.")
    for spec in TABLES:
        rows = done.row_counts[spec.key.path[0]]
        yield dg.MaterializeResult(asset_key=spec.key, metadata={"dagster/row_count": rows})
    yield from table_check_results(done, stale)


@dg.asset(
    deps=["monthly_metrics", "reconciliation", "coverage", "screens"],
    group_name="reports",
    partitions_def=MONTHS,
    backfill_policy=_BY_RANGE,
)
def reports(
    context: dg.AssetExecutionContext, plan: Plan, outcome: dg.ResourceParam[Outcome]
) -> dg.MaterializeResult[None]:
    """HTML and PDF editions. A source's failure fails the run only here, after the rest is done."""
    steps.publish(plan, plan.scopes(context), outcome)
    if outcome.failures:
        raise dg.Failure(" ".join(outcome.failures))
    return dg.MaterializeResult(metadata={"files": len(outcome.reports)})
