"""Great Britain's rule: the price comes from the stack of accepted bids and offers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pipelines.engines.engine import Engine, Grid, Lookup, Period
from pipelines.engines.gb_stack import explanation
from pipelines.engines.gb_stack.parameters import Parameters
from pipelines.markets import Market

if TYPE_CHECKING:
    import pandas as pd
    from duckdb import DuckDBPyConnection

    from pipelines.engines.scenarios import Scenario
    from pipelines.ingest.datasets import Dataset
    from pipelines.models.model import Model
    from reports.history.data import History
    from reports.market.data import EngineNotes, MarketData
    from reports.model import Block


class StackEngine(Engine):
    name = "stack"
    parameters = Parameters
    scenario_keys = frozenset({"price", "scheme", "par_mwh", "rpar_mwh", "dmat_mwh", "shift_mwh"})
    excused_reasons = frozenset({"price_restated"})
    report_reads = (
        "stack_actions",
        "stack_steps",
        "stack_summaries",
        "units",
        "imbalance_versions",
    )

    def datasets(self) -> Sequence[Dataset]:
        from pipelines.engines.gb_stack.inputs import STACK_ACTIONS
        from pipelines.engines.gb_stack.units import UNITS

        return [STACK_ACTIONS, UNITS]

    def models(self) -> Sequence[Model]:
        from pipelines.engines.gb_stack.models import MODELS

        return MODELS

    def explain(self, lookup: Lookup) -> Iterator[str | Grid]:
        return explanation.explain(lookup)

    def set_by(self, db: DuckDBPyConnection, market: Market, period: Period) -> str | None:
        return explanation.set_by(period.lookup(db))

    def report_notes(self, db: DuckDBPyConnection, market: Market, data: MarketData) -> EngineNotes:
        from pipelines.engines.gb_stack.report import notes

        return notes(db, data)

    def history_notes(self, history: History) -> Sequence[Block]:
        from pipelines.engines.gb_stack.reforms import expected_and_seen

        return list(expected_and_seen(history))

    def reprice(
        self, db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
    ) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        from pipelines.engines.gb_stack.repricing import reprice

        return reprice(db, code, market, scenarios)


ENGINE = StackEngine()
