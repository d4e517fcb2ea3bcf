"""Where a market would settle under another rule, from its real periods. See docs/method.md.

The periods are reduced to sums by day, so that the whole model can be fitted to each resample.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analytics import bootstrap
from analytics.arrays import Floats, Integers, or_else, ratio
from analytics.economics import loop, supplier, system
from analytics.sides import party_imbalances_mwh
from analytics.sums import Assumptions

LEAST_DAYS = 28
RESAMPLES = 500
_GROUP_COUNT = 10  # on each side of zero
_SLICE_COUNT = 10 * _GROUP_COUNT  # a resample's own groups are made up from these
_DEAD_BAND_SDS, _MOST_DEAD_SHARE = 0.01, 0.05
_PENALTIES = ["short_penalty_per_mwh", "long_penalty_per_mwh"]
_Figures = dict[str, Floats]


@dataclass(frozen=True)
class Equilibrium:
    """Figures are named as in `scenario_equilibria`. Those that have no answer are left out."""

    period_count: int
    in_force: dict[str, float] = field(default_factory=dict)
    first_round: dict[str, float] = field(default_factory=dict)  # before anyone responds
    settled: dict[str, float] = field(default_factory=dict)
    # 95% intervals of the changes from `in_force` to `settled`.
    change_intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    # The cost of leaning further short, `in_force` and under the `rule`, by the shift in MW.
    leaning_costs: pd.DataFrame | None = None
    reason: str | None = None  # why nothing is `settled`

    def change(self, figure: str) -> float:
        return self.settled.get(figure, np.nan) - self.in_force.get(figure, np.nan)


def first_round(
    in_force: pd.DataFrame, under_rule: pd.DataFrame, assumptions: Assumptions
) -> Equilibrium:
    """The figures of the same periods under two rules, with nobody responding."""
    in_force, under_rule = _usable(in_force, under_rule)
    if in_force.empty:
        return Equilibrium(0, reason="no period has both an imbalance volume and an exchange price")
    before, after = (
        _figures(_terms(periods, assumptions).sum().to_frame().T, assumptions)
        for periods in (in_force, under_rule)
    )
    return Equilibrium(len(in_force), _first_case(before), _first_case(after))


def equilibrium(
    in_force: pd.DataFrame, under_rule: pd.DataFrame, assumptions: Assumptions
) -> Equilibrium:
    """The two frames are the same periods, each with the penalties of its own rule."""
    found = first_round(in_force, under_rule, assumptions)
    in_force, under_rule = _usable(in_force, under_rule)
    if reason := found.reason or _why_not(in_force):
        return replace(found, reason=reason)
    _, sd_mw = _imbalances(in_force)
    before, after = (_Fit.of(periods, assumptions) for periods in (in_force, under_rule))
    wedge = before.leaning_costs[:, loop.NO_SHIFT]
    excess_costs = after.leaning_costs - wedge[:, np.newaxis]
    shift_sds = loop.settled_shift_sds(excess_costs)

    def about(fit: _Fit) -> dict[str, float]:
        free_sds = float(loop.settled_shift_sds(fit.leaning_costs[0]))
        return {"wedge_per_mwh": wedge[0], "free_shift_mw": free_sds * sd_mw}

    costs = {"in_force": before.leaning_costs[0], "rule": after.leaning_costs[0]}
    found = replace(
        found,
        in_force=found.in_force | about(before) | {"shift_mw": 0.0},
        first_round=found.first_round | about(after),
        leaning_costs=pd.DataFrame(costs, pd.Index(loop.SHIFTS_SDS * sd_mw, name="shift_mw")),
    )
    is_pushed_long = excess_costs[:, loop.NO_SHIFT] > 0
    if np.isnan(shift_sds[0]):
        return replace(
            found,
            reason=f"leaning {'long' if is_pushed_long[0] else 'short'} would still pay after a"
            f" shift of two deviations ({2 * sd_mw:,.0f} MW), the furthest that is tried",
        )
    # Leaving out the resamples that settle nowhere would make the interval look too sure.
    furthest_sds = np.where(is_pushed_long, -1, 1) * loop.FURTHEST_SHIFT_SDS
    shift_sds = np.where(np.isnan(shift_sds), furthest_sds, shift_sds)
    shift_sds[np.isnan(excess_costs[:, 0])] = np.nan
    settled = after.shifted(shift_sds, sd_mw, assumptions) | {"shift_mw": shift_sds * sd_mw}
    baseline = _figures(before.totals, assumptions)
    intervals = {name: _interval(cases - baseline.get(name, 0)) for name, cases in settled.items()}
    low_mw, high_mw = np.clip(intervals["shift_mw"], *loop.SHIFTS_SDS[[0, -1]] * sd_mw)
    return replace(
        found,
        settled=_first_case(settled) | about(after),
        change_intervals=intervals | {"shift_mw": (low_mw, high_mw)},
    )


def _usable(in_force: pd.DataFrame, under_rule: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    is_usable = party_imbalances_mwh(in_force).notna()
    for periods in in_force, under_rule:
        is_usable &= periods[_PENALTIES].notna().all(axis=1)
    return in_force[is_usable], under_rule[is_usable]


def _hours(periods: pd.DataFrame) -> Floats:
    return np.asarray(periods["minutes"] / 60, float)


def _imbalances(periods: pd.DataFrame) -> tuple[Floats, float]:
    """The parties' imbalance in MW, and its standard deviation."""
    imbalance_mw = party_imbalances_mwh(periods).to_numpy(float) / _hours(periods)
    return imbalance_mw, float(np.sqrt(np.cov(imbalance_mw, aweights=_hours(periods), ddof=0)))


def _why_not(periods: pd.DataFrame) -> str | None:
    if (day_count := periods["settlement_date"].nunique()) < LEAST_DAYS:
        return (
            f"it needs {LEAST_DAYS} days with imbalance volumes and exchange prices, and this range"
            f" has {day_count}"
        )
    imbalance_mw, sd_mw = _imbalances(periods)
    dead_share = np.mean(np.abs(imbalance_mw) <= _DEAD_BAND_SDS * sd_mw)
    if dead_share > _MOST_DEAD_SHARE:
        return (
            f"the imbalance is zero, or next to it, in {dead_share:.0%} of periods; a volume with"
            " such a dead band hides how a shift would move the system"
        )
    for side, is_on_it in ("short", imbalance_mw > 0), ("long", imbalance_mw < 0):
        if is_on_it.sum() < _GROUP_COUNT:
            return f"the parties were {side} in too few periods to tell what that costs"
    return None


def _terms(periods: pd.DataFrame, assumptions: Assumptions) -> pd.DataFrame:
    """What each period adds to each figure."""
    imbalance_mw, sd_mw = _imbalances(periods)
    short, long = periods[_PENALTIES].to_numpy(float).T
    reference = periods["reference_price_per_mwh"].to_numpy(float)
    per_hour = _per_hour(imbalance_mw, sd_mw, short, long, assumptions)
    per_hour["short_price"] += reference
    per_hour["long_price"] += reference
    per_hour |= {"hours": np.ones(len(periods)), "squared": imbalance_mw**2}
    return pd.DataFrame(per_hour).mul(_hours(periods), axis=0)


def _per_hour(
    imbalance_mw: Floats, sd_mw: float, short: Floats, long: Floats, assumptions: Assumptions
) -> _Figures:
    """What an hour at each imbalance brings, given its penalties. Prices lack the exchange's."""
    upward_mw, downward_mw = np.maximum(imbalance_mw, 0), np.maximum(-imbalance_mw, 0)
    return {
        "short": (imbalance_mw > 0).astype(float),
        "short_price": short.copy(),
        "long_price": -long,
        "cost": upward_mw * short + downward_mw * long,
        "upward": upward_mw,
        "downward": downward_mw,
        "party_cost": supplier.correlated_cost(
            short,
            long,
            assumptions.forecast_error,
            ratio(imbalance_mw, sd_mw),
            assumptions.party_count,
        ),
    }


def _figures(totals: pd.DataFrame, assumptions: Assumptions) -> _Figures:
    """From the totals of `_terms`, with a row for each case."""
    means = totals.div(totals["hours"], axis=0)
    mean_mw = means["upward"] - means["downward"]
    sd_mw = np.sqrt((means["squared"] - mean_mw**2).clip(lower=0))
    figures = {
        "party_imbalance_sd_mw": sd_mw,
        "short_share": means["short"],
        "mean_short_price_per_mwh": means["short_price"],
        "mean_long_price_per_mwh": means["long_price"],
        "net_imbalance_cost": totals["cost"],
        "upward_energy_mwh": totals["upward"],
        "downward_energy_mwh": totals["downward"],
        "upward_reserve_mw": system.upward_reserve(
            -mean_mw, sd_mw, assumptions.loss_of_load_probability
        ),
        "party_cost_per_mwh": means["party_cost"],
    }
    return {name: np.asarray(values, float) for name, values in figures.items()}


def _first_case(figures: _Figures) -> dict[str, float]:
    return {name: float(cases[0]) for name, cases in figures.items()}


@dataclass(frozen=True)
class _Fit:
    """One rule's model in each case: the real days, each resample, and then without each day."""

    totals: pd.DataFrame
    shares: Floats
    short_penalty: Floats
    long_penalty: Floats
    leaning_costs: Floats

    @classmethod
    def of(cls, periods: pd.DataFrame, assumptions: Assumptions) -> "_Fit":
        imbalance_mw, sd_mw = _imbalances(periods)
        imbalance_sds, hours = imbalance_mw / sd_mw, _hours(periods)
        days, _ = pd.factorize(periods["settlement_date"], sort=True)
        terms = _terms(periods, assumptions)
        totals = pd.DataFrame(_cases(terms.groupby(days).sum().to_numpy()), columns=terms.columns)
        cells = loop.cells(imbalance_sds)
        shares = _cases(_by_day(days, cells, len(loop.IMBALANCES_SDS), hours))
        shares /= shares.sum(axis=1, keepdims=True)
        values = np.vstack([imbalance_sds, periods[_PENALTIES].to_numpy(float).T])
        sides = zip(
            (imbalance_sds < 0, imbalance_sds > 0), np.split(loop.IMBALANCES_SDS, 2), strict=True
        )
        short, long = np.concatenate(
            [_curves(values, hours, days, is_on_side, grid) for is_on_side, grid in sides], axis=-1
        )
        costs = loop.leaning_costs(shares, short, long, assumptions.party_count)
        return cls(totals, shares, short, long, costs)

    def shifted(self, shift_sds: Floats, sd_mw: float, assumptions: Assumptions) -> _Figures:
        """The real figures plus the model's change in them, so that no shift changes nothing."""
        totals, hours = self.totals.copy(), self.totals["hours"]
        per_hour = _per_hour(
            loop.IMBALANCES_SDS * sd_mw, sd_mw, self.short_penalty, self.long_penalty, assumptions
        )
        moved = loop.shifted(self.shares, shift_sds) - self.shares
        for name, values in per_hour.items():
            totals[name] += hours * np.vecdot(moved, values)
        net_mwh, shift_mw = self.totals["upward"] - self.totals["downward"], shift_sds * sd_mw
        totals["squared"] += 2 * net_mwh * shift_mw + hours * shift_mw**2
        return _figures(totals, assumptions)


def _cases(daily_sums: Floats) -> Floats:
    return np.vstack([daily_sums.sum(axis=0), *bootstrap.resample(daily_sums, RESAMPLES)])


def _interval(cases: Floats) -> tuple[float, float]:
    return bootstrap.interval_from(cases[1 : 1 + RESAMPLES], cases[1 + RESAMPLES :])


def _by_day(days: Integers, places: Integers, place_count: int, values: Floats) -> Floats:
    sums = np.bincount(days * place_count + places, values, (days.max() + 1) * place_count)
    return np.asarray(sums, float).reshape(-1, place_count)


def _curves(
    values: Floats, hours: Floats, days: Integers, is_on_side: np.ndarray, grid_sds: Floats
) -> Floats:
    """Both penalties on one side's grid, in each case. `values` are the imbalance and those two.

    Straight lines join the means of groups of equal length, and stay flat beyond the outer ones.
    """
    hours, order = hours * is_on_side, np.argsort(values[0], kind="stable")
    slices = np.empty(len(hours), int)
    middles = (np.cumsum(hours[order]) - hours[order] / 2) / hours.sum()
    slices[order] = np.minimum(middles * _SLICE_COUNT, _SLICE_COUNT - 1)
    slice_hours, *sums = (
        _cases(_by_day(days, slices, _SLICE_COUNT, hours * each)) for each in (1, *values)
    )
    # Each group takes its share of the time from the slices, in order. A resample may miss a side
    # that is rare, and its curves are then NaN.
    running = np.cumsum(np.pad(slice_hours, ((0, 0), (1, 0))), axis=1)
    in_groups = _GROUP_COUNT * ratio(running, running[:, -1:])[:, np.newaxis]
    weights = np.diff(np.clip(in_groups - np.arange(_GROUP_COUNT)[:, np.newaxis], 0, 1))
    slice_means = or_else(ratio(np.array(sums), slice_hours), 0)
    knots_sds, *penalties = np.einsum("cgs,vcs->vcg", weights, slice_means)
    return np.array(
        [
            [np.interp(grid_sds, *case) for case in zip(knots_sds, penalty, strict=True)]
            for penalty in penalties
        ]
    )
