"""Denmark's rule: the dearer of two reserves' prices, in the dominating direction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pipelines.engines.dk_reserves import explanation
from pipelines.engines.dk_reserves.parameters import Parameters
from pipelines.engines.engine import Engine, Grid, Lookup
from pipelines.markets import Market

if TYPE_CHECKING:
    import pandas as pd
    from duckdb import DuckDBPyConnection

    from pipelines.engines.scenarios import Scenario
    from pipelines.ingest.datasets import Dataset
    from pipelines.models.model import Model
    from reports.market.data import EngineNotes, MarketData


class ReservesEngine(Engine):
    name = "reserves"
    parameters = Parameters
    scenario_keys = frozenset({"scheme"})
    report_reads = ("dk_parts",)

    def datasets(self) -> Sequence[Dataset]:
        from pipelines.engines.dk_reserves.pricing import VERSIONS

        return [VERSIONS]

    def models(self) -> Sequence[Model]:
        from pipelines.engines.dk_reserves.pricing import DIRECTIONS, MODEL

        return [DIRECTIONS, MODEL]

    def explain(self, lookup: Lookup) -> Iterator[str | Grid]:
        return explanation.explain(lookup)

    def report_notes(self, db: DuckDBPyConnection, data: MarketData) -> EngineNotes:
        from pipelines.engines.dk_reserves.report import notes

        return notes(db, data)

    def reprice(
        self, db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
    ) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        from pipelines.engines.dk_reserves.repricing import reprice

        return reprice(db, code, market, scenarios)

    def why_not(self, scenario: Scenario) -> str | None:
        if scenario.price:
            return (
                "Energinet publishes a marginal price for mFRR and a mean one for aFRR, so neither"
                " an average nor a margin of all its actions can be made"
            )
        return None


ENGINE = ReservesEngine()
