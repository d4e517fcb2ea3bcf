"""The entry point. A user's mistake ends in one sentence and a non-zero exit."""

import atexit
import gc
import logging
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from pipelines.cli import (
    doctor,
    importing,
    loading,
    papers,
    query,
    reporting,
    serve,
    status,
    studies,
    withdraw,
)
from pipelines.cli.common import Home, tell, warn
from pipelines.cli.explain import explain
from pipelines.errors import UserError, describe
from pipelines.support.garbage import collect_less_often

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"imbalance-monitor {version('imbalance-monitor')}")
        raise typer.Exit


@app.callback()
def options(
    context: typer.Context,
    home: Home = None,
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Fetch, recompute and report on electricity imbalance prices."""
    context.obj = home


_COMMANDS: dict[str, Callable[..., None]] = {
    "demo": loading.demo,
    "run": loading.run,
    "import": importing.import_files,
    "withdraw": withdraw.withdraw,
    "report": reporting.report,
    "compare": reporting.compare,
    "sql": query.sql,
    "explain": explain,
    "scenario": studies.scenario,
    "portfolio": studies.portfolio,
    "papers": papers.papers,
    "status": status.status,
    "doctor": doctor.doctor,
    "rebuild": loading.rebuild,
    "serve": serve.serve,
}
for name, command in _COMMANDS.items():
    app.command(name)(command)


class _Warnings(logging.Handler):
    """Shows what cannot wait for the end of a run, such as a wait for another writer."""

    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


logging.getLogger("pipelines").addHandler(_Warnings())


def main(arguments: list[str] | None = None) -> None:
    collect_less_often()
    atexit.register(gc.freeze)  # spares the last sweep, which takes most of a second
    try:
        app(arguments, prog_name="imbalance")
    except UserError as error:
        tell(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        tell(f"Error: {describe(error)}")
        sys.exit(1)
