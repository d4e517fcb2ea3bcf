"""Everything that Dagster loads."""

import dagster as dg

from pipelines.defs.automation import failure_alert, inbox, nightly
from pipelines.defs.common import Handover
from pipelines.defs.jobs import load_job, rebuild_job, run_job
from pipelines.defs.plan import Plan
from pipelines.defs.reports import reports
from pipelines.defs.sources import source_assets
from pipelines.defs.tables import table_assets
from pipelines.settings import Refresh


def definitions(refresh: Refresh, handover: Handover | None = None) -> dg.Definitions:
    """The command line passes its own `handover`, to read the results when the run ends."""
    return dg.Definitions(
        assets=[source_assets, table_assets, reports],
        jobs=[run_job, load_job, rebuild_job],
        schedules=[nightly(refresh)],
        sensors=[inbox, failure_alert],
        resources={
            "plan": Plan.configure_at_launch(),
            "io_manager": dg.IOManagerDefinition(lambda context: handover or Handover()),
        },
        # The steps of a run take turns on one archive and one warehouse.
        executor=dg.in_process_executor,
    )
