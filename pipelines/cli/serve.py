"""`imbalance serve`."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.common import Home, tell, warn, workspace_of
from pipelines.errors import UserError
from pipelines.local_time import now_utc

_STOP_SECONDS = 20
_WATCH_SECONDS = 30
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
_PR_SET_PDEATHSIG = 1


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
    from pipelines.defs.watch import watch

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
    _supervise(services, instance, environment, partial(watch, workspace, now_utc()))


def _supervise(
    services: dict[str, list[str]],
    folder: Path,
    environment: dict[str, str],
    watch: Callable[[], list[str]],
) -> None:
    """If either stops, so does the other, so that a service manager sees it and restarts both."""
    for each in _STOP_SIGNALS:
        if signal.getsignal(each) != signal.SIG_IGN:  # as under nohup
            signal.signal(each, signal.default_int_handler)
    running = {
        name: subprocess.Popen(
            [sys.executable, "-m", *arguments, "-m", "pipelines.definitions"],
            cwd=folder,
            env=os.environ | environment,
            preexec_fn=_stop_with_parent,
        )
        for name, arguments in services.items()
    }
    try:
        with suppress(KeyboardInterrupt):
            for second in count(1):
                time.sleep(1)
                for name, process in running.items():
                    if process.poll() is not None:
                        raise UserError(
                            f"Dagster's {name} has stopped; its messages above say why."
                        )
                if second % _WATCH_SECONDS == 0:
                    for failure in watch():
                        warn(failure)
    finally:
        for each in _STOP_SIGNALS:
            signal.signal(each, signal.SIG_IGN)
        for process in running.values():
            process.terminate()
        for process in running.values():
            try:
                process.wait(_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()


def _stop_with_parent() -> None:
    """A killed `serve` cannot stop its services, and they would hold the port. Linux can."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
