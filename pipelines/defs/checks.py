"""The asset checks: each suite's results over everything stored, and freshness."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import dagster as dg

from pipelines import catalog
from pipelines.defs.common import fail_if, plain_failures
from pipelines.defs.plan import Plan
from pipelines.expectations.results import SuiteResult
from pipelines.health import market_health, staleness
from pipelines.ingest.archive import Archived
from pipelines.ingest.fates import Fates
from pipelines.local_time import now_utc
from pipelines.publishing.data_docs import write_data_docs
from pipelines.steps.checks import followed_markets, suite_results
from pipelines.support.notices import Notices
from pipelines.warehouse import store

# The suite of a table that parsers fill is one check: that none of its rows is in quarantine.
_POSSIBLE = "no_quarantined_rows"
_MOST_PROBLEMS_SHOWN = 20


def _specs() -> Iterator[dg.AssetCheckSpec]:
    for table, suite in catalog.SUITES.items():
        if table in catalog.DATASETS:
            description = (
                f"Every row that arrived met the suite's {len(suite.expectations)} expectations."
            )
            yield dg.AssetCheckSpec(_POSSIBLE, asset=table, description=description)
            continue
        for check, expectations in suite.checks.items():
            description = " ".join(expectation.statement for expectation in expectations)
            yield dg.AssetCheckSpec(check, asset=table, description=description)
    yield dg.AssetCheckSpec(
        "freshness", asset="periods", description="Every followed market has recent prices."
    )


CHECK_SPECS = list(_specs())
CHECK_OUTPUTS = [spec.get_python_identifier() for spec in CHECK_SPECS]


@dataclass(frozen=True)
class Loaded:
    """What the step that builds the tables hands on."""

    archived: Archived
    fates: Fates
    notices: Notices


@dg.op(
    ins={"loaded": dg.In()},
    out={name: dg.Out(dg.Nothing, is_required=False) for name in CHECK_OUTPUTS},
)
def check_tables(
    context: dg.OpExecutionContext, plan: Plan, loaded: Loaded
) -> Iterator[dg.AssetCheckResult]:
    """Report the checks and write the Data Docs. Then fail, if this run's data did not arrive."""
    with plain_failures(besides=loaded.notices.failures):
        workspace = plan.workspace()
        with store.reading(workspace.warehouse) as db:
            followed = followed_markets(workspace)
            results, is_simulated = suite_results(db, followed), store.is_simulated(db)
            health = market_health(db, workspace.settings, now_utc(), followed)
        stale = staleness([each for each in health if each.market in followed])
        for spec in CHECK_SPECS:
            if spec.key in context.selected_asset_check_keys:
                yield _result(spec, results, stale)
        write_data_docs(workspace, results, is_simulated)
    fail_if(loaded.notices.failures)


def _result(
    spec: dg.AssetCheckSpec, results: Mapping[str, SuiteResult], stale: list[str]
) -> dg.AssetCheckResult:
    """It fails only if someone has something to do, and is an error for lost or doubled data."""
    table = spec.asset_key.path[0]
    check, verb = (None, "set aside because") if spec.name == _POSSIBLE else (spec.name, "")
    problems, oddities = stale, []
    if spec.name != "freshness":
        problems, oddities = (
            list(results[table].problems(check, verb, kind)) for kind in (True, False)
        )
    is_error = spec.name in (_POSSIBLE, "loaded", "keys", "ranges")
    told = [*problems, "For information:", *oddities] if oddities else problems
    shown = told[:_MOST_PROBLEMS_SHOWN]
    if left_count := len(told) - len(shown):
        shown.append(f"And {left_count} more.")
    return dg.AssetCheckResult(
        passed=not problems,
        asset_key=spec.asset_key,
        check_name=spec.name,
        severity=dg.AssetCheckSeverity.ERROR if is_error else dg.AssetCheckSeverity.WARN,
        description=" ".join(shown) or None,
    )
