"""`imbalance serve`."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.common import Home, tell, warn, workspace_of
from pipelines.errors import UserError

_STOP_SECONDS = 20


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

    from pipelines.defs.launch import dagster_home
    from pipelines.defs.project import definitions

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
    tell(f"Starting to serve {workspace.home} on http://{host}:{port}. Stop with Ctrl-C.")
    # Dagster's guide for a service runs these two. `dagster dev` is superseded by `dg dev`, and
    # both are meant for development.
    services = {
        "web server": ["dagster_webserver", "-h", host, "-p", str(port)],
        "daemon": ["dagster._daemon", "run"],
    }
    environment = {"DAGSTER_HOME": str(instance), "IMBALANCE_HOME": str(workspace.home)}
    _supervise(services, instance, environment)


def _supervise(services: dict[str, list[str]], folder: Path, environment: dict[str, str]) -> None:
    """If either stops, so does the other, so that a service manager sees it and restarts both."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    running = {
        name: subprocess.Popen(
            [sys.executable, "-m", *arguments, "-m", "pipelines.definitions"],
            cwd=folder,
            env=os.environ | environment,
        )
        for name, arguments in services.items()
    }
    try:
        with suppress(KeyboardInterrupt):
            while not (
                ended := [name for name, each in running.items() if each.poll() is not None]
            ):
                time.sleep(1)
            raise UserError(f"Dagster's {ended[0]} has stopped; its messages above say why.")
    finally:
        for process in running.values():
            process.terminate()
        for process in running.values():
            try:
                process.wait(_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
