"""The Great Expectations suites, and freshness, as Dagster asset checks."""

from collections.abc import Iterator

import dagster as dg

from pipelines.validation import oddities, suites
from pipelines.warehouse.datasets import DATASETS
from pipelines.warehouse.update import Update

_PERIOD_CHECKS = oddities.CHECKS | {"freshness": "After a refresh, no followed market is stale."}
_SIGNED = ("stack_actions", "reference_versions", "activation_versions", "rate_versions")
_ROW_CHECKS = [
    (dataset, check)
    for dataset in DATASETS
    for check in suites.CHECKS
    if check != "signs" or dataset in _SIGNED
]
TABLE_CHECKS = [
    *(
        dg.AssetCheckSpec(check, asset=dataset, description=suites.CHECKS[check])
        for dataset, check in _ROW_CHECKS
    ),
    *(
        dg.AssetCheckSpec(check, asset="periods", description=text)
        for check, text in _PERIOD_CHECKS.items()
    ),
]


def table_check_results(done: Update, stale: list[str]) -> Iterator[dg.AssetCheckResult]:
    """Each result speaks of the rows that this run loaded or recomputed."""
    for dataset, check in _ROW_CHECKS:
        count = done.quarantined[dataset, check]
        yield dg.AssetCheckResult(
            passed=not count,
            asset_key=dataset,
            check_name=check,
            metadata={"quarantined_rows": count},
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
