"""Recompute every month of a workspace, then print the peak memory in kB. Linux only."""

import re
import sys
from pathlib import Path

from pipelines.orchestration.plan import Plan
from pipelines.outcome import Outcome
from pipelines.warehouse import store
from pipelines.warehouse.compute import compute
from pipelines.warehouse.pending import write_markets
from pipelines.workspace import Workspace

if __name__ == "__main__":
    workspace = Workspace.at(sys.argv[1])
    with store.draft(workspace) as db, Plan().workers() as workers:
        query = (
            "SELECT DISTINCT market, date_trunc('month', settlement_date)::DATE FROM"
            " imbalance_versions"
        )
        compute(db, workspace.settings, set(db.execute(query).fetchall()), workers, Outcome())
        write_markets(db, workspace.settings)
    # Not getrusage, whose peak includes that of the parent process.
    print(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
