"""What `dagster dev` and `imbalance serve` load, for the workspace in IMBALANCE_HOME."""

from pipelines.orchestration.jobs import definitions
from pipelines.workspace import Workspace

defs = definitions(Workspace.at().settings.refresh)
