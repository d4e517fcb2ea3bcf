"""Stored Hungarian activations through the price rule, to the rows of the tables that it fills."""

from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.arrays import Flags, Floats
from analytics.pricing import hu, reconcile, schemes
from pipelines.engines.hu_activations.parameters import Parameters, Product
from pipelines.markets import Market
from pipelines.models import regimes
from pipelines.models.balancing import PERIOD_COLUMNS
from pipelines.warehouse.sql import frame, read_query

PRODUCTS: tuple[str, ...] = get_args(Product)


@dataclass(frozen=True)
class Activations:
    """Some periods, each with its rules, and the regulation that those rules count."""

    periods: pd.DataFrame
    upward: hu.Regulation
    downward: hu.Regulation

    def column(self, name: str) -> Floats:
        return np.asarray(self.periods[name], float)

    @property
    def is_short(self) -> Flags:
        return self.column("system_imbalance_mwh") > 0

    @property
    def main(self) -> hu.Regulation:
        return hu.in_system_direction(self.upward, self.downward, self.is_short)

    def bounded(self, price_per_mwh: Floats) -> Floats:
        reference = self.periods["reference_price_per_mwh"].where(
            self.periods["is_bounded_by_day_ahead"]
        )
        return hu.day_ahead_bound(price_per_mwh, reference.to_numpy(), self.is_short)


def read_activations(db: DuckDBPyConnection, code: str, market: Market) -> Activations | None:
    """The periods of the chosen months whose own direction's workbook is loaded."""
    periods = frame(db, read_query(Path(__file__).with_name("periods_with_activations.sql")), code)
    periods = regimes.recomputable(periods, market, Parameters)
    if periods.empty:
        return None
    return Activations(periods, _regulation(periods, "up"), _regulation(periods, "down"))


def _regulation(periods: pd.DataFrame, direction: str) -> hu.Regulation:
    codes, rules = pd.factorize(periods["products"])
    is_counted = np.array([[product in rule for product in PRODUCTS] for rule in rules])[codes]

    def matrix(quantity: str) -> Floats:
        # MAVIR leaves a product that was not used blank.
        cells = periods[[f"{direction}_{product}_{quantity}" for product in PRODUCTS]]
        return np.asarray(cells.astype(float).fillna(0).to_numpy() * is_counted)

    avoided = periods[f"{direction}_avoided_activation_price_per_mwh"].to_numpy(float)
    return hu.Regulation(matrix("energy_mwh"), matrix("cost"), avoided)


def price_activations(activations: Activations) -> dict[str, pd.DataFrame]:
    periods, main, is_short = activations.periods, activations.main, activations.is_short
    keys = periods[PERIOD_COLUMNS]
    base = hu.base_price(main)
    bounded = activations.bounded(base)
    balancing = schemes.Balancing(
        bounded,
        activations.column("system_imbalance_mwh"),
        activations.column("reference_price_per_mwh"),
    )
    short, long = schemes.settle(
        balancing, periods["scheme"].to_numpy(str), activations.column("band")
    )
    marginal = hu.marginal_price(main, is_short)
    methods = {
        "in_force": (short, long, bounded),
        "average": (base, base, base),
        "marginal": (marginal, marginal, marginal),
    }
    regulation = keys.copy()
    for name, side, is_loaded in (
        ("upward", activations.upward, "has_up"),
        ("downward", activations.downward, "has_down"),
    ):
        regulation[f"{name}_mwh"] = np.where(periods[is_loaded], side.total_energy_mwh, np.nan)
        regulation[f"{name}_price_per_mwh"] = side.mean_price_per_mwh
    return {
        "recomputed_prices": pd.concat(
            periods[[*PERIOD_COLUMNS, "system_imbalance_mwh"]].assign(
                method=method,
                short_price_per_mwh=prices[0],
                long_price_per_mwh=prices[1],
                main_price_per_mwh=prices[2],
            )
            for method, prices in methods.items()
        ),
        "reconciliation": _reconciliation(activations, base, short, long),
        "regulation": regulation,
        "activation_summaries": keys.assign(
            direction=np.where(is_short, "up", "down"),
            products=periods["products"].map(", ".join),
            energy_mwh=main.total_energy_mwh,
            cost=main.cost.sum(axis=1),
            base_price_per_mwh=base,
            bounded_price_per_mwh=bounded,
            band=periods["band"],
        ),
    }


def _reconciliation(
    activations: Activations, base: Floats, short: Floats, long: Floats
) -> pd.DataFrame:
    is_short, band = activations.is_short, activations.column("band")
    their_short, their_long = (
        activations.column(f"{side}_price_per_mwh") for side in ("short", "long")
    )
    theirs = np.where(is_short, their_short, their_long)
    # The band taken off again, to find the base that MAVIR must have used.
    their_base = theirs / (1 + band * np.sign(theirs) * np.where(is_short, 1, -1))
    short_again, long_again = schemes.band(their_base, band)
    band_gap = np.fmax(np.abs(short_again - their_short), np.abs(long_again - their_long))
    reason = reconcile.hu_reasons(
        published_base_per_mwh=their_base,
        price_gap_per_mwh=np.fmax(np.abs(short - their_short), np.abs(long - their_long)),
        base_per_mwh=base,
        rounding_error_per_mwh=hu.rounding_error(activations.main) * (1 + band),
        reference_per_mwh=activations.column("reference_price_per_mwh"),
        is_short=is_short,
        is_band_as_ruled=band_gap <= reconcile.HU_PRICE_TOLERANCE_PER_MWH,
    )
    return activations.periods[PERIOD_COLUMNS].assign(
        published_price_per_mwh=theirs,
        recomputed_price_per_mwh=np.where(is_short, short, long),
        is_match=reconcile.is_match(reason),
        reason=reason,
    )
