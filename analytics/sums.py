"""Periods reduced to daily sums, from which every window's metrics follow.

Each sum is weighted by the period's hours, so a mean is one sum over another.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Flags, Floats, or_else, ratio
from analytics.economics.supplier import correlated_cost
from analytics.sides import direction_signs, party_imbalances_mwh

# Published prices are rounded, so one price can show as two that differ in the last digit.
SINGLE_PRICE_TOLERANCE_PER_MWH = 0.011
# Two prices are a scheme, and not a few odd rows, when both of these are reached.
_LEAST_TWO_PRICE_SHARE = 0.02  # of the periods
_LEAST_SPREAD_SHARE = 0.005  # of the size of the price
# Sums that a caller kept from an earlier release lack these terms. Each has its stand-in.
_LATER_TERMS: dict[str, str | float] = {
    "long_hours": np.nan,
    "spread_size": np.nan,
    "price_size": np.nan,
    "net_cost": 0.0,
    "net_cost_hours": 0.0,
    "directed_periods": "known_periods",
    "directed_hours": "known_hours",
    "compared_directed_hours": "net_cost_hours",
    "party_hours": "known_hours",
    "party_mwh": "imbalance_mwh",
    "party_mw_squared": "imbalance_mw_squared",
}


@dataclass(frozen=True)
class Assumptions:
    """What the models need and the data cannot give."""

    forecast_error: float = 0.05  # standard deviation, as a share of demand
    party_count: int = 8
    loss_of_load_probability: float = 0.001
    trip_probability: float = 0.01


def with_penalties(periods: pd.DataFrame) -> pd.DataFrame:
    """Add the spread and each side's penalty against the exchange price."""
    short, long = periods["short_price_per_mwh"], periods["long_price_per_mwh"]
    reference = periods["reference_price_per_mwh"]
    return periods.assign(
        spread_per_mwh=(short - long).round(8),
        short_penalty_per_mwh=(short - reference).round(8),
        long_penalty_per_mwh=(reference - long).round(8),
    )


def is_material_spread(
    *, priced_count: Floats, two_price_count: Floats, spread_size: Floats, price_size: Floats
) -> Flags:
    """Whether a window has two prices. The sizes are sums of absolute values over its periods."""
    least_count = np.maximum(_LEAST_TWO_PRICE_SHARE * priced_count, np.clip(priced_count, 1, 2))
    return (two_price_count >= least_count) & (spread_size >= _LEAST_SPREAD_SHARE * price_size)


def has_two_prices(periods: pd.DataFrame) -> bool:
    """The same, for some periods taken together."""
    priced = periods.dropna(subset="spread_per_mwh")
    spread = priced["spread_per_mwh"].abs().to_numpy()
    return bool(
        is_material_spread(
            priced_count=np.array(len(priced), float),
            two_price_count=(spread > SINGLE_PRICE_TOLERANCE_PER_MWH).sum(),
            spread_size=spread.sum(),
            price_size=priced["short_price_per_mwh"].abs().sum(),
        )
    )


def main_prices(periods: pd.DataFrame) -> pd.Series:
    """The price on the system's own side. With no known direction, only a single price is one."""
    sign, short = direction_signs(periods), periods["short_price_per_mwh"]
    is_single = periods["spread_per_mwh"].abs() <= SINGLE_PRICE_TOLERANCE_PER_MWH
    when_long = periods["long_price_per_mwh"].where(sign <= 0)
    return short.where((sign > 0) | is_single, when_long)


def net_imbalance_costs(periods: pd.DataFrame) -> pd.Series:
    """The size of the parties' imbalance in each period, times the penalty on its side."""
    imbalance_mwh = party_imbalances_mwh(periods)
    short, long = periods["short_penalty_per_mwh"], periods["long_penalty_per_mwh"]
    penalty = short.where(imbalance_mwh > 0, long).where((short + long).notna())
    return imbalance_mwh.abs() * penalty


def in_euros(periods: pd.DataFrame) -> pd.DataFrame:
    """The periods with every price converted at its own day's rate."""
    money = [column for column in periods if column.endswith("_per_mwh")]
    return periods.assign(**{name: periods[name] / periods["units_per_eur"] for name in money})


def period_terms(periods: pd.DataFrame, assumptions: Assumptions) -> pd.DataFrame:
    """What each period adds to each sum."""

    def column(name: str) -> Floats:
        return np.asarray(periods[name], float)

    hours = column("minutes") / 60
    short, spread = column("short_price_per_mwh"), column("spread_per_mwh")
    short_penalty, long_penalty = column("short_penalty_per_mwh"), column("long_penalty_per_mwh")
    imbalance_mwh, sign = column("system_imbalance_mwh"), direction_signs(periods).to_numpy(float)
    party_mwh = party_imbalances_mwh(periods).to_numpy(float)
    is_priced, is_known = ~np.isnan(spread), ~np.isnan(imbalance_mwh)
    is_compared = ~np.isnan(short_penalty + long_penalty)
    priced, compared, known = hours * is_priced, hours * is_compared, hours * is_known
    is_directed, has_party = ~np.isnan(sign), ~np.isnan(party_mwh)
    when_short, when_long = compared * (sign > 0), compared * (sign < 0)
    cost = correlated_cost(
        short_penalty,
        long_penalty,
        assumptions.forecast_error,
        _standardised_by_month(party_mwh / hours, periods),
        assumptions.party_count,
    )
    terms = {
        "periods": np.ones(len(periods)),
        "priced_periods": is_priced,
        "compared_periods": is_compared,
        "known_periods": is_known,
        "two_price_periods": np.abs(spread) > SINGLE_PRICE_TOLERANCE_PER_MWH,
        "spread_size": np.abs(spread),
        "price_size": is_priced * np.abs(short),
        "priced_hours": priced,
        "short_price": priced * short,
        "short_price_squared": priced * short**2,
        "spread": priced * spread,
        "compared_hours": compared,
        "reference_price": compared * column("reference_price_per_mwh"),
        "short_penalty": compared * short_penalty,
        "long_penalty": compared * long_penalty,
        "compared_short_hours": when_short,
        "compared_long_hours": when_long,
        "short_penalty_when_short": when_short * short_penalty,
        "long_penalty_when_long": when_long * long_penalty,
        "directed_periods": is_directed,
        "directed_hours": hours * is_directed,
        "inferred_hours": hours * np.asarray(periods.get("direction_basis") == "prices"),
        "compared_directed_hours": compared * is_directed,
        "short_hours": hours * (sign > 0),
        "long_hours": hours * (sign < 0),
        "known_hours": known,
        "imbalance_mwh": imbalance_mwh,
        "imbalance_mw_squared": known * (imbalance_mwh / hours) ** 2,
        "party_hours": hours * has_party,
        "party_mwh": party_mwh,
        "party_mw_squared": hours * (party_mwh / hours) ** 2,
        "net_cost_hours": compared * has_party,
        "net_cost": net_imbalance_costs(periods),
        "costed_hours": hours * ~np.isnan(cost),
        "correlated_cost": hours * cost,
    }
    filled = {name: or_else(np.asarray(term, float), 0) for name, term in terms.items()}
    return pd.DataFrame(filled, index=periods.index)


def daily_sums(terms: pd.DataFrame, periods: pd.DataFrame, *by: str) -> pd.DataFrame:
    """The sums for each window and day. The windows are the values of the named columns."""
    return terms.groupby([periods[name] for name in (*by, "settlement_date")]).sum()


def with_every_term(sums: pd.DataFrame) -> pd.DataFrame:
    """Sums as this release makes them, from those that any release made."""
    for term, stand_in in _LATER_TERMS.items():
        if term not in sums:
            sums = sums.assign(**{term: sums[stand_in] if isinstance(stand_in, str) else stand_in})
    return sums


def _standardised_by_month(imbalance_mw: Floats, periods: pd.DataFrame) -> Floats:
    month = periods["settlement_date"].to_numpy().astype("datetime64[M]")
    group = periods.groupby([periods["market"], month]).ngroup().to_numpy()
    count = np.bincount(group, ~np.isnan(imbalance_mw))

    def mean(values: Floats) -> Floats:
        # Summed strictly in order, so that the last bit does not depend on the other months.
        return np.asarray(ratio(np.bincount(group, or_else(values, 0)), count)[group])

    deviation = imbalance_mw - mean(imbalance_mw)
    return ratio(deviation, np.sqrt(mean(deviation**2)))
