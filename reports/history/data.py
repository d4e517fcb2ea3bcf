"""The rows that a history report is made from, and its figures by month and by year."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from analytics import trends
from analytics.metrics import from_daily_sums
from analytics.sums import Assumptions
from analytics.support.windows import Years
from reports.model import Block
from reports.words.caveat import Caveat
from reports.words.numbers import Money
from reports.words.rule_break import RuleBreak

PUSH = "directional_asymmetry"


@dataclass(frozen=True)
class History:
    name: str
    span: Years
    money: Money  # the latest currency
    daily_sums: pd.DataFrame  # indexed by currency and day, in the order of the days
    assumptions: Assumptions
    rule_changes: pd.DataFrame
    events: pd.DataFrame
    rule_breaks: Sequence[RuleBreak]
    series_breaks: Sequence[tuple[date, str]]  # the day, and what happened
    regime_descriptions: Mapping[str, str]
    provisional_share: float
    basis_notes: Sequence[Caveat]
    credits: list[str]
    is_simulated: bool
    engine_notes: Sequence[Block] = ()

    @property
    def days(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.daily_sums.index.get_level_values("settlement_date"))

    @property
    def is_in_currency(self) -> np.ndarray:
        return np.asarray(self.daily_sums.index.get_level_values("currency") == self.money.currency)

    @cached_property
    def months(self) -> pd.DataFrame:
        """Every month from the first loaded to the last. One with too little data is blank."""
        keys = self.days.to_period("M")
        totals = self.daily_sums.groupby(keys).sum()
        figures = trends.figures(totals, totals.index.days_in_month.to_numpy())
        figures.loc[keys[~self.is_in_currency].unique(), trends.IN_MONEY] = np.nan
        every = pd.period_range(keys.min(), keys.max())
        return figures.reindex(every).to_timestamp().rename_axis("Month")

    @cached_property
    def years(self) -> pd.DataFrame:
        """Each year's metrics in the latest currency, and the share of it that each rests on."""
        days = self.days[self.is_in_currency]
        daily = self.daily_sums[self.is_in_currency].set_axis([days.year.rename("year"), days])
        metrics = from_daily_sums(daily, self.assumptions).set_index("year")
        lengths = np.array([pd.Timestamp(year, 12, 31).day_of_year for year in metrics.index])
        totals = daily.groupby(level=0).sum()
        coverage = trends.coverage(totals, lengths)
        coverage["system_position"] = totals["party_hours"] / (24 * lengths)
        return metrics.join(coverage.add_suffix("_coverage"))

    def whole_years(self, metric: str) -> pd.DataFrame:
        """Those for which a figure is known, and rests on enough of the year."""
        years = self.years
        is_covered = years[f"{metric}_coverage"] >= trends.least_coverage(metric)
        return years[is_covered & years[metric].notna()]

    @property
    def judged_years(self) -> pd.DataFrame:
        """Those with a verdict on the push. One in which a side gained has no asymmetry."""
        is_covered = self.years[f"{PUSH}_coverage"] >= trends.least_coverage(PUSH)
        return self.years[is_covered & self.years["balanced_incentive"].notna()]

    def money_of(self, change: pd.DataFrame) -> Money:
        """An early change may be in an earlier currency."""
        currency = change["currency"].iloc[0]
        return self.money if currency == self.money.currency else Money(currency)

    def changes(self) -> Iterator[tuple[int, pd.DataFrame]]:
        """Each rule change's number on the charts, and its rows by metric."""
        for number, (_, rows) in enumerate(self.rule_changes.groupby("first_date"), 1):
            yield number, rows.set_index("metric")
