"""Belgium's rule: the marginal price on the system's side, with alpha on top."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pipelines.engines.be_alpha import explanation
from pipelines.engines.be_alpha.parameters import Parameters
from pipelines.engines.engine import Engine, Grid, Lookup
from pipelines.markets import Market

if TYPE_CHECKING:
    import pandas as pd
    from duckdb import DuckDBPyConnection

    from pipelines.engines.scenarios import Scenario
    from pipelines.ingest.datasets import Dataset
    from pipelines.models.model import Model
    from reports.market.data import EngineNotes, MarketData


class AlphaEngine(Engine):
    name = "alpha"
    parameters = Parameters
    scenario_keys = frozenset({"price", "scheme"})
    report_reads = ("be_parts",)

    def datasets(self) -> Sequence[Dataset]:
        from pipelines.engines.be_alpha.pricing import VERSIONS

        return [VERSIONS]

    def models(self) -> Sequence[Model]:
        from pipelines.engines.be_alpha.pricing import MODEL

        return [MODEL]

    def explain(self, lookup: Lookup) -> Iterator[str | Grid]:
        return explanation.explain(lookup)

    def report_notes(self, db: DuckDBPyConnection, data: MarketData) -> EngineNotes:
        from pipelines.engines.be_alpha.report import notes

        return notes(db, data)

    def reprice(
        self, db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
    ) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        from pipelines.engines.be_alpha.repricing import reprice

        return reprice(db, code, market, scenarios)

    def why_not(self, scenario: Scenario) -> str | None:
        if scenario.price == "average":
            return "Elia publishes the marginal prices here, and no mean price of its activations"
        if scenario.scheme == "hungary_2006":
            return "Elia gives a price for each direction even when nothing was activated in it"
        return None


ENGINE = AlphaEngine()
