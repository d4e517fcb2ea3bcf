"""Many parties in one market: who leans, who adds to the system's imbalance, and pooling."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, ratio
from analytics.bootstrap import interval, verdict
from analytics.portfolio import cost_against_exchange, settle
from analytics.sides import direction_signs
from analytics.sums import SINGLE_PRICE_TOLERANCE_PER_MWH

# More than a system's. Of many parties, the one whose days look least alike by chance gets named.
_LEAST_AUTOCORRELATION = 0.5


@dataclass(frozen=True)
class Lean:
    """A mean shortfall with its interval. `side` is short, long or unclear; None with few days."""

    mw: float
    low_mw: float
    high_mw: float
    side: str | None


@dataclass(frozen=True)
class Pooling:
    """Money is in the market's currency."""

    separate_bill: float
    saving: float
    netted_mwh: float  # shortfalls that met another party's surplus in the same period
    is_single_price: bool


@dataclass(frozen=True)
class Ranking:
    parties: pd.DataFrame  # a row for each, from the largest lean
    system_lean: Lean
    pooling: Pooling


def rank(periods: pd.DataFrame, shortfalls_mwh: pd.DataFrame) -> Ranking:
    """`shortfalls_mwh` has the priced `periods` as rows and a column for each party.

    It is null where a party has no volume.
    """
    system_mwh = periods["party_imbalance_mwh"]
    rows = [
        {"party": name} | _figures(periods, own.dropna(), shortfalls_mwh.shape[1])
        for name, own in shortfalls_mwh.items()
    ]
    parties = pd.DataFrame(rows)
    net_mwh = shortfalls_mwh[system_mwh.notna()].sum(min_count=1).to_numpy()
    parties["system_lean_share"] = ratio(net_mwh, round(system_mwh.sum(), 6))
    orders = {
        "lean_rank": parties["lean_mw"].abs(),
        "cost_rank": parties["cost"],
        "system_lean_share_rank": parties["system_lean_share"],
        "adding_rank": parties["adding_share"],
    }
    for name, values in orders.items():
        parties[name] = values.rank(method="min", ascending=False).astype("Int64")
    return Ranking(
        parties.sort_values(["lean_rank", "party"], ignore_index=True),
        _lean_over(periods, system_mwh.dropna(), 1),
        pooling(periods, shortfalls_mwh),
    )


def lean(daily_mwh: Floats, daily_hours: Floats, party_count: int) -> Lean:
    """The interval is so wide that those of all the parties hold together 95% of the time."""
    low, high = _interval(np.column_stack([daily_mwh, daily_hours]), party_count)
    (side,) = verdict(np.array([low]), np.array([high]), ("short", "long", "unclear"))
    return Lean(float(ratio(daily_mwh.sum(), daily_hours.sum())), low, high, side)


def pooling(periods: pd.DataFrame, shortfalls_mwh: pd.DataFrame) -> Pooling:
    """Each MWh that is netted is no longer bought at one price and sold at the other."""
    short_mwh = shortfalls_mwh.clip(lower=0).sum(axis=1)
    long_mwh = -shortfalls_mwh.clip(upper=0).sum(axis=1)
    short_price, long_price = periods["short_price_per_mwh"], periods["long_price_per_mwh"]
    netted_mwh, spread = np.minimum(short_mwh, long_mwh), short_price - long_price
    is_single_price = bool((spread.abs() <= SINGLE_PRICE_TOLERANCE_PER_MWH).all())
    return Pooling(
        separate_bill=float((short_mwh * short_price - long_mwh * long_price).sum()),
        saving=0.0 if is_single_price else float((netted_mwh * spread).sum()),
        netted_mwh=float(netted_mwh.sum()),
        is_single_price=is_single_price,
    )


def _interval(daily_sums: Floats, party_count: int) -> tuple[float, float]:
    return interval(ratio, daily_sums, party_count, _LEAST_AUTOCORRELATION)


def _figures(market: pd.DataFrame, shortfall_mwh: pd.Series, party_count: int) -> dict[str, object]:
    periods = market.loc[shortfall_mwh.index]
    own = _lean_over(periods, shortfall_mwh, party_count)
    prices = periods["short_price_per_mwh"].to_numpy(), -periods["long_price_per_mwh"].to_numpy()
    cost = cost_against_exchange(periods, shortfall_mwh)
    return {
        "first_date": periods["settlement_date"].min(),
        "last_date": periods["settlement_date"].max(),
        "period_count": len(periods),
        "short_mwh": shortfall_mwh.clip(lower=0).sum(),
        "long_mwh": shortfall_mwh.clip(upper=0).abs().sum(),
        "lean_mw": own.mw,
        "lean_low_mw": own.low_mw,
        "lean_high_mw": own.high_mw,
        "lean": own.side,
        "bill": settle(shortfall_mwh.to_numpy(), *prices).sum(),
        "cost": cost.sum(min_count=1),
        "compared_period_count": cost.count(),
    } | _adding(periods, shortfall_mwh, party_count)


def _lean_over(periods: pd.DataFrame, shortfall_mwh: pd.Series, party_count: int) -> Lean:
    own = periods.loc[shortfall_mwh.index, ["settlement_date", "minutes"]].assign(mwh=shortfall_mwh)
    daily = own.groupby("settlement_date").sum()
    return lean(daily["mwh"].to_numpy(float), daily["minutes"].to_numpy(float) / 60, party_count)


def _adding(periods: pd.DataFrame, shortfall_mwh: pd.Series, party_count: int) -> dict[str, object]:
    """The share of a party's imbalance that was on the system's side, where that had one."""
    along_mwh = (shortfall_mwh * direction_signs(periods)).dropna()
    sums = pd.DataFrame({"adding_mwh": along_mwh.clip(lower=0), "all_mwh": along_mwh.abs()})
    daily = sums.groupby(periods["settlement_date"]).sum()
    daily_mwh = daily[daily["all_mwh"] > 0].to_numpy(float)
    low, high = np.clip(_interval(daily_mwh, party_count), 0, 1)
    (effect,) = verdict(np.array([low - 0.5]), np.array([high - 0.5]), ("adds", "eases", "unclear"))
    return {
        "adding_share": float(ratio(*daily_mwh.sum(axis=0))),
        "adding_low_share": low,
        "adding_high_share": high,
        "effect": effect,
    }
