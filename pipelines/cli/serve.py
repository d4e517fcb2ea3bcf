"""`imbalance serve`."""

import os
import socket
import sys
from typing import Annotated

import typer

from pipelines.cli.common import Home, tell, warn, workspace_of
from pipelines.errors import UserError


def serve(
    context: typer.Context,
    host: Annotated[
        str, typer.Option(help="The UI has no login, so think before leaving loopback.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 3000,
    home: Home = None,
) -> None:
    """Start Dagster's UI and scheduler: the nightly refresh, the inbox and alerts."""
    workspace = workspace_of(context, home)
    import dagster

    from pipelines.orchestration.jobs import definitions
    from pipelines.orchestration.launch import dagster_home

    try:
        definitions(workspace.settings.refresh)
    except dagster.DagsterInvalidDefinitionError:
        raise UserError(
            "refresh.cron in imbalance.toml is not a cron schedule:"
            f" {workspace.settings.refresh.cron!r}."
        ) from None
    try:
        socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ).close()
    except OSError as error:
        raise UserError(
            f"Cannot listen on {host}:{port} ({error.strerror}); try another --port."
        ) from None
    if host not in ("127.0.0.1", "localhost", "::1"):
        warn(f"Anyone who can reach {host}:{port} can start runs: the UI has no login.")
    instance = dagster_home(workspace)
    tell(f"Serving {workspace.home} on http://{host}:{port}. Stop with Ctrl-C.")
    os.chdir(instance)
    os.execve(
        sys.executable,
        [
            sys.executable,
            "-m",
            "dagster",
            "dev",
            "-m",
            "pipelines.definitions",
            "-h",
            host,
            "-p",
            str(port),
        ],
        os.environ | {"DAGSTER_HOME": str(instance), "IMBALANCE_HOME": str(workspace.home)},
    )
