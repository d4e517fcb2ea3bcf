"""`imbalance import`."""

import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from analytics.support.wording import counted
from pipelines.cli import file_options as said
from pipelines.cli.common import Home, finish, parse_date, print_table, printable, workspace_of
from pipelines.cli.loading import Dask, launch_job
from pipelines.errors import UserError
from pipelines.reading.options import IMPORT_NAMES, Options
from pipelines.support.notices import TRY, Notices

if TYPE_CHECKING:
    from pipelines.ingest.fates import Fates


def import_files(
    context: typer.Context,
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Files or folders; gzip and zip too.")
    ],
    market: Annotated[
        str | None, typer.Option(help="The market of a file that names none.")
    ] = None,
    columns: Annotated[list[str] | None, said.column_option(IMPORT_NAMES)] = None,
    where: said.Where = None,
    day: Annotated[
        str | None,
        typer.Option("--date", metavar="YYYY-MM-DD", help="The day of a table of only times."),
    ] = None,
    currency: Annotated[
        str | None, typer.Option(help="Of prices whose headings do not say, such as EUR.")
    ] = None,
    clock: said.Clock = None,
    stamp: said.Stamp = None,
    unit: said.Unit = None,
    positive: Annotated[
        Literal["short", "long"] | None,
        typer.Option(case_sensitive=False, help="What a positive imbalance makes the system."),
    ] = None,
    dates: said.Dates = None,
    period_minutes: said.PeriodMinutes = None,
    dask: Dask = None,
    home: Home = None,
) -> None:
    """Load and compute from files.

    A publisher's format is found from the content. For any other table, give --market and name its
    columns. The options are kept with the file, so a rebuild reads it in the same way.
    """
    workspace = workspace_of(context, home)
    for path in paths:
        if not path.exists():
            raise UserError(f"There is no file or folder {path}.")
    if currency and not re.fullmatch("[A-Za-z]{3}", currency):
        raise UserError(f"--currency takes a code such as EUR, not {currency!r}.")
    options = Options(
        market=market and workspace.settings.code(market),
        columns=said.parse_columns(columns, IMPORT_NAMES),
        currency=currency and currency.upper(),
        clock=said.parse_clock(clock),
        stamp=stamp,
        unit=unit,
        positive=positive,
        dates=dates,
        period_minutes=period_minutes,
        where=said.parse_where(where),
        date=day and str(parse_date(day)),
    )
    files = [str(path.resolve()) for path in paths]
    finished = launch_job(workspace, "load", paths=files, hints=options.to_json(), dask=dask)
    # A command to try must reach the same workspace.
    place = f" --home {shlex.quote(str(workspace.home))}" if home or context.obj else ""
    warnings, failures = (
        tuple(text + place if TRY in text else text for text in texts)
        for texts in (finished.notices.warnings, finished.notices.failures)
    )
    finish(Notices(warnings))
    if finished.fates.loaded_count:
        _print_arrivals(finished.fates)
        print(f"Loaded {counted(finished.fates.loaded_count, 'file')} into {workspace.warehouse}")
    finish(Notices(failures=failures))


def _print_arrivals(fates: "Fates") -> None:
    if not fates.arrived:
        print("Nothing is new: the same was imported before.")
        return
    rows = [
        (
            line.market or "",
            ", ".join(line.figures),
            *(str(day or "") for day in (line.first_date, line.last_date)),
            f"{line.row_count:,}",
        )
        for line in fates.arrived
    ]
    print_table(["Market", "Figures", "From", "To", "Rows"], rows, text_columns=(0, 1, 2, 3))
    for line in fates.replaced or ["No earlier value was replaced."]:
        print(printable(line))
