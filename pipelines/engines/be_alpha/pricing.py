"""Elia's published parts through the price rule, to the rows of the tables that it fills."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.pricing import be
from pipelines.engines import one_price
from pipelines.engines.be_alpha import ENGINE
from pipelines.engines.be_alpha.parameters import Parameters
from pipelines.expectations.suite import Suite, one_row_per
from pipelines.ingest.datasets import PERIOD_KEY, Dataset
from pipelines.markets import Market
from pipelines.models.model import Batch, Model, Piece

VERSIONS = Dataset(
    "be_part_versions", PERIOD_KEY, figure_words={"alpha_per_mwh": "marginal prices and alpha"}
)


def priced_parts(db: DuckDBPyConnection, code: str, market: Market) -> pd.DataFrame:
    parts = one_price.periods_with_parts(db, VERSIONS.name, code, market, Parameters)
    is_short = parts["imbalance_mw"].to_numpy() > 0
    incremental, decremental, alpha = (
        parts[f"{name}_per_mwh"].to_numpy(float)
        for name in ("incremental_price", "decremental_price", "alpha")
    )
    marginal = be.marginal_price(incremental, decremental, is_short)
    price = be.imbalance_price(marginal, alpha, is_short).round(8)
    return parts.assign(marginal_price_per_mwh=marginal, price_per_mwh=price)


def _build(batch: Batch) -> Iterator[Piece]:
    for code in batch.codes:
        market = batch.markets[code]
        if market.engine == ENGINE.name and len(parts := priced_parts(batch.db, code, market)):
            methods = {
                "in_force": parts["price_per_mwh"].to_numpy(),
                "marginal": parts["marginal_price_per_mwh"].to_numpy(),
            }
            yield "be_parts", parts
            causes = {"part_missing": parts["price_per_mwh"].isna().to_numpy()}
            yield from one_price.priced(parts, methods, causes)


MODEL = Model(
    writes=("recomputed_prices", "reconciliation", "be_parts"),
    reads=(VERSIONS.name, "periods"),
    build=_build,
    suites=(Suite("be_parts", (one_row_per("market", "start_utc"),)),),
)
