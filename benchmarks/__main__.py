"""`make bench`, or `python -m benchmarks NAME...` for some of them."""

import compileall
import sys
import tempfile
import warnings
from datetime import date, datetime
from pathlib import Path

import numpy as np

from analytics.bootstrap import ratio_interval
from analytics.pricing import gb
from benchmarks import generate
from benchmarks.commands import front_page, imports, publishing
from benchmarks.equilibria import recovery, studies
from benchmarks.parties import naming, parties
from benchmarks.stacks import archive, stacks
from benchmarks.timing import best_seconds, imbalance, python, report
from pipelines.catalog import DATASETS
from pipelines.demo import great_britain
from pipelines.demo.series import wandering
from pipelines.engines.gb_stack.pricing import read_stacks
from pipelines.ingest.parsing import read
from pipelines.reading.document import Document
from pipelines.warehouse import store
from pipelines.warehouse.sql import frame
from pipelines.workspace import Workspace

_RUNNING_SUM = """
    SELECT max(running_mwh) FROM (
        SELECT sum(volume_mwh) OVER (PARTITION BY start_utc, side ORDER BY price_per_mwh)
            AS running_mwh
        FROM stack_actions
    )
"""


def engine(folder: Path) -> None:
    workspace = generate.fill(folder / "engine", 1)
    with store.reading(workspace.warehouse) as db:
        periods = frame(
            db,
            "SELECT *, price_per_mwh AS market_price_per_mwh FROM reference_versions ORDER BY"
            " start_utc",
        )
        periods = periods.assign(
            buy_adjuster_per_mwh=0.0, sell_adjuster_per_mwh=0.0, is_market_price_unknown=False
        )

        def price(other_pars_mwh: tuple[float, ...]) -> None:
            for _, month in periods.groupby(periods["settlement_date"].dt.month):
                if stacks := read_stacks(db, workspace.settings.markets["GB"], month):
                    tagged = stacks.tag()
                    for par_mwh in (stacks.column("par_mwh"), *other_pars_mwh):
                        gb.main_price(tagged, par_mwh)

        baseline = best_seconds(lambda: db.execute(_RUNNING_SUM).fetchall())
        one = best_seconds(lambda: price(()))
        ten = best_seconds(lambda: price((0, 5, 10, 25, 50, 100, 250, 500, np.inf)))
    report(
        "Read and price a GB year",
        f"{one:.1f} s; running sum {baseline:.1f} s; {one / baseline:.1f} times",
        "4 times",
        one <= 4 * baseline,
    )
    report(
        "The same under ten PAR values",
        f"{ten:.1f} s; {ten / one:.1f} times",
        "2 times",
        ten <= 2 * one,
    )


def years(folder: Path) -> None:
    workspaces = [generate.fill(folder / f"years-{count}", count) for count in (1, 10)]
    one, ten = (python("-m", "benchmarks.recompute", workspace.home) for workspace in workspaces)
    one_mb, ten_mb = int(one.output) / 1024, int(ten.output) / 1024
    ratio = ten.seconds / one.seconds
    report(
        "Ten GB years, warehouse to warehouse",
        f"{ten.seconds:.0f} s; one year {one.seconds:.0f} s; {ratio:.1f} times",
        "11 times",
        ratio <= 11,
    )
    report(
        "Its peak memory",
        f"{ten_mb:,.0f} MB; one year {one_mb:,.0f} MB; {ten_mb / one_mb:.2f} times",
        "1.2 times, and 2 GB",
        ten_mb < min(2000, 1.2 * one_mb),
    )
    report(
        "Warehouse, per GB year",
        f"{workspaces[1].warehouse.stat().st_size / 2**20 / 10:.0f} MB in 1 file",
    )


def entsoe(folder: Path) -> None:
    from entsoe.parsers import parse_imbalance_prices

    xml, markets = generate.imbalance_price_xml(2024), Workspace.at(folder).settings.markets
    ours = best_seconds(
        lambda: read(Document("", xml.encode()), markets, DATASETS, datetime(2026, 1, 1))
    )
    with warnings.catch_warnings(action="ignore"):
        theirs = best_seconds(lambda: parse_imbalance_prices(xml), 1)
    report(
        "Parse a year of ENTSO-E imbalance prices",
        f"{ours:.2f} s; entsoe-py {theirs:.0f} s; {theirs / ours:.0f} times as fast",
        "20 times",
        theirs >= 20 * ours,
    )


def large(folder: Path) -> None:
    workspace = generate.fill(folder / "large", 10, with_others=True)
    python("-m", "benchmarks.recompute", workspace.home)
    others = generate.other_markets(workspace)
    report(
        f"The large warehouse: ten years of GB and of {len(others)} other markets",
        f"{workspace.warehouse.stat().st_size / 2**30:.1f} GB",
    )
    new_day, day = folder / "new-day", date(generate.LAST_YEAR + 1, 1, 1)
    new_day.mkdir()
    random = np.random.default_rng(7)
    for name, body in great_britain.files(random, day, day, generate.ACTIONS_PER_PERIOD):
        (new_day / name).write_bytes(body)
    for code in others:
        rows = generate.periods(workspace, code, day, day, random)
        rows.rename(columns={"price_per_mwh": "reference_price"}).to_csv(
            new_day / f"{code}.csv", index=False
        )
    seconds = imbalance(workspace.home, "import", new_day).seconds
    report(f"One more day for all {len(others) + 1}", f"{seconds:.0f} s", "30 s", seconds < 30)
    seconds = imbalance(workspace.home, "report", "--period", f"{generate.LAST_YEAR}-12").seconds
    report("A monthly report in both formats", f"{seconds:.1f} s", "10 s", seconds < 10)
    for arguments in (
        ["--help"],
        ["sql", "SELECT market, avg(short_share) FROM monthly_metrics GROUP BY ALL"],
        ["status"],
        ["explain", "GB", f"{generate.LAST_YEAR}-06-01", "15"],
    ):
        seconds = min(
            imbalance(
                workspace.home, *arguments, statuses=(0, 1) if arguments == ["status"] else (0,)
            ).seconds
            for _ in range(5)
        )
        report(f"`imbalance {arguments[0]}`", f"{seconds:.2f} s", "0.6 s", seconds < 0.6)


def demo(folder: Path) -> None:
    seconds = imbalance(folder / "demo", "demo").seconds
    report("`imbalance demo`", f"{seconds:.0f} s", "45 s", seconds < 45)


def inference(folder: Path) -> None:
    """How often a month gets a verdict, by its lean and by how much each day resembles the last."""
    random = np.random.default_rng(7)
    for memory in (0, 0.3, 0.5):
        months = [wandering(random, 30, memory) for _ in range(4000)]
        low, high = np.array([ratio_interval(days, np.ones(30)) for days in months]).T
        shares = (((low + lean > 0) | (high + lean < 0)).mean() for lean in (0, 0.5, 1))
        report(
            f"Verdicts at a daily autocorrelation of {memory}",
            ", ".join(f"{share:.1%}" for share in shares)
            + " of 4,000 months that lean by 0, 0.5 and 1 daily deviation",
        )


if __name__ == "__main__":
    speed = (
        engine,
        years,
        entsoe,
        imports,
        stacks,
        publishing,
        front_page,
        studies,
        parties,
        large,
    )
    others = (demo, archive, inference, naming, recovery)
    benchmarks = {each.__name__: each for each in (*speed, *others)}
    for package in ("analytics", "pipelines", "reports"):  # as an installed copy would be
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    for chosen in sys.argv[1:] or benchmarks:
        with tempfile.TemporaryDirectory() as scratch:
            benchmarks[chosen](Path(scratch))
