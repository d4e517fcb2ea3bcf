"""What Dagster loads, for the workspace in IMBALANCE_HOME."""

from pipelines.defs.project import definitions
from pipelines.workspace import Workspace

defs = definitions(Workspace.at().settings.refresh)
