"""What importing and publishing cost, against the least that such work could cost."""

import shutil
from pathlib import Path
from statistics import median

from benchmarks import generate
from benchmarks.timing import best_seconds, compare, imbalance, python, report
from pipelines.publishing.front_page import write_front_page

_MAVIR = Path(__file__).parents[2] / "shared/data/hu/mavir"
_ONE_ROW = "market,start,minutes,currency,short_price\nFR,2024-01-15T08:00+01:00,30,EUR,95.10\n"
_READ_WORKBOOKS = """
import pathlib, sys, python_calamine
for path in pathlib.Path(sys.argv[1]).iterdir():
    python_calamine.CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
"""


def imports(folder: Path) -> None:
    """Each goes into a new workspace. They take turns, so that a busy machine slows all alike."""
    (folder / "one.csv").write_text(_ONE_ROW)
    rounds = []
    for number in range(3):
        runs = [
            python("-c", "import dagster, great_expectations"),
            imbalance(folder / f"one-{number}", "import", folder / "one.csv"),
        ]
        if _MAVIR.exists():
            runs.append(python("-c", _READ_WORKBOOKS, _MAVIR))
            runs.append(imbalance(folder / f"mavir-{number}", "import", _MAVIR))
        rounds.append([run.seconds for run in runs])
    loading, one_row, *mavir = map(median, zip(*rounds, strict=True))
    compare("Import one row", one_row, "loading Dagster and Great Expectations", loading, 2)
    work = "Import the 120 MAVIR workbooks, beyond that"
    if mavir:
        compare(work, mavir[1] - one_row, "calamine", mavir[0], 5.4)
    else:
        report(work, "not run: they are not in ../shared/data")


def front_page(folder: Path) -> None:
    """Every load and every report writes it, so it must be a small part of either."""
    workspace = generate.fill(folder, 2, with_others=True, with_stacks=False)
    python("-m", "benchmarks.recompute", workspace.home)
    seconds = best_seconds(lambda: write_front_page(workspace))
    month = imbalance(workspace.home, "report", "--period", f"{generate.LAST_YEAR}-12").seconds
    compare("Write the front page for 31 markets", seconds, "a monthly report", month, 0.3)


def publishing(folder: Path) -> None:
    """From 25 years of GB prices, with no stacks."""
    workspace, last = generate.fill(folder, 25, with_stacks=False), generate.LAST_YEAR
    python("-m", "benchmarks.recompute", workspace.home)
    seconds = {}
    for way in ("singly", "together"):
        seconds[way] = float(python("-m", "benchmarks.publish", workspace.home, way).output)
        shutil.rmtree(workspace.reports)
    compare("Publish 36 monthly reports", seconds["together"], "singly", seconds["singly"], 0.6)
    month, history = (
        imbalance(workspace.home, "report", "--period", period).seconds
        for period in (f"{last}-12", f"{last - 24}..{last}")
    )
    compare("A history report over 25 GB years", history, "a monthly report", month, 3)
