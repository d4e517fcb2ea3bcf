"""What the commands share: options, dates and output."""

import sys
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.errors import UserError
from pipelines.local_time import FIRST_YEAR, LAST_YEAR
from pipelines.support.notices import TRY, Notices
from pipelines.workspace import Workspace

if TYPE_CHECKING:
    from analytics.support.windows import Window

SIMULATED = "SIMULATED DATA: this describes no real market."
Home = Annotated[
    Path | None,
    typer.Option(
        "--home",
        help="The workspace. Default: IMBALANCE_HOME, or ./imbalance-data.",
        show_default=False,
    ),
]
Out = Annotated[
    Path | None,
    typer.Option("--out", help="Also copy the report to this folder.", show_default=False),
]
FirstDate = Annotated[
    str | None, typer.Option("--from", metavar="DATE", help="First local date.", show_default=False)
]
LastDate = Annotated[
    str | None,
    typer.Option("--to", metavar="DATE", help="Last local date, included.", show_default=False),
]


def workspace_of(context: typer.Context, home: Path | None) -> Workspace:
    """--home may come before the command or after it."""
    return Workspace.at(home or context.obj)


def parse_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise UserError(f"{text!r} is not a date such as 2021-04-30.") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise UserError(f"{text} is outside the years {FIRST_YEAR} to {LAST_YEAR}.")
    return day


def parse_range(first: str, last: str) -> tuple[date, date]:
    days = parse_date(first), parse_date(last)
    if days[0] > days[1]:
        raise UserError(f"--from {days[0]} is after --to {days[1]}.")
    return days


def parse_window(text: str) -> "Window":
    from analytics.support.windows import Window

    try:
        return Window.parse(text)
    except ValueError:
        raise UserError(
            f"{text!r} is not a period such as 2021-04-01, 2021-04, 2021-Q2 or 2021."
        ) from None


def printable(text: str) -> str:
    """Text from data must not move the cursor or recolour the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def tell(message: str) -> None:
    text, found, command = message.partition(TRY)
    print(printable(text) + (f" Try:\n  {printable(command)}" if found else ""), file=sys.stderr)


def warn(message: str) -> None:
    tell(f"Warning: {message}")


def warn_unless_level(workspace: Workspace) -> None:
    from pipelines.steps.pending import is_level
    from pipelines.warehouse.store import reading

    with reading(workspace.warehouse) as db:
        if not is_level(db, workspace.settings):
            warn(
                "The tables were computed by another release, or with other settings. The next"
                " load brings them level, and so does `imbalance rebuild`."
            )


def finish(notices: Notices, paths: Iterable[Path] = ()) -> None:
    for warning in notices.warnings:
        warn(warning)
    print_paths(paths)
    for failure in notices.failures:
        tell(f"Error: {failure}")
    if notices.failures:
        raise typer.Exit(1)


def print_paths(paths: Iterable[Path]) -> None:
    for path in paths:
        print(path)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: Sequence[int] = (0,)
) -> None:
    """Aligned and never cut short, whatever the terminal's width."""
    lines = [[printable(cell) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = (
            cell.ljust(width) if index in text_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        print("  ".join(cells).rstrip())
