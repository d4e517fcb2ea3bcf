"""Recompute every month of a workspace, then print the peak memory in kB."""

import sys
from importlib import import_module

from benchmarks.timing import peak_memory_kb
from pipelines.defs.plan import Plan
from pipelines.steps.update import derive
from pipelines.warehouse import store
from pipelines.workspace import Workspace

if __name__ == "__main__":
    # A real run has validated its input by now, so the library is in memory from the start.
    import_module("pipelines.expectations.library")
    workspace = Workspace.at(sys.argv[1])
    with store.draft(workspace.warehouse) as db, Plan().workers() as workers:
        derive(db, workspace.settings, workers, {}, outdated_markets=workspace.settings.markets)
    print(peak_memory_kb())
