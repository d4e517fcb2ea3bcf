"""A portfolio of many simulated parties: what it costs, and how often it names the wrong one."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.parties import lean
from benchmarks import generate
from benchmarks.timing import compare, imbalance, python, report
from pipelines.demo.series import wandering
from pipelines.reading.document import SIMULATED_MARK
from pipelines.workspace import Workspace

_PARTY_COUNT, _TRIAL_COUNT = 50, 1000


def parties(folder: Path) -> None:
    """A year of quarter-hours on the local clock, with contracts and meters."""
    workspace, random, year = Workspace.at(folder), np.random.default_rng(7), generate.LAST_YEAR
    periods = generate.periods(workspace, "AT", date(year, 1, 1), date(year, 12, 31), random)
    prices = periods.rename(columns={"price_per_mwh": "reference_price"})
    prices.to_csv(folder / "prices.csv", index=False)
    imbalance(folder, "import", folder / "prices.csv")
    local = periods["start_utc"].dt.tz_localize("UTC").dt.tz_convert("Europe/Vienna")
    times, runs = local.dt.strftime("%Y-%m-%d %H:%M"), []
    for count in (20, 200):
        path = folder / f"{count}.csv"
        _write(path, times, count, random)
        command = ("portfolio", path, "--column", "party=party", "--clock", "local")
        runs.append(python("-m", "benchmarks.peak", "--home", folder, *command))
    few, many = runs
    compare("Rank 200 parties over a year of quarter-hours", many.seconds, "20", few.seconds, 12)
    peak_mb = int(many.output.split()[-1]) / 1024
    report("Its peak memory", f"{peak_mb:,.0f} MB", "4 GB", peak_mb < 4000)


def _write(path: Path, times: pd.Series, party_count: int, random: np.random.Generator) -> None:
    with path.open("w") as file:
        file.write(f"{SIMULATED_MARK}\nparty,start,contracted_mwh,metered_mwh\n")
        for number in range(party_count):
            contracted = 20 + 3 * wandering(random, len(times), 0.99)
            metered = contracted + wandering(random, len(times), 0.9)
            columns = {"party": f"{number:03}", "start": times, "c": contracted, "m": metered}
            pd.DataFrame(columns).round(3).to_csv(file, header=False, index=False)


def naming(folder: Path) -> None:
    """How often any party is named when none leans, and how often one that leans is found."""
    random = np.random.default_rng(7)
    for day_count in (30, 365):
        hours = np.full(day_count, 24.0)
        for memory in (0.3, 0.5):
            named_count = found_count = 0
            for _ in range(_TRIAL_COUNT):
                market = [wandering(random, day_count, memory) for _ in range(_PARTY_COUNT)]
                sides = {lean(daily_mwh, hours, _PARTY_COUNT).side for daily_mwh in market}
                named_count += sides != {"unclear"}
                found_count += lean(market[0] + 1.5, hours, _PARTY_COUNT).side == "short"
            report(
                f"{_PARTY_COUNT} parties over {day_count} days, autocorrelation {memory}",
                f"with no lean, one is named in {named_count / _TRIAL_COUNT:.1%} of trials; a lean"
                f" of 1.5 daily deviations is found in {found_count / _TRIAL_COUNT:.1%}",
            )
