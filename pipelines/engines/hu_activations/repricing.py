"""Hungary's activations under other rules."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.arrays import Floats
from analytics.pricing import hu, schemes
from pipelines.engines.hu_activations.pricing import Activations, read_activations
from pipelines.engines.scenario_prices import settled
from pipelines.engines.scenarios import Scenario
from pipelines.markets import Market


def reprice(
    db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
) -> Iterator[tuple[Scenario, pd.DataFrame]]:
    if found := read_activations(db, code, market):
        yield from ((scenario, _from_activations(found, scenario)) for scenario in scenarios)


def _from_activations(activations: Activations, scenario: Scenario) -> pd.DataFrame:
    def price(regulation: hu.Regulation, is_upward: np.ndarray) -> Floats:
        return (
            hu.marginal_price(regulation, is_upward)
            if scenario.price == "marginal"
            else hu.base_price(regulation)
        )

    def own_side(regulation: hu.Regulation, is_upward: bool) -> Floats:
        side = price(regulation, np.full(len(activations.periods), is_upward))
        return np.where(regulation.total_energy_mwh > 0, side, np.nan)

    balancing = schemes.Balancing(
        activations.bounded(price(activations.main, activations.is_short)),
        activations.column("system_imbalance_mwh"),
        activations.column("reference_price_per_mwh"),
        own_side(activations.upward, True),
        own_side(activations.downward, False),
    )
    prices = settled(activations.periods, balancing, scenario, _note(scenario))
    # Without one of the two workbooks, "no regulation" cannot be told from "not loaded".
    is_whole = (activations.periods["has_up"] & activations.periods["has_down"]).to_numpy()
    return prices[is_whole] if scenario.prices_each_side_alone else prices


_MARGINAL_NOTE = (
    "MAVIR publishes no bids, so the marginal price is only the dearest product's mean, and"
    " understates the true margin. "
)


def _note(scenario: Scenario) -> str:
    understated = _MARGINAL_NOTE if scenario.price == "marginal" else ""
    if scenario.prices_each_side_alone:
        return f"{understated}Neither the day-ahead bound nor a band applies."
    if not scenario.price:
        return ""
    kept = "still applies" if scenario.scheme else "and any band in force still apply"
    return (
        f"{understated}The day-ahead bound {kept}, unlike in the {scenario.price} price of the"
        " market reports, which has no bound and no band."
    )
