"""The commands that write a report from what the warehouse holds."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analytics.support.windows import Years
from pipelines.cli.common import (
    Home,
    Out,
    parse_window,
    print_paths,
    warn_unless_level,
    workspace_of,
)
from pipelines.errors import UserError
from pipelines.support.progress import stage
from pipelines.warehouse.store import reading
from pipelines.workspace import Workspace

if TYPE_CHECKING:
    from pipelines.publishing.standing import Shelf, Standing

Period = Annotated[
    str, typer.Option(help="A day, month, quarter (2021-Q2) or year.", show_default=False)
]


def report(
    context: typer.Context,
    period: Annotated[
        str | None,
        typer.Option(
            help="A day, month, quarter (2021-Q2) or year, or years for a history (2019..2023)."
            " Default: the latest whole month.",
            show_default=False,
        ),
    ] = None,
    market: Annotated[str, typer.Option(help="The market's code or name.")] = "GB",
    out: Out = None,
    home: Home = None,
) -> None:
    """Write a market's report as HTML and PDF, and print their paths."""
    workspace = workspace_of(context, home)
    window = None if period is None else (_parse_years if ".." in period else parse_window)(period)
    code = workspace.settings.code(market)
    with stage("Writing the report"):
        from pipelines.publishing.windows import latest_whole_month

        def choose(shelf: "Shelf") -> "Standing":
            if isinstance(window, Years):
                return shelf.history(code, window)
            return shelf.market(code, window or latest_whole_month(shelf.db, code))

        paths = _write(workspace, choose, out)
    print_paths(paths)


def _write(
    workspace: Workspace, choose: Callable[["Shelf"], "Standing"], out: Path | None
) -> list[Path]:
    from pipelines.publishing.editions import copy_out, publish
    from pipelines.publishing.standing import Shelf
    from pipelines.publishing.writing import candidate_of

    with reading(workspace.warehouse) as db:
        candidate = candidate_of(choose(Shelf(workspace, db)))
    warn_unless_level(workspace)
    return copy_out(publish(workspace, candidate), out)


def _parse_years(text: str) -> Years:
    try:
        return Years.parse(text)
    except ValueError:
        raise UserError(f"{text!r} is not two years in order, such as 2019..2023.") from None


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
    with stage("Writing the comparison"):
        paths = _write(workspace, lambda shelf: shelf.comparison(codes, window), out)
    print_paths(paths)
