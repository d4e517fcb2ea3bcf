"""Hungary's rule: the cost of the energy activated, over that energy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pipelines.engines.engine import Engine, Grid, Lookup, Period
from pipelines.engines.hu_activations import explanation
from pipelines.engines.hu_activations.parameters import Parameters
from pipelines.markets import Market

if TYPE_CHECKING:
    import pandas as pd
    from duckdb import DuckDBPyConnection

    from pipelines.engines.scenarios import Scenario
    from pipelines.ingest.datasets import Dataset
    from pipelines.models.model import Model
    from reports.market.data import EngineNotes, MarketData


class ActivationsEngine(Engine):
    name = "activations"
    parameters = Parameters
    scenario_keys = frozenset({"price", "scheme"})
    report_reads = ("activations",)

    def datasets(self) -> Sequence[Dataset]:
        from pipelines.engines.hu_activations.models import ACTIVATION_VERSIONS

        return [ACTIVATION_VERSIONS]

    def models(self) -> Sequence[Model]:
        from pipelines.engines.hu_activations.models import MODELS

        return MODELS

    def explain(self, lookup: Lookup) -> Iterator[str | Grid]:
        return explanation.explain(lookup)

    def set_by(self, db: DuckDBPyConnection, market: Market, period: Period) -> str | None:
        return explanation.set_by(period.lookup(db))

    def report_notes(self, db: DuckDBPyConnection, market: Market, data: MarketData) -> EngineNotes:
        from pipelines.engines.hu_activations.report import notes

        return notes(db, data)

    def reprice(
        self, db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
    ) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        from pipelines.engines.hu_activations.repricing import reprice

        return reprice(db, code, market, scenarios)


ENGINE = ActivationsEngine()
