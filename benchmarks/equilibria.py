"""How well the equilibrium recovers a known answer, and what it adds to a rule study's time."""

import shutil
from datetime import date
from pathlib import Path

import numpy as np

from analytics.equilibrium import equilibrium
from analytics.sums import Assumptions
from benchmarks import generate, optimising
from benchmarks.timing import compare, python, report
from pipelines.warehouse import store
from pipelines.warehouse.sql import insert

_TRIAL_COUNT = 200
_WITHOUT = """
from pipelines.cli.main import main
from pipelines.rule_study import run
run.equilibrium = lambda *_: run.Equilibrium(0, reason="it is switched off")
main()
"""


def recovery(folder: Path) -> None:
    random, assumptions = np.random.default_rng(7), Assumptions(party_count=optimising.PARTY_COUNT)
    for rules in ("p78", "single"), ("band", "single"), ("dual", "p78"):
        true_mw = optimising.chosen_lean_mw(rules[1]) - optimising.chosen_lean_mw(rules[0])
        for day_count in 30, 365:
            found = [
                equilibrium(*optimising.observed(random, day_count, *rules), assumptions)
                for _ in range(_TRIAL_COUNT)
            ]
            errors_mw = np.array([each.change("shift_mw") for each in found]) - true_mw
            errors_sds = errors_mw / optimising.SYSTEM_SD_MW
            low_mw, high_mw = np.array([each.change_intervals["shift_mw"] for each in found]).T
            report(
                f"From {rules[0]} to {rules[1]}, fitted to {day_count} days",
                f"true shift {true_mw / optimising.SYSTEM_SD_MW:+.1%} of a deviation; mean error"
                f" {errors_sds.mean():+.1%}; root mean square {np.mean(errors_sds**2) ** 0.5:.1%};"
                f" covered in {np.mean((low_mw <= true_mw) & (true_mw <= high_mw)):.1%}"
                f" of {_TRIAL_COUNT}",
            )


def studies(folder: Path) -> None:
    """The two take turns, so that a busy machine slows both alike."""
    workspace = generate.fill(folder, 1, with_stacks=False)
    days = date(generate.LAST_YEAR, 1, 1), date(generate.LAST_YEAR, 12, 31)
    rows = generate.periods(workspace, "AT", *days, np.random.default_rng(7))
    with store.draft(workspace.warehouse) as db:
        for table in ("imbalance_versions", "reference_versions"):
            insert(db, table, rows.assign(**generate.VERSION))
    python("-m", "benchmarks.recompute", workspace.home)
    command: list[str | Path] = ["--home", workspace.home, "scenario", "--market", "AT"]
    command += ["--period", str(generate.LAST_YEAR)]
    command += ["--scheme", "p78", "--band", "0.05", "--band", "0.1", "--band", "0.2"]

    def seconds(*program: str) -> float:
        shutil.rmtree(workspace.reports, ignore_errors=True)
        return python(*program, *command).seconds

    rounds = [(seconds("-m", "pipelines"), seconds("-c", _WITHOUT)) for _ in range(5)]
    with_it, without = np.median(rounds, axis=0)
    compare(
        "Study a year of quarter-hours under four rules",
        with_it,
        "without equilibria",
        without,
        1.5,
    )
