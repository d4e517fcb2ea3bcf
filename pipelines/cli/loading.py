"""The commands that run the pipeline."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.common import (
    FirstDate,
    Home,
    LastDate,
    finish,
    parse_range,
    tell,
    warn,
    workspace_of,
)
from pipelines.errors import UserError
from pipelines.local_time import DAY, local_date, now_utc
from pipelines.outcome import Outcome
from pipelines.workspace import Workspace
from reports.plural import counted

Dask = Annotated[
    str | None,
    typer.Option(
        metavar="N|ADDRESS",
        help="Parse and price on N local Dask workers, or on a scheduler's.",
        show_default=False,
    ),
]
# Stacks for fewer days than this arrive too soon for an early publication to be worth its cost.
_EARLY_PUBLICATION_DAYS = 4


def run(
    context: typer.Context,
    market: Annotated[
        list[str] | None,
        typer.Option(
            help="Repeat for several. Default: GB, or those in the settings.", show_default=False
        ),
    ] = None,
    first: FirstDate = None,
    last: LastDate = None,
    stacks: Annotated[bool, typer.Option(help="Fetch GB's stacks: 96 requests a day.")] = True,
    refetch: Annotated[
        bool, typer.Option("--refetch", help="Ask again even for what is already held.")
    ] = False,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Do what the nightly schedule does, for cron.")
    ] = False,
    dask: Dask = None,
    home: Home = None,
) -> None:
    """Fetch, validate, load, compute, and publish the monthly reports touched.

    With no dates, last month.
    """
    workspace = workspace_of(context, home)
    settings = workspace.settings
    codes = [settings.code(name) for name in market or settings.refresh.markets]
    if not codes:
        raise UserError("Name a market with --market, or under [refresh] in imbalance.toml.")
    if refresh and (first or last):
        raise UserError("--refresh chooses its own dates, so it takes no --from or --to.")
    today = local_date(now_utc(), settings.markets[codes[0]].time_zone)
    days = (today, today) if refresh else _days(first, last, today)
    from pipelines.orchestration.launch import launch

    outcome = Outcome(show=warn)
    plan: dict[str, object] = {"markets": codes, "is_refresh": refresh, "dask": dask}
    plan["refetch_before_utc"] = now_utc().isoformat() if refetch else None
    has_stacks = stacks and any(settings.markets[code].engine == "stack" for code in codes)
    if has_stacks and (days[1] - days[0]).days + 1 >= _EARLY_PUBLICATION_DAYS:
        launch(workspace, "load", outcome, days, stacks=False, **plan)
        # What did not answer a moment ago is not asked again.
        plan["markets"] = [code for code in codes if code not in outcome.unanswered_markets]
        if not plan["markets"] or not workspace.warehouse.exists():
            return finish(outcome)
        tell("Prices are loaded, so `imbalance report` works already. Fetching stacks.")
    launch(workspace, "run", outcome, days, stacks=stacks, **plan)
    return finish(outcome)


def _days(first: str | None, last: str | None, today: date) -> tuple[date, date]:
    if first is None:
        if last:
            raise UserError("--to needs a --from.")
        last_month_end = today.replace(day=1) - DAY
        return last_month_end.replace(day=1), last_month_end
    if parse_range(first, first)[0] > today:
        raise UserError(f"--from {first} is in the future.")
    days = parse_range(first, last or max(first, str(today - DAY)))
    return days[0], min(days[1], today)


def import_files(
    context: typer.Context,
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Files or folders; gzip and zip too.")
    ],
    dask: Dask = None,
    home: Home = None,
) -> None:
    """Load and compute from files. Each file's format is found from its content."""
    workspace = workspace_of(context, home)
    for path in paths:
        if not path.exists():
            raise UserError(f"There is no file or folder {path}.")
    from pipelines.orchestration.launch import launch

    outcome = Outcome(show=warn)
    launch(workspace, "load", outcome, paths=[str(path.resolve()) for path in paths], dask=dask)
    if outcome.loaded_count:
        print(f"Loaded {counted(outcome.loaded_count, 'file')} into {workspace.warehouse}")
    elif not outcome.failures and not outcome.skipped_count:
        outcome.fail(
            "No file there is in a format that can be imported; docs/sources.md lists them."
        )
    finish(outcome)


def rebuild(context: typer.Context, dask: Dask = None, home: Home = None) -> None:
    """Make the whole warehouse again from the archive, offline."""
    workspace = workspace_of(context, home)
    if not workspace.archive.exists():
        raise UserError(f"There is no archive in {workspace.home} to rebuild from.")
    from pipelines.orchestration.launch import launch

    outcome = Outcome(show=warn)
    launch(workspace, "rebuild", outcome, is_rebuild=True, dask=dask)
    # The archive keeps every bad file too. Those were errors when they came, and are old news now.
    for failure in outcome.failures:
        warn(failure)
    print(f"Rebuilt {workspace.warehouse} from {counted(outcome.loaded_count, 'document')}")


def demo(
    context: typer.Context,
    home: Annotated[
        Path | None,
        typer.Option(
            "--home", help="Its workspace. Default: ./imbalance-demo.", show_default=False
        ),
    ] = None,
) -> None:
    """The whole job, offline, on simulated source files, in a workspace of its own."""
    from pipelines.demo.run import run_demo

    workspace = Workspace.at(home or context.obj or "imbalance-demo")
    outcome = Outcome()
    tell("Simulating three months of GB and Hungarian source files. None of this data is real.")
    run_demo(workspace, outcome)
    tell(f"Open the last of these in a browser, or try: imbalance --home {workspace.home} status")
    finish(outcome)
