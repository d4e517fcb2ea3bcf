"""Belgium's parts under other rules."""

from collections.abc import Iterator, Sequence

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.pricing import schemes
from pipelines.engines.be_alpha.pricing import priced_parts
from pipelines.engines.scenario_prices import settled
from pipelines.engines.scenarios import Scenario
from pipelines.markets import Market


def reprice(
    db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
) -> Iterator[tuple[Scenario, pd.DataFrame]]:
    parts = priced_parts(db, code, market).dropna(subset="price_per_mwh")
    for scenario in scenarios if len(parts) else ():
        columns = (
            "marginal_price_per_mwh" if scenario.price else "price_per_mwh",
            "imbalance_mw",  # a scheme needs only its sign
            "reference_price_per_mwh",
            "incremental_price_per_mwh",
            "decremental_price_per_mwh",
        )
        balancing = schemes.Balancing(*(parts[name].to_numpy(float) for name in columns))
        yield scenario, settled(parts, balancing, scenario, _note(scenario))


def _note(scenario: Scenario) -> str:
    if scenario.prices_each_side_alone:
        return "Elia gives a marginal price for each direction in every period. Alpha is left out."
    if scenario.price:
        return "In Belgium that is the price without alpha, the surcharge on large imbalances."
    return ""
