"""Denmark's parts under other schemes."""

from collections.abc import Iterator, Sequence

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.pricing import schemes
from pipelines.engines.dk_reserves.pricing import priced_parts
from pipelines.engines.scenario_prices import settled
from pipelines.engines.scenarios import Scenario
from pipelines.markets import Market

_BALANCING = (
    "price_per_mwh",
    "direction",  # it gives the price its side, and a scheme needs only its sign
    "spot_price_per_mwh",
    "upward_price_per_mwh",
    "downward_price_per_mwh",
)
_EACH_SIDE = "A direction's price is the dearer of its mFRR and aFRR prices."


def reprice(
    db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
) -> Iterator[tuple[Scenario, pd.DataFrame]]:
    parts = priced_parts(db, code, market).dropna(subset="price_per_mwh")
    balancing = schemes.Balancing(*(parts[name].to_numpy(float) for name in _BALANCING))
    for scenario in scenarios if len(parts) else ():
        note = _EACH_SIDE * scenario.prices_each_side_alone
        yield scenario, settled(parts, balancing, scenario, note)
