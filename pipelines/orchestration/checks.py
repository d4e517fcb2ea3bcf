"""The Great Expectations suites, and freshness, as Dagster asset checks."""

from collections.abc import Iterator

import dagster as dg

from pipelines.validation import oddities, suites
from pipelines.warehouse.datasets import DATASETS
from pipelines.warehouse.update import Update

_PERIOD_CHECKS = oddities.CHECKS | {"freshness": "After a refresh, no followed market is stale."}
TABLE_CHECKS = [
    dg.AssetCheckSpec(check, asset=asset, description=description)
    for asset, checks in (("documents", suites.CHECKS), ("periods", _PERIOD_CHECKS))
    for check, description in checks.items()
]


def table_check_results(done: Update, stale: list[str]) -> Iterator[dg.AssetCheckResult]:
    """Each result speaks of the rows that this run loaded or recomputed."""
    for check in suites.CHECKS:
        counts = {
            f"quarantined from {dataset}": done.quarantined[dataset, check] for dataset in DATASETS
        }
        yield dg.AssetCheckResult(
            passed=not any(counts.values()),
            asset_key="documents",
            check_name=check,
            metadata=counts,
        )
    warnings = [*oddities.describe(done.findings), *(("freshness", message) for message in stale)]
    for check in _PERIOD_CHECKS:
        found = [warning for name, warning in warnings if name == check]
        yield dg.AssetCheckResult(
            passed=not found,
            asset_key="periods",
            check_name=check,
            severity=dg.AssetCheckSeverity.WARN,
            description=" ".join(found) or None,
        )
