"""A rule study: priced, measured, stored and reported."""

import hashlib
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.equilibrium import Equilibrium, equilibrium, first_round
from analytics.metrics import window_metrics
from analytics.sides import direction_words
from analytics.sums import Assumptions, with_penalties
from pipelines.engines.scenarios import Scenario
from pipelines.errors import UserError
from pipelines.publishing import editions, inputs
from pipelines.publishing.credits import credits_of
from pipelines.publishing.index import Edition
from pipelines.publishing.money import money_of
from pipelines.rule_study.repricing import IN_FORCE, reprice
from pipelines.warehouse import store
from pipelines.warehouse.schema import STUDY_TABLES
from pipelines.warehouse.sql import insert
from pipelines.workspace import Workspace
from reports.rule_study.data import RuleStudy, ScenarioResult
from reports.rule_study.report import rule_study_report
from reports.words import basis

_PRICES = ["short_price_per_mwh", "long_price_per_mwh"]
_UNIT = re.compile("(_per_mwh|_mwh|_mw)?$")  # an interval's end is named just before it
_SHIFT_IS_NO_RULE = "a shift sets the imbalance itself, and so leaves parties nothing to choose"
_MISSES = """
    SELECT count(*) FROM reconciliation
    WHERE market = ? AND settlement_date BETWEEN ? AND ? AND NOT is_match
"""


def run_study(
    workspace: Workspace, code: str, days: tuple[date, date], scenarios: dict[str, Scenario]
) -> tuple[RuleStudy, Edition]:
    settings = workspace.settings
    with store.reading(workspace.warehouse) as db:
        periods = inputs.read_periods(db, code, *days)
        if periods.empty:
            raise inputs.no_data(db, code, f"{days[0]} to {days[1]}")
        if periods["currency"].nunique() > 1:
            raise UserError(f"{code} changed currency within this range; study each part alone.")
        prices = reprice(db, settings.markets[code], periods, list(scenarios.values()))
        is_simulated, credits = store.is_simulated(db), credits_of(db, periods)
        ((unreconciled_count,),) = db.execute(_MISSES, [code, *days]).fetchall()
    results = [
        _measure(name, scenario, periods, prices[scenario], prices[IN_FORCE], settings.assumptions)
        for name, scenario in scenarios.items()
    ]
    money = money_of(periods["currency"].iloc[0])
    study = RuleStudy(
        settings.markets[code].name,
        *days,
        len(periods),
        unreconciled_count,
        money,
        results,
        credits,
        is_simulated,
        [each.text for each in basis.notes(periods)],
    )
    with store.draft(workspace.warehouse) as db:
        _store(db, code, study)
    digest = hashlib.sha256(str(list(scenarios)).encode()).hexdigest()[:6]
    name = f"{code}-{days[0]}-{days[1]}-{digest}"
    return study, editions.publish(
        workspace, editions.Candidate("study", name, rule_study_report(study))
    )


def _measure(
    name: str,
    scenario: Scenario,
    periods: pd.DataFrame,
    prices: pd.DataFrame,
    in_force: pd.DataFrame,
    assumptions: Assumptions,
) -> ScenarioResult:
    """The rule and the baseline over the same periods, so that only the rule differs."""
    is_shared = periods["start_utc"].isin(prices.index) & periods["start_utc"].isin(in_force.index)
    shared = periods[is_shared].drop(columns=_PRICES)
    if shared.empty:
        raise UserError(
            f"No period of this range has prices both in force and under '{scenario.label}'."
        )
    baseline = with_penalties(shared.join(in_force, on="start_utc"))
    changed = with_penalties(shared.join(prices, on="start_utc"))
    if scenario.shift_mwh:
        changed = _shifted(changed, scenario.shift_mwh)
        outcome = replace(first_round(baseline, changed, assumptions), reason=_SHIFT_IS_NO_RULE)
    else:
        outcome = equilibrium(baseline, changed, assumptions)
    metrics, baseline_metrics = (
        window_metrics(rows, assumptions).iloc[0] for rows in (changed, baseline)
    )
    return ScenarioResult(
        name,
        scenario.title if name == scenario.label else name,
        scenario.description,
        changed,
        baseline,
        metrics,
        baseline_metrics,
        outcome,
        int(changed["is_capped"].sum()),
        " ".join(filter(None, changed["note"].unique())),
    )


def _shifted(periods: pd.DataFrame, shift_mwh: float) -> pd.DataFrame:
    volumes = periods[["system_imbalance_mwh", "party_imbalance_mwh"]] + shift_mwh
    direction = direction_words(np.sign(volumes["system_imbalance_mwh"]))
    return periods.assign(**volumes, system_direction=direction)


def _store(db: DuckDBPyConnection, code: str, study: RuleStudy) -> None:
    """A study run again replaces its earlier result."""
    for each in study.results:
        key = {
            "scenario": each.name,
            "market": code,
            "first_date": study.first_day,
            "last_date": study.last_day,
        }
        for table in STUDY_TABLES:
            db.execute(
                f"DELETE FROM {table} WHERE {' AND '.join(f'{name} = ${name}' for name in key)}",
                key,
            )
        common = key | {"currency": study.money.currency}
        results = [
            dict(each.baseline)
            | common
            | {"is_baseline": True, "rule": "in force", "capped_period_count": 0},
            dict(each.metrics)
            | common
            | {
                "is_baseline": False,
                "rule": each.definition,
                "capped_period_count": each.capped_period_count,
            },
        ]
        insert(db, "scenario_results", pd.DataFrame(results))
        insert(db, "scenario_prices", each.periods.assign(**key))
        insert(db, "scenario_equilibria", _equilibrium_rows(each.equilibrium).assign(**common))


def _equilibrium_rows(found: Equilibrium) -> pd.DataFrame:
    # Where the rule settles nowhere, its wedge and its free shift are still known.
    names = ("party_imbalance_sd_mw", "wedge_per_mwh", "free_shift_mw")
    rule = {name: found.first_round.get(name) for name in names} | found.settled
    for name, ends in found.change_intervals.items():
        for end, change in zip(("low", "high"), ends, strict=True):
            rule[_UNIT.sub(rf"_{end}\g<0>", name, count=1)] = found.in_force[name] + change
    rows = [
        found.in_force | {"reason": None if "shift_mw" in found.in_force else found.reason},
        rule | {"reason": found.reason},
    ]
    return pd.DataFrame(rows).assign(is_baseline=[True, False], period_count=found.period_count)
