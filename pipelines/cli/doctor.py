"""`imbalance doctor`."""

from typing import Annotated

import typer

from pipelines.cli.common import Home, printable, workspace_of
from pipelines.errors import SourceError, UserError


def doctor(
    context: typer.Context,
    source: Annotated[
        list[str] | None,
        typer.Option(help="Probe only this source; repeat for several.", show_default=False),
    ] = None,
    home: Home = None,
) -> None:
    """Make one small request to each source, and say whether it works."""
    settings = workspace_of(context, home).settings
    from pipelines.catalog import DATASETS
    from pipelines.ingest.probe import probe
    from pipelines.sources.registry import CLIENTS

    if unknown := set(source or []) - set(CLIENTS):
        raise UserError(f"There is no source {min(unknown)!r}; choose from {', '.join(CLIENTS)}.")
    needed = set(
        source
        or (
            name
            for code in settings.refresh.markets
            for name in settings.markets[settings.code(code)].sources
        )
    )
    has_failed = False
    for name in source or CLIENTS:
        has_token = False
        try:
            CLIENTS[name].require_secrets()
            has_token = True
            verdict = f"OK       {probe(name, settings.markets, DATASETS)}"
        except SourceError as error:
            is_failure = has_token or name in needed
            has_failed |= is_failure
            verdict = f"{'FAILED ' if is_failure else 'SKIPPED'}  {error}"
        print(printable(f"{name:14} {verdict}."), flush=True)
    if has_failed:
        raise typer.Exit(1)
