"""The commands that run the pipeline."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analytics.support.windows import add_months
from analytics.support.wording import counted
from pipelines.cli.common import (
    FirstDate,
    Home,
    LastDate,
    finish,
    parse_date,
    parse_range,
    print_paths,
    tell,
    warn,
    workspace_of,
)
from pipelines.errors import UserError
from pipelines.local_time import DAY, local_date, now_utc
from pipelines.support.notices import Notices
from pipelines.support.progress import stage
from pipelines.workspace import Workspace

if TYPE_CHECKING:
    from pipelines.defs.launch import Finished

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
    reports: Annotated[
        bool, typer.Option(help="Publish reports, or only fetch and compute.")
    ] = True,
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

    With no dates, last month, and the prices of the 12 months before it for comparison.
    """
    workspace = workspace_of(context, home)
    settings = workspace.settings
    codes = [settings.code(name) for name in market or settings.refresh.markets]
    if not codes:
        raise UserError("Name a market with --market, or under [refresh] in imbalance.toml.")
    if refresh and (first or last):
        raise UserError("--refresh chooses its own dates, so it takes no --from or --to.")
    today = local_date(now_utc(), settings.markets[codes[0]].time_zone)
    plan: dict[str, object] = {"markets": codes, "is_refresh": refresh, "dask": dask}
    plan["refetch_before_utc"] = now_utc().isoformat() if refetch else None
    day_count, earlier, alert_markets = 0, {}, []
    if not refresh:
        first_day, last_day = _days(first, last, today)
        plan |= {"first_date": str(first_day), "last_date": str(last_day)}
        day_count = (last_day - first_day).days + 1
        if first is None:  # a first report needs something to compare its month with
            first_day = add_months(first_day, -12)
            earlier = {"first_date": str(first_day), "refetch_before_utc": None}
        alert_markets = _alert_markets(workspace, codes, first_day, last_day)
    early = Notices()
    is_slow = stacks and day_count >= _EARLY_PUBLICATION_DAYS and _has_stacks(workspace, codes)
    if is_slow or earlier:
        prices_plan = plan | earlier
        prices = launch_job(workspace, "load", stacks=False, **prices_plan)
        # What did not answer a moment ago is not asked again.
        plan["markets"] = [code for code in codes if code not in prices.unanswered_markets]
        if not plan["markets"] or not workspace.warehouse.exists():
            return finish(prices.notices)
        early = prices.notices
        if is_slow:
            tell("The prices that came are loaded, and can be used already. Fetching stacks.")
    plan["alert_markets"] = alert_markets  # only now, since the stacks say what set a price
    finished = launch_job(workspace, "run" if reports else "load", stacks=stacks, **plan)
    return finish(early + finished.notices, finished.files)


def _alert_markets(workspace: Workspace, codes: list[str], first: date, last: date) -> list[str]:
    from pipelines.steps.price_alerts import is_backfill

    watched = (code for code in codes if workspace.settings.markets[code].has_price_alerts)
    return [code for code in watched if not is_backfill(workspace, code, first, last)]


def _has_stacks(workspace: Workspace, codes: list[str]) -> bool:
    from pipelines.sources.registry import CLIENTS

    names = (name for code in codes for name in workspace.settings.markets[code].sources)
    return any(CLIENTS[name].has_stacks for name in names if name in CLIENTS)


def launch_job(workspace: Workspace, job_name: str, **plan: object) -> "Finished":
    try:
        with stage("Starting"):
            from pipelines.defs.launch import launch
        return launch(workspace, job_name, **plan)
    except KeyboardInterrupt:
        warn("Interrupted. What has arrived is kept, so running it again resumes.")
        raise


def _days(first: str | None, last: str | None, today: date) -> tuple[date, date]:
    if first is None:
        if last:
            raise UserError("--to needs a --from.")
        last_month_end = today.replace(day=1) - DAY
        return last_month_end.replace(day=1), last_month_end
    if (start := parse_date(first)) > today:
        raise UserError(f"--from {first} is in the future.")
    days = parse_range(first, last or str(max(start, today - DAY)))
    return days[0], min(days[1], today)


def rebuild(context: typer.Context, dask: Dask = None, home: Home = None) -> None:
    """Make the whole warehouse again from the archive, offline."""
    workspace = workspace_of(context, home)
    if not workspace.archive.exists():
        raise UserError(f"There is no archive in {workspace.home} to rebuild from.")
    finished = launch_job(workspace, "rebuild", dask=dask)
    finish(finished.notices)
    print(f"Rebuilt {workspace.warehouse} from {counted(finished.fates.loaded_count, 'document')}")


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
    tell("Simulating GB and Hungarian source files. None of this data is real.")
    files = run_demo(workspace)
    tell(f"Open the last of these in a browser, or try: imbalance --home {workspace.home} status")
    print_paths(files)
