"""Hungary's imbalance price, as inferred from MAVIR's workbooks: no legal text was found."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from analytics.arrays import Flags, Floats, or_else, ratio

# From then, the published system imbalance leaves out what is netted with other operators.
NETTING_LEFT_OUT_FROM = date(2022, 1, 1)
ENERGY_ROUNDING_MWH = 0.005 / 1000  # published to 0.01 kWh
COST_ROUNDING = 0.005
_LEAST_PRODUCT_MWH = 0.001  # below 1 kWh, rounding swamps a product's mean price


@dataclass(frozen=True)
class Regulation:
    """One direction's activations: a row for each period and a column for each product.

    Downward cost is what the operator was paid. Products outside the rule must be zero.
    """

    energy_mwh: Floats
    cost: Floats
    avoided_activation_price_per_mwh: Floats

    @property
    def total_energy_mwh(self) -> Floats:
        return np.asarray(self.energy_mwh.sum(axis=1), float)

    @property
    def mean_price_per_mwh(self) -> Floats:
        """Cost over energy; NaN with no activation."""
        return ratio(self.cost.sum(axis=1), self.total_energy_mwh)


def in_system_direction(upward: Regulation, downward: Regulation, is_short: Flags) -> Regulation:
    by_row = is_short[:, np.newaxis]
    return Regulation(
        np.where(by_row, upward.energy_mwh, downward.energy_mwh),
        np.where(by_row, upward.cost, downward.cost),
        np.where(
            is_short,
            upward.avoided_activation_price_per_mwh,
            downward.avoided_activation_price_per_mwh,
        ),
    )


def base_price(regulation: Regulation) -> Floats:
    """Cost over energy, or with no activation the price of the activation avoided."""
    return or_else(regulation.mean_price_per_mwh, regulation.avoided_activation_price_per_mwh)


def marginal_price(regulation: Regulation, is_upward: Flags) -> Floats:
    """The dearest product's mean price: a lower bound on the margin, as bids are not published."""
    dearness = np.where(is_upward, 1.0, -1.0)
    is_used = regulation.energy_mwh >= _LEAST_PRODUCT_MWH
    products = np.where(is_used, ratio(regulation.cost, regulation.energy_mwh), np.nan)
    candidates = np.column_stack([products, base_price(regulation)]) * dearness[:, np.newaxis]
    return np.asarray(np.fmax.reduce(candidates, axis=1) * dearness, float)


def day_ahead_bound(price_per_mwh: Floats, reference_per_mwh: Floats, is_short: Flags) -> Floats:
    """At least the day-ahead price when short, at most when long. Without one, unbounded."""
    is_bound = np.where(
        is_short, reference_per_mwh > price_per_mwh, reference_per_mwh < price_per_mwh
    )
    return np.where(is_bound, reference_per_mwh, price_per_mwh)


def rounding_error(regulation: Regulation) -> Floats:
    """The most by which the rounding of the published energies and costs can move the base."""
    rounded_count = (regulation.energy_mwh > 0).sum(axis=1)
    per_figure = np.abs(regulation.mean_price_per_mwh) * ENERGY_ROUNDING_MWH + COST_ROUNDING
    least_energy_mwh = regulation.total_energy_mwh - rounded_count * ENERGY_ROUNDING_MWH
    return or_else(ratio(rounded_count * per_figure, least_energy_mwh), 0)
