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
    """Ask each source for an old day and a recent one, and say whether it works."""
    workspace = workspace_of(context, home)
    settings = workspace.settings
    from pipelines.catalog import DATASETS
    from pipelines.ingest.probe import probe
    from pipelines.sources.registry import CLIENTS, SOURCES, has_backup

    if unknown := set(source or []) - set(CLIENTS):
        raise UserError(f"There is no source {min(unknown)!r}; choose from {', '.join(CLIENTS)}.")
    followed = [settings.markets[settings.code(code)] for code in settings.refresh.markets]
    needed = source or [
        name for market in followed if not has_backup(market) for name in market.sources
    ]
    has_failed = False
    for name in source or CLIENTS:
        has_token = False
        try:
            CLIENTS[name].require_secrets(SOURCES[name].title)
            has_token = True
            verdict = f"OK       {probe(name, settings.markets, DATASETS, workspace.archive)}"
        except SourceError as error:
            is_failure = has_token or name in needed
            has_failed |= is_failure
            verdict = f"{'FAILED ' if is_failure else 'SKIPPED'}  {error}"
        print(printable(f"{name:15} {verdict}."), flush=True)
    if has_failed:
        raise typer.Exit(1)
