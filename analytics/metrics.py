"""What prices rewarded and what parties did, in any window. Definitions are in docs/method.md."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analytics import direction
from analytics._reasons import reasons
from analytics.arrays import Floats, Integers, or_else, ratio
from analytics.bootstrap import interval, verdict
from analytics.economics import supplier, system
from analytics.sums import (
    Assumptions,
    daily_sums,
    is_material_spread,
    period_terms,
    with_every_term,
)

Columns = dict[str, Any]
Sums = Mapping[str, Floats]

# Penalties of opposite sign can sum to almost nothing, and a ratio to that sum is then only noise.
_LEAST_SUM_SHARE = 0.05


def window_metrics(periods: pd.DataFrame, assumptions: Assumptions, *by: str) -> pd.DataFrame:
    """One row for each combination of the named columns, or one row for all the periods."""
    if not by:
        periods, by = periods.assign(window=0), ("window",)
    return from_daily_sums(
        daily_sums(period_terms(periods, assumptions), periods, *by), assumptions
    )


def from_daily_sums(
    daily: pd.DataFrame, assumptions: Assumptions, test_count: int = 1
) -> pd.DataFrame:
    """The metrics of sums indexed by window and then day, in order.

    `test_count` is how many windows a reader will search for a verdict, such as 24 hours.
    """
    windows = daily.groupby(level=list(range(daily.index.nlevels - 1)))
    totals, day_count = windows.sum(), windows.size().to_numpy()
    columns: Columns = {"day_count": day_count} | estimates(totals)
    columns |= _intervals(with_every_term(daily), day_count, test_count)
    columns |= _verdicts(columns) | _system(columns, assumptions)
    columns |= _supplier(columns, assumptions) | reasons(columns)
    return pd.DataFrame(columns, index=totals.index).reset_index()


def estimates(totals: pd.DataFrame) -> Columns:
    """The metrics that need only each window's total sums, and so no resampling."""
    columns = _means({str(name): sums.to_numpy() for name, sums in with_every_term(totals).items()})
    return columns | _optimum(columns)


def _means(sums: Sums) -> Columns:
    def mean(term: str, hours: str) -> Floats:
        return ratio(sums[term], sums[hours])

    def deviation(term: str, squared: str, hours: str) -> Floats:
        variance = mean(squared, hours) - mean(term, hours) ** 2
        # A constant series leaves only the noise of the subtraction.
        return np.sqrt(np.where(variance < 1e-12 * mean(squared, hours), 0, variance))

    volatility = deviation("short_price", "short_price_squared", "priced_hours")
    price_level = mean("price_size", "priced_periods")
    has_two_prices = is_material_spread(
        priced_count=sums["priced_periods"],
        two_price_count=sums["two_price_periods"],
        spread_size=or_else(sums["spread_size"], sums["two_price_periods"]),
        price_size=or_else(sums["price_size"], sums["two_price_periods"]),
    )
    return {
        "period_count": sums["periods"].astype(int),
        "priced_period_count": sums["priced_periods"].astype(int),
        "compared_period_count": sums["compared_periods"].astype(int),
        "imbalance_period_count": sums["known_periods"].astype(int),
        "direction_period_count": sums["directed_periods"].astype(int),
        "is_single_price": (sums["priced_periods"] > 0) & ~has_two_prices,
        "short_share": mean("short_hours", "directed_hours"),
        "long_share": mean("long_hours", "directed_hours"),
        "mean_short_price_per_mwh": mean("short_price", "priced_hours"),
        "mean_long_price_per_mwh": ratio(
            sums["short_price"] - sums["spread"], sums["priced_hours"]
        ),
        "mean_reference_price_per_mwh": mean("reference_price", "compared_hours"),
        "short_price_sd_per_mwh": volatility,
        "relative_volatility": ratio(volatility, price_level),
        "relative_spread": ratio(mean("spread", "priced_hours"), price_level),
        "mean_spread_per_mwh": mean("spread", "priced_hours"),
        "mean_short_penalty_per_mwh": mean("short_penalty", "compared_hours"),
        "mean_long_penalty_per_mwh": mean("long_penalty", "compared_hours"),
        "short_penalty_when_short_per_mwh": mean(
            "short_penalty_when_short", "compared_short_hours"
        ),
        "long_penalty_when_long_per_mwh": mean("long_penalty_when_long", "compared_long_hours"),
        "mean_system_imbalance_mwh": mean("imbalance_mwh", "known_periods"),
        "mean_system_imbalance_mw": mean("imbalance_mwh", "known_hours"),
        "system_imbalance_sd_mw": deviation("imbalance_mwh", "imbalance_mw_squared", "known_hours"),
        "mean_party_imbalance_mw": mean("party_mwh", "party_hours"),
        "party_imbalance_sd_mw": deviation("party_mwh", "party_mw_squared", "party_hours"),
        "net_imbalance_cost": np.where(sums["net_cost_hours"], sums["net_cost"], np.nan),
        "correlated_supplier_cost_per_mwh": mean("correlated_cost", "costed_hours"),
    }


def _optimum(m: Columns) -> Columns:
    short, long = m["mean_short_penalty_per_mwh"], m["mean_long_penalty_per_mwh"]
    a, b = m["short_penalty_when_short_per_mwh"], m["long_penalty_when_long_per_mwh"]
    has_spread = ~m["is_single_price"] & (short + long > 1e-9)
    probability = np.where(has_spread, supplier.dual_short_probability(short, long), np.nan)
    is_sound = short + long >= _LEAST_SUM_SHARE * (np.abs(short) + np.abs(long))
    return {
        "asymmetry": np.where(has_spread & is_sound, ratio(long - short, long + short), np.nan),
        "optimal_short_probability": probability,
        "is_corner": (probability == 0) | (probability == 1),
        "optimal_offset_sds": supplier.optimal_offset(probability),
        "break_even_short_share": supplier.break_even_short_share(a, b),
        "directional_asymmetry": direction.asymmetry(a, b),
        "balanced_short_gain_per_mwh": direction.balanced_short_gain(a, b),
        "p78_short_probability": supplier.p78_short_probability(a, b, m["short_share"]),
        "p74_short_gain_per_mwh": supplier.p74_short_gain(a, b, m["short_share"]),
        # A balanced party is short half the time, so its first MWh of leaning gains half the gap.
        "short_gain_per_mwh": (long - short) / 2,
    }


def _intervals(daily: pd.DataFrame, day_count: Integers, test_count: int) -> Columns:
    short, long = daily["short_penalty"], daily["long_penalty"]
    ratios = {
        "short_gain_{}_per_mwh": ((long - short) / 2, daily["compared_hours"], "compared_hours"),
        "optimal_short_probability_{}": (long, short + long, "compared_hours"),
        "short_share_{}": (daily["short_hours"], daily["directed_hours"], "directed_hours"),
        "mean_party_imbalance_{}_mw": (daily["party_mwh"], daily["party_hours"], "party_hours"),
        "mean_system_imbalance_{}_mw": (
            daily["imbalance_mwh"],
            daily["known_hours"],
            "known_hours",
        ),
    }
    edges = np.cumsum(day_count)[:-1]
    by_ratio = np.stack([np.column_stack([a, b, daily[hours]]) for a, b, hours in ratios.values()])
    by_direction = daily[list(direction.TERMS)].to_numpy()
    bounds = []
    # One window at a time: the resamples of a length are slow to draw, and only a few are kept.
    for window, sides in zip(
        np.split(by_ratio, edges, axis=1), np.split(by_direction, edges), strict=True
    ):
        pairs = [interval(ratio, days[days[:, 2] > 0, :2], test_count) for days in window]
        bounds.append(
            [*np.ravel(pairs), *direction.intervals(sides[sides.any(axis=1)], test_count)]
        )
    names = (*ratios, "directional_asymmetry_{}", "balanced_short_gain_{}_per_mwh")
    ends = [name.format(end) for name in names for end in ("low", "high")]
    return dict(zip(ends, np.array(bounds).T, strict=True))


def _verdicts(m: Columns) -> Columns:
    incentive, balanced_incentive = (
        verdict(
            m[f"{gain}_low_per_mwh"],
            m[f"{gain}_high_per_mwh"],
            ("under_contract", "over_contract", "neutral"),
        )
        for gain in ("short_gain", "balanced_short_gain")
    )
    position = verdict(
        m["mean_party_imbalance_low_mw"],
        m["mean_party_imbalance_high_mw"],
        ("under_contracted", "over_contracted", "balanced"),
    )
    least_values = {"optimal_short_probability": 0, "short_share": 0, "directional_asymmetry": -1}
    return {
        "incentive": incentive,
        "balanced_incentive": balanced_incentive,
        "system_position": position,
        "is_position_against_incentive": (
            ((incentive == "under_contract") & (position == "over_contracted"))
            | ((incentive == "over_contract") & (position == "under_contracted"))
        ),
    } | {
        end: np.where(np.isnan(m[name]), np.nan, np.clip(m[end], least, 1))
        for name, least in least_values.items()
        for end in (f"{name}_low", f"{name}_high")
    }


def _system(m: Columns, assumptions: Assumptions) -> Columns:
    position_mw, sd_mw = -m["mean_party_imbalance_mw"], m["party_imbalance_sd_mw"]
    parties = assumptions.party_count
    optimal_mw, _ = system.aggregate(m["optimal_offset_sds"], sd_mw / np.sqrt(parties), parties)

    def reserve_mw(mean_position_mw: Floats | float) -> Floats:
        return system.upward_reserve(mean_position_mw, sd_mw, assumptions.loss_of_load_probability)

    return {
        "implied_offset_sds": system.implied_offset(position_mw, sd_mw),
        "implied_party_offset_sds": system.implied_offset(position_mw, sd_mw, parties),
        "upward_reserve_mw": reserve_mw(position_mw),
        "extra_upward_reserve_mw": reserve_mw(position_mw) - reserve_mw(0.0),
        "extra_upward_reserve_at_optimum_mw": reserve_mw(optimal_mw) - reserve_mw(0.0),
    }


def _supplier(m: Columns, assumptions: Assumptions) -> Columns:
    short, long = m["mean_short_penalty_per_mwh"], m["mean_long_penalty_per_mwh"]
    reference, market_short = m["mean_reference_price_per_mwh"], m["short_share"]
    buy = reference + m["short_penalty_when_short_per_mwh"]
    sell = reference - m["long_penalty_when_long_per_mwh"]
    party_short = supplier.short_probability(m["implied_party_offset_sds"])

    def cost(offset: Floats | float) -> Floats:
        return supplier.expected_cost(short, long, assumptions.forecast_error, offset)

    return {
        "supplier_cost_per_mwh": cost(0.0),
        "supplier_cost_at_optimum_per_mwh": cost(m["optimal_offset_sds"]),
        "neutral_price_dual_per_mwh": supplier.neutral_price(buy, sell, party_short),
        "neutral_price_p74_per_mwh": supplier.neutral_price(buy, sell, market_short),
        "neutral_price_p78_per_mwh": supplier.neutral_price(
            buy, sell, supplier.p78_weight(party_short, market_short)
        ),
    }
