"""The rows that a market report is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import pandas as pd

from analytics.metrics import window_metrics
from analytics.sums import Assumptions, main_prices
from analytics.support.windows import Window, add_months
from analytics.support.wording import counted
from reports import weighted
from reports.model import Block
from reports.words.caveat import Caveat
from reports.words.numbers import Money, brief_day, percent
from reports.words.rule_break import RuleBreak

# A few unpublished periods are a gap to warn of; more, and a window is labelled partial.
WHOLE_SHARE = 0.995


@dataclass(frozen=True)
class Span:
    """A window's periods in one market. They may be none."""

    window: Window
    minutes: int  # the window's length on the local calendar
    periods: pd.DataFrame
    assumptions: Assumptions

    @cached_property
    def metrics(self) -> pd.Series:
        return window_metrics(self.periods, self.assumptions).iloc[0]

    def share_with(self, column: str) -> float:
        return float(self.periods["minutes"][self.periods[column].notna()].sum() / self.minutes)

    @property
    def is_partial(self) -> bool:
        return self.share_with("spread_per_mwh") < WHOLE_SHARE

    def in_currency(self, currency: str) -> "Span":
        return replace(self, periods=self.periods[self.periods["currency"] == currency])


@dataclass(frozen=True)
class EngineNotes:
    """What only the market's own price rule can add to its report."""

    missing_inputs: str  # ends "No period is recomputed, since"
    caveat: str = ""  # said before the methods are compared
    imbalance_note: Caveat | None = None  # what to know of the parties' imbalance
    rule: str = (
        "The price comes from the operator's balancing actions: their average, or the dearest."
    )
    terms: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # as in the glossary
    # Names for any methods besides average and in_force, from the lowest price up.
    methods: Mapping[str, str] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)  # any reasons for a miss of its own
    workings: Sequence[Block] = ()  # how the price was set over the window
    example: Sequence[Block] = ()  # how it was set in one period
    annex: Sequence[Block] = ()  # its part of the report's annex


@dataclass(frozen=True)
class MarketData:
    code: str
    name: str
    money: Money
    extreme_price_per_mwh: float
    has_engine_rules: bool  # the engine knows the rules of these dates
    is_fetchable: bool  # a source serves these dates
    is_simulated: bool
    credits: list[str]
    now: Span
    earlier: list[Span]  # the previous window and a year before, where they have data
    other_currency_count: int  # periods left out
    all_months: pd.DataFrame  # monthly_metrics to the window's end, with is_partial
    new_regimes: Sequence[tuple[date, str, str]]  # begun in the window: day, name and description
    series_breaks: Sequence[tuple[date, str]]  # up to the window's end: day and what happened
    rewards_easing: bool  # by design, a party that eases the imbalance beats the exchange
    events: pd.DataFrame
    recomputed: pd.DataFrame
    reconciliation: pd.DataFrame
    quarantine: pd.DataFrame
    restated_period_count: int
    set_aside: Mapping[str, int]  # periods, by reason
    rule_breaks: Sequence[RuleBreak]
    are_rules_unknown: bool  # the market's latest regime is one that its engine cannot follow
    provisional_note: str  # what the publisher's provisional prices are, if any are shown
    settled_note: str
    imbalance_note: str  # what the publisher's system imbalance is, if it is not quite that
    engine: EngineNotes | None = None  # None for a market whose price is not recomputed

    @property
    def window(self) -> Window:
        return self.now.window

    @property
    def metrics(self) -> pd.Series:
        return self.now.metrics

    @cached_property
    def periods(self) -> pd.DataFrame:
        periods = self.now.periods
        return periods.assign(
            main_price_per_mwh=main_prices(periods),
            is_short=periods["system_direction"] == "short",
            is_long=periods["system_direction"] == "long",
        )

    @property
    def days(self) -> pd.DatetimeIndex:
        return pd.date_range(self.window.first_day, self.window.last_day, name="Day")

    @cached_property
    def months(self) -> pd.DataFrame:
        """The monthly metrics of the 13 months that end with the window."""
        first = pd.Timestamp(add_months(self.window.last_day, -12))
        return self.all_months[self.all_months["month"] >= first]

    @property
    def price_name(self) -> str:
        return "imbalance price" if self.metrics["is_single_price"] else "short price"

    @property
    def history(self) -> pd.DataFrame:
        """`months`, indexed by month, with a blank row for each gap."""
        months = pd.date_range(self.months["month"].min(), self.months["month"].max(), freq="MS")
        return self.months.set_index("month").reindex(months).rename_axis("Month")

    def breaks_since(self, span: Span) -> list[tuple[date, str]]:
        """Those that make an earlier window unlike this one."""
        return [(day, what) for day, what in self.series_breaks if day > span.window.first_day]

    def by_day(self, values: pd.DataFrame) -> pd.DataFrame:
        """Each day's means, with a blank row for a day missing."""
        means = weighted.mean(values, self.periods["minutes"], self.periods["settlement_date"])
        return means.reindex(self.days)

    def by_hour(self, values: pd.DataFrame) -> pd.DataFrame:
        means = weighted.mean(values, self.periods["minutes"], self.periods["local_hour"])
        return means.reindex(range(24)).rename_axis("Local hour")

    def by_period(self, values: pd.DataFrame) -> pd.DataFrame:
        """A day's values beside their period numbers, with a blank row for a period missing."""
        numbers = self.periods["settlement_period"]
        every = pd.RangeIndex(1, numbers.max() + 1, name="Settlement period")
        return values.groupby(numbers).mean().reindex(every).reset_index()

    def scope(self, starts: pd.Series) -> str:
        """How much of the window some periods are, so that a part never poses as the whole."""
        share = (
            self.periods["minutes"][self.periods["start_utc"].isin(starts)].sum() / self.now.minutes
        )
        return f"{counted(starts.nunique(), 'period')}, {percent(share)} of the {self.window.kind}"

    @property
    def how_to_load(self) -> str:
        if not self.is_fetchable:
            return "No source serves these dates; load a file with: imbalance import."
        first, last = self.window.first_day, self.window.last_day
        return (
            f"Whoever runs this monitor can fetch it with: imbalance run --market {self.code}"
            f" --from {first} --to {last}; or load a file with: imbalance import."
        )


def period_name(period: pd.Series) -> str:
    day = period["settlement_date"]
    return f"{brief_day(day)}, period {period['settlement_period']}"


def hour_name(hour: float) -> str:
    return f"{int(hour):02}:00"
