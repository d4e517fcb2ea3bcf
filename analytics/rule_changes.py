"""The year after a rule change against the year before, and against the moves of other years."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from analytics import trends

LEAST_COMPARISONS = 12
_MOST_AS_FAR_SHARE = 0.05
_LEAST_STANDARD_ERRORS = 4  # more than usual, since ten figures are tested, from 12 months each
_YEAR = pd.DateOffset(years=1)
_SPREADS = ["mean_spread_per_mwh", "relative_spread"]
_NEEDS = {
    "priced_hours": "both imbalance prices are",
    "directed_hours": "the system's direction is",
    "compared_directed_hours": "the system's direction and the exchange price are both",
    "compared_hours": "the exchange price is",
    "net_cost_hours": "the system imbalance and the exchange price are both",
}


class _History:
    """Running totals, from which any window's sums are one subtraction."""

    def __init__(self, daily_sums: pd.DataFrame) -> None:
        self.days, self.terms = pd.DatetimeIndex(daily_sums.index), daily_sums.columns
        self.running = np.vstack([np.zeros(len(self.terms)), daily_sums.cumsum()])

    def totals(self, starts: pd.DatetimeIndex, ends: pd.DatetimeIndex) -> pd.DataFrame:
        first, last = self.days.searchsorted(starts), self.days.searchsorted(ends)
        return pd.DataFrame(self.running[last] - self.running[first], columns=self.terms)

    def figures(self, starts: pd.DatetimeIndex, ends: pd.DatetimeIndex) -> pd.DataFrame:
        return trends.figures(self.totals(starts, ends), (ends - starts).days.to_numpy())

    def around(self, days: pd.DatetimeIndex) -> tuple[pd.DataFrame, pd.DataFrame]:
        return self.figures(days - _YEAR, days), self.figures(days, days + _YEAR)


def compare(
    daily_sums: pd.DataFrame, day: pd.Timestamp, every_change: Sequence[pd.Timestamp]
) -> Iterator[dict[str, Any]]:
    """A row for each figure. The sums are in one currency, and indexed by day, in order."""
    history, at = _History(daily_sums), pd.DatetimeIndex([day])
    before, after = history.around(at)
    edges = pd.DatetimeIndex([day - _YEAR, day, day + _YEAR])
    coverage = trends.coverage(
        history.totals(edges[:2], edges[1:]), np.diff(edges).astype("m8[D]").astype(int)
    )
    moves = _moves(before, after).iloc[0].copy()
    if _is_single_on_both_sides(history, day, every_change):
        moves[_SPREADS] = np.nan  # any spread in these years belongs to a neighbouring change
    others = _moves(*history.around(_quiet_months(history.days, every_change)))
    errors = _standard_errors(history, day)
    for metric in trends.HOURS_OF:
        values = before[metric].iloc[0], after[metric].iloc[0]
        row = {"metric": metric, "value_before": values[0], "value_after": values[1]}
        row |= dict(zip(("coverage_before", "coverage_after"), coverage[metric], strict=True))
        if np.isnan(moves[metric]):
            yield row | {"reason": _why_not(metric, coverage[metric])}
        else:
            noise = errors[metric] + 1e-9 * abs(values[0])  # the last digits are rounding
            yield row | _ranked(moves[metric], others[metric].dropna(), noise)


def _moves(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    names = list(trends.HOURS_OF)
    moves = after[names] - before[names]
    # Years with no spread cannot move it, and would make any other move look rare.
    moves.loc[before["is_single_price"] & after["is_single_price"], _SPREADS] = np.nan
    return moves


def _is_single_on_both_sides(
    history: _History, day: pd.Timestamp, changes: Sequence[pd.Timestamp]
) -> bool:
    start = max([day - _YEAR, *(other for other in changes if other < day)])
    end = min([day + _YEAR, *(other for other in changes if other > day)])
    sides = history.figures(pd.DatetimeIndex([start, day]), pd.DatetimeIndex([day, end]))
    return bool(sides["is_single_price"].all())


def _quiet_months(days: pd.DatetimeIndex, changes: Sequence[pd.Timestamp]) -> pd.DatetimeIndex:
    """Each month's start with no rule change in the year on either side."""
    starts = pd.date_range(days[0], days[-1], freq="MS")
    for change in changes:
        starts = starts[(change <= starts - _YEAR) | (change >= starts + _YEAR)]
    return starts


def _standard_errors(history: _History, day: pd.Timestamp) -> pd.Series:
    """Of each move, by a jackknife: it is made again without each calendar month in turn."""
    edges = pd.DatetimeIndex([day + pd.DateOffset(months=count) for count in range(-12, 13)])
    months = history.totals(edges[:-1], edges[1:])
    before, after = (
        # One day each: coverage has been judged on the whole year already.
        trends.figures((year.sum() - year).reset_index(drop=True), np.ones(12))
        for year in (months[:12], months[12:])
    )
    return _moves(before, after).std(ddof=0) * np.sqrt(11)


def _ranked(move: float, others: pd.Series, standard_error: float) -> dict[str, Any]:
    as_far_count = int((others.abs() >= abs(move)).sum())
    row: dict[str, Any] = {"comparison_count": len(others), "as_far_count": as_far_count}
    if len(others) < LEAST_COMPARISONS:
        return row
    # Under a steady trend every year moves alike, and one of them is furthest by chance. So the
    # move must also stand clear of the usual one. The others overlap, so may scatter too little.
    usual = others.median()
    margin = _LEAST_STANDARD_ERRORS * max(standard_error, others.std())
    margin *= np.sqrt(1 + 1 / (1 + len(others) / 12))  # few separate years tell `usual` roughly
    stands_clear = abs(move - usual) > max(margin, abs(usual) / 2)
    return row | {"is_unusual": stands_clear and as_far_count <= _MOST_AS_FAR_SHARE * len(others)}


def _why_not(metric: str, coverage: pd.Series) -> str:
    least = trends.least_coverage(metric)
    if coverage.min() < least:
        before, after = coverage
        return (
            f"{_NEEDS[trends.HOURS_OF[metric]]} loaded for {before:.0%} of the year before and"
            f" {after:.0%} of the year after, and {least:.0%} is needed"
        )
    if metric in _SPREADS:
        return "there was one price both before and after"
    if metric == "asymmetry":
        return "one year or both had a single price, or penalties that cancel"
    return "it is not defined in one year or both"
