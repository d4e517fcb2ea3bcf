"""One market's periods under another rule, from the best data that each period has."""

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.arrays import Floats
from analytics.pricing import schemes
from analytics.sides import direction_signs
from analytics.sums import main_prices
from pipelines.engines.registry import engine_of
from pipelines.engines.scenario_prices import settled
from pipelines.engines.scenarios import Scenario
from pipelines.errors import UserError
from pipelines.markets import Market
from pipelines.models import regimes
from pipelines.warehouse.months import choose_months

IN_FORCE = Scenario()


def reprice(
    db: DuckDBPyConnection, market: Market, periods: pd.DataFrame, scenarios: list[Scenario]
) -> dict[Scenario, pd.DataFrame]:
    """Each scenario's prices by `start_utc`, for the periods whose data supports it."""
    for scenario in scenarios:
        _refuse_unsupported(market, scenario)
    parts: dict[Scenario, list[pd.DataFrame]] = {
        scenario: [] for scenario in (IN_FORCE, *scenarios)
    }
    if engine := engine_of(market):
        code = periods["market"].iloc[0]
        choose_months(db, [(code, month.date()) for month in periods["month"].unique()])
        for scenario, prices in engine.reprice(db, code, market, list(parts)):
            parts[scenario].append(prices[prices.index.isin(periods["start_utc"])])
    recomputed = pd.concat(parts[IN_FORCE]).index if parts[IN_FORCE] else []
    others = periods[~periods["start_utc"].isin(recomputed)]
    for scenario, found in parts.items():
        if not scenario.engine_keys:
            found.append(_from_published(market, others, scenario))
    priced = {
        scenario: pd.concat(found).dropna().sort_index() if found else pd.DataFrame()
        for scenario, found in parts.items()
    }
    for scenario in scenarios:
        if priced[scenario].empty:
            needs = (
                "the stacks, activations or other parts behind the price"
                if scenario.engine_keys
                else "prices and the system's direction"
            )
            if scenario.scheme == "p78":
                needs += " and an exchange price"
            raise UserError(
                f"The rule '{scenario.label}' needs {needs}, and no period of this range has them."
            )
    return priced


def _refuse_unsupported(market: Market, scenario: Scenario) -> None:
    engine = engine_of(market)
    if reason := engine and engine.why_not(scenario):
        raise UserError(f"The rule '{scenario.label}' cannot be tried in {market.name}: {reason}.")
    unsupported = scenario.engine_keys - (engine.scenario_keys if engine else set())
    if unsupported - {"price", "scheme"}:
        raise UserError(
            f"The rule '{scenario.label}' needs each accepted bid and offer, and {market.name}"
            " publishes no such stack."
        )
    if unsupported:
        raise UserError(
            f"The rule '{scenario.label}' needs the actions behind the price, which are not"
            f" published for {market.name}."
        )
    if scenario.prices_each_side_alone and (scenario.shift_mwh or scenario.rpar_mwh):
        raise UserError(
            f"The rule '{scenario.label}' prices each side alone, so a shift or RPAR has no meaning"
            " in it."
        )


def _from_published(market: Market, periods: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    if scenario.scheme is None:
        return periods.set_index("start_utc")[["short_price_per_mwh", "long_price_per_mwh"]].assign(
            is_capped=False, note=""
        )
    balancing = schemes.Balancing(
        _published_main_price(market, periods),
        direction_signs(periods).to_numpy(),  # a scheme needs only the sign
        periods["reference_price_per_mwh"].to_numpy(float),
    )
    return settled(periods, balancing, scenario)


def _published_main_price(market: Market, periods: pd.DataFrame) -> Floats:
    """Under a band neither published price is the main one, so the band is taken off first."""
    rules = regimes.in_force(market, periods["settlement_date"])
    unbanded = schemes.without_band(
        periods["short_price_per_mwh"].to_numpy(float),
        periods["long_price_per_mwh"].to_numpy(float),
        rules["band"].to_numpy(float),
    )
    return np.where(rules["scheme"] == "band", unbanded, main_prices(periods).to_numpy(float))
