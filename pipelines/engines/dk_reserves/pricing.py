"""Energinet's published parts through the price rule, to the rows of the tables that it fills."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.arrays import Flags, Floats, or_else
from analytics.pricing import dk, reconcile
from pipelines.engines import one_price
from pipelines.engines.dk_reserves import ENGINE
from pipelines.engines.dk_reserves.parameters import Parameters
from pipelines.expectations.suite import Expectation, Suite, between, one_row_per
from pipelines.ingest.datasets import PERIOD_KEY, Dataset
from pipelines.markets import Market
from pipelines.models.model import Batch, Model, Piece, sql_model
from pipelines.models.prices import FACTS

VERSIONS = Dataset(
    "dk_part_versions",
    PERIOD_KEY,
    expectations=(
        Expectation(
            "ranges",
            "The direction is 1, 0 or -1.",
            "the direction is not 1, 0 or -1",
            between("direction", -1, 1),
        ),
    ),
    figure_words={"mfrr_up_price_per_mwh": "reserve prices"},
)


def priced_parts(db: DuckDBPyConnection, code: str, market: Market) -> pd.DataFrame:
    parts = one_price.periods_with_parts(db, VERSIONS.name, code, market, Parameters)

    def column(name: str) -> Floats:
        return np.asarray(parts[name].astype(float))

    is_hourly = (parts["reserves"] == "mfrr").to_numpy()
    spot = or_else(column("spot_price_per_mwh"), column("reference_price_per_mwh"))
    mfrr = [column(f"mfrr_{side}_price_per_mwh") for side in ("up", "down")]
    afrr = [
        dk.afrr_price(column(f"afrr_{side}_price_per_mwh"), column(f"afrr_{side}_mw"))
        for side in ("up", "down")
    ]
    up = dk.regulation_price(mfrr[0], afrr[0], is_upward=True)
    down = dk.regulation_price(mfrr[1], afrr[1], is_upward=False)
    direction = np.where(
        is_hourly, dk.evident_direction(mfrr[0], mfrr[1], spot), column("direction")
    )
    price = dk.imbalance_price(direction, up, down, spot)
    mfrr_only = dk.imbalance_price(direction, mfrr[0], mfrr[1], spot)
    set_by = np.select([direction == 0, price == mfrr_only], ["spot", "mfrr"], "afrr")
    # With no activation, the mFRR price is the spot price.
    has_up = (direction == 1) | ~np.isnan(afrr[0]) | (mfrr[0] > spot)
    has_down = (direction == -1) | ~np.isnan(afrr[1]) | (mfrr[1] < spot)
    return parts.assign(
        direction=direction,
        spot_price_per_mwh=spot,
        price_per_mwh=price,
        mfrr_only_price_per_mwh=mfrr_only,
        set_by=pd.Series(set_by).mask(np.isnan(price)),
        upward_price_per_mwh=np.where(has_up, up, np.nan),
        downward_price_per_mwh=np.where(has_down, down, np.nan),
    )


def _causes(parts: pd.DataFrame) -> dict[str, Flags]:
    published = parts["short_price_per_mwh"].to_numpy(float)
    is_hourly = (parts["reserves"] == "mfrr").to_numpy()
    candidates = parts[["mfrr_up_price_per_mwh", "mfrr_down_price_per_mwh", "spot_price_per_mwh"]]
    is_a_candidate = reconcile.is_within(
        candidates.to_numpy(float), published[:, None], reconcile.CENT_PER_MWH
    ).any(axis=1)
    own_afrr = parts["afrr_up_price_per_mwh"].where(
        parts["direction"] == 1, parts["afrr_down_price_per_mwh"]
    )
    return {
        "reference_price_missing": is_hourly & parts["spot_price_per_mwh"].isna().to_numpy(),
        "no_direction": np.where(is_hourly, is_a_candidate, parts["direction"].isna()),
        "part_missing": parts["price_per_mwh"].isna().to_numpy(),
        "afrr_at_zero": (published == 0) & ((own_afrr == 0) & (parts["direction"] != 0)).to_numpy(),
    }


def _build(batch: Batch) -> Iterator[Piece]:
    for code in batch.codes:
        market = batch.markets[code]
        if market.engine == ENGINE.name and len(parts := priced_parts(batch.db, code, market)):
            methods = {
                "in_force": parts["price_per_mwh"].to_numpy(),
                "mfrr_only": parts["mfrr_only_price_per_mwh"].to_numpy(),
            }
            yield "dk_parts", parts
            yield from one_price.priced(parts, methods, _causes(parts))


DIRECTIONS = sql_model(
    Path(__file__).with_name("directions.sql"),
    (VERSIONS.name, "_published", "reference_prices"),
    table=FACTS,
)
MODEL = Model(
    writes=("recomputed_prices", "reconciliation", "dk_parts"),
    reads=(VERSIONS.name, "periods"),
    build=_build,
    suites=(Suite("dk_parts", (one_row_per("market", "start_utc"),)),),
)
