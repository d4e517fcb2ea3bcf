"""What a rule study is made from, and what to know about that data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from analytics.equilibrium import Equilibrium
from analytics.support.wording import counted
from reports.words.caveat import Caveat
from reports.words.numbers import Money

_FEW_SHARE = 0.01


@dataclass(frozen=True)
class ScenarioResult:
    """One rule's prices, and the metrics of those periods under it and under the rules in force."""

    name: str  # in the tables of the warehouse
    title: str  # in words
    rule: str
    periods: pd.DataFrame
    baseline_periods: pd.DataFrame
    metrics: pd.Series
    baseline: pd.Series
    equilibrium: Equilibrium
    capped_period_count: int
    note: str = ""  # what the rule keeps or drops in this market, where that is not obvious

    @property
    def definition(self) -> str:
        return f"{self.rule} {self.note}".strip()

    def change(self, column: str) -> float:
        return float(self.metrics[column] - self.baseline[column])

    @property
    def quoted(self) -> str:
        return f"\u201c{self.name}\u201d"


@dataclass(frozen=True)
class RuleStudy:
    market_name: str
    first_day: date
    last_day: date
    loaded_period_count: int
    unreconciled_count: int
    money: Money
    results: list[ScenarioResult]
    credits: list[str]
    is_simulated: bool
    basis_notes: list[str]

    def in_words(self) -> "RuleStudy":
        return replace(self, results=[replace(e, name=e.title) for e in self.results])


def notes(study: RuleStudy) -> Iterator[str]:
    """Each rule's note once, after the names of the rules that it is about."""
    yield from study.basis_notes
    for note in dict.fromkeys(each.note for each in study.results if each.note):
        names = "; ".join(f"'{each.name}'" for each in study.results if each.note == note)
        yield f"Under {names}: {note}"


def caveats(study: RuleStudy) -> Iterator[Caveat]:
    if study.unreconciled_count:
        is_material = study.unreconciled_count > _FEW_SHARE * study.loaded_period_count
        yield Caveat(
            "The prices in force are recomputed, and miss the published ones in "
            f"{counted(study.unreconciled_count, 'period')}, so levels and changes are less sure. "
            "The reconciliation table gives the cause; often an exchange price is not loaded.",
            "Our prices in force miss some published ones." if is_material else "",
        )
    for count in sorted({len(each.periods) for each in study.results}):
        if count < study.loaded_period_count:
            names = "; ".join(each.name for each in study.results if len(each.periods) == count)
            is_material = count < (1 - _FEW_SHARE) * study.loaded_period_count
            yield Caveat(
                f"Only {count:,} of the {counted(study.loaded_period_count, 'period')} loaded have"
                f" the data for: {names}.",
                "Only part of the range could be priced again." if is_material else "",
            )
    for each in study.results:
        if each.capped_period_count:
            yield Caveat(
                f"{each.name}: in {counted(each.capped_period_count, 'period')} the shifted"
                " imbalance exceeds the actions accepted. Dearer ones are not published, so the"
                " change is understated.",
                "The effect of a shifted imbalance is understated.",
            )
