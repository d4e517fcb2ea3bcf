"""Building again the derived tables whose inputs changed, for the months in which they did."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from pipelines.expectations.results import run_and_store
from pipelines.models.graph import Graph, Stage, is_working
from pipelines.models.model import Batch, Model
from pipelines.support import progress
from pipelines.warehouse import digests, schema, store
from pipelines.warehouse.months import ALL_MONTHS, Changes, MarketMonth, choose_months
from pipelines.warehouse.sql import insert, registered

_MONTHS_AT_ONCE = 60


def build(graph: Graph, held: Batch, loaded: Changes, forced: Changes) -> Changes:
    """Returns what was loaded, with the months in which each derived table came out different.

    `held` has every month with any data. `forced` names tables to build even if no input changed.
    """
    changes: Changes = defaultdict(set, {table: set(months) for table, months in loaded.items()})
    db, suites = held.db, [suite for model in graph.models for suite in model.suites]

    def is_due(months: set[MarketMonth], reads: Iterable[str], writes: Iterable[str]) -> bool:
        causes = (*(changes[name] for name in reads), *(forced.get(name, ()) for name in writes))
        return any(not months.isdisjoint(cause) for cause in causes)

    def run(stages: list[Stage], batch: Batch, months: set[MarketMonth]) -> None:
        choose_months(db, batch.months)
        prepared: list[Model] = []
        for stage in stages:
            if is_due(months, stage.inputs, stage.writes):
                needed = (m for model in stage.models for m in graph.working_models(model))
                for model in [model for model in dict.fromkeys(needed) if model not in prepared]:
                    write(model, batch)
                    prepared.append(model)
                for table, changed in _build_stage(stage, batch).items():
                    changes[table] |= changed
                store.release_memory(db)
            advance(1)

    touched = set().union(*loaded.values(), *forced.values())
    touched = {
        (code, month) for code, month in touched if code in held.markets and month != ALL_MONTHS
    }
    in_order = sorted(touched, key=lambda market_month: market_month[::-1])
    starts = range(0, len(in_order), _MONTHS_AT_ONCE)
    by_month = [stage for stage in graph.stages if stage.is_by_month]
    by_market = [stage for stage in graph.stages if not stage.is_by_month]
    step_count = len(starts) * (len(by_month) + 1) + len(by_market)
    with progress.stage("Computing", step_count) as advance:
        for start in starts:
            batch = replace(held, months=in_order[start : start + _MONTHS_AT_ONCE])
            run(by_month, batch, set(batch.months))
            for suite in suites:
                if suite.is_by_month and is_due(set(batch.months), suite.reads, [suite.table]):
                    run_and_store(db, suite)
                    store.release_memory(db)
            advance(1)
        if codes := {code for code, _ in touched}:
            whole = touched | {(code, month) for code, month in held.months if code in codes}
            touched |= {(code, ALL_MONTHS) for code in codes}
            run(by_market, replace(held, months=sorted(whole)), touched)
        for suite in suites:
            if not suite.is_by_month and is_due(touched, suite.reads, [suite.table]):
                run_and_store(db, suite)
    return {table: months for table, months in changes.items() if months}


def write(model: Model, batch: Batch) -> None:
    """Add a model's rows for the chosen months."""
    for table, rows in model.build(batch):
        if table not in model.writes:
            raise ValueError(f"A model wrote {table}, but declares only {model.writes}.")
        if is_working(table) and isinstance(rows, str):
            batch.db.execute(f"CREATE OR REPLACE TEMP TABLE {table} AS {rows}")
        elif is_working(table):
            with registered(batch.db, "_rows", rows):
                batch.db.execute(f"CREATE OR REPLACE TEMP TABLE {table} AS FROM _rows")
        elif not isinstance(rows, str):
            insert(batch.db, table, rows)
        else:
            batch.db.execute(f"INSERT INTO {table} BY NAME {rows}")


def _build_stage(stage: Stage, batch: Batch) -> Changes:
    """Returns the months in which its tables' rows are not as they were."""
    for table in stage.writes:
        chosen = "t.market IN (SELECT market FROM _months)"
        if stage.is_by_month:
            chosen = f"is_in_months(t.market, t.{schema.tables()[table].date_column})"
        batch.db.execute(f"DELETE FROM {table} AS t WHERE {chosen}")
    for model in stage.models:
        write(model, batch)
    return digests.renew(batch.db, stage.writes)
