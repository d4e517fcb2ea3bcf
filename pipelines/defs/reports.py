"""The reports."""

from collections.abc import Iterator

import dagster as dg

from pipelines.catalog import PROVENANCE_READS, REPORT_READS
from pipelines.defs.checks import Loaded
from pipelines.defs.common import fail_if, log_warnings, plain_failures
from pipelines.defs.plan import Plan


@dg.asset(
    ins={"documents": dg.AssetIn(dagster_type=dg.Any)},
    deps=sorted(REPORT_READS - PROVENANCE_READS),
    group_name="reports",
    dagster_type=dg.Any,
)
def reports(
    context: dg.AssetExecutionContext, plan: Plan, documents: Loaded | None
) -> Iterator[dg.Output[object]]:
    """HTML and PDF editions for the months of the run, or last month. They are also e-mailed."""
    from pipelines.steps.publish import publish  # an import has no use for the reports' code

    unanswered = documents.archived.unanswered_markets if documents else frozenset()
    with plain_failures():
        workspace = plan.workspace()
        scopes = [scope for scope in plan.scopes(context.run.tags) if scope.code not in unanswered]
        published = publish(workspace, scopes, is_refresh=plan.is_refresh)
    log_warnings(context, published.notices)
    editions = (str(file.parent.relative_to(workspace.reports)) for file in published.files)
    yield dg.Output(published, metadata={"editions": ", ".join(dict.fromkeys(editions)) or "none"})
    fail_if(published.notices.failures)
