"""The commands that write a report from what the warehouse holds."""

from typing import Annotated

import typer

from pipelines.cli.common import Home, Out, parse_window, print_paths, workspace_of

Period = Annotated[
    str, typer.Option(help="A day, month, quarter (2021-Q2) or year.", show_default=False)
]


def report(
    context: typer.Context,
    period: Period,
    market: Annotated[str, typer.Option(help="The market's code.")] = "GB",
    out: Out = None,
    home: Home = None,
) -> None:
    """Write a market's report as HTML and PDF, and print their paths."""
    workspace, window = workspace_of(context, home), parse_window(period)
    code = workspace.settings.code(market)
    from pipelines.publishing.editions import copy_out
    from pipelines.publishing.market_reports import publish_window
    from pipelines.warehouse.store import reading

    with reading(workspace.warehouse) as db:
        print_paths(copy_out(publish_window(workspace, db, code, window), out))


def compare(
    context: typer.Context,
    period: Period,
    market: Annotated[
        list[str] | None,
        typer.Option(help="Repeat for each. Default: all with data.", show_default=False),
    ] = None,
    out: Out = None,
    home: Home = None,
) -> None:
    """Write a report that compares markets in euros."""
    workspace, window = workspace_of(context, home), parse_window(period)
    codes = sorted({workspace.settings.code(name) for name in market or []})
    from pipelines.publishing.editions import copy_out
    from pipelines.publishing.market_reports import publish_comparison
    from pipelines.warehouse.store import reading

    with reading(workspace.warehouse) as db:
        print_paths(copy_out(publish_comparison(workspace, db, codes, window), out))
