"""The same periods under other rules."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from reports.model import Table
from reports.plural import counted
from reports.words import Money, interval, number, verdict

FIXED_BEHAVIOUR = (
    "Behaviour is held fixed: the same actions and imbalances are priced again. Parties would "
    "respond to another rule, so these are first-round effects."
)


@dataclass(frozen=True)
class Repricing:
    """One rule's prices, and the metrics of those periods under it and under the rules in force."""

    name: str  # in the tables of the warehouse
    title: str  # in words
    rule: str
    periods: pd.DataFrame
    baseline_periods: pd.DataFrame
    metrics: pd.Series
    baseline: pd.Series
    capped_period_count: int
    note: str = ""  # what the rule keeps or drops in this market, where that is not obvious

    @property
    def definition(self) -> str:
        return f"{self.rule} {self.note}".strip()

    def change(self, column: str) -> float:
        return float(self.metrics[column] - self.baseline[column])


@dataclass(frozen=True)
class Study:
    market_name: str
    first_day: date
    last_day: date
    loaded_period_count: int
    unreconciled_count: int
    money: Money
    repricings: list[Repricing]
    credits: list[str]
    is_simulated: bool

    def in_words(self) -> "Study":
        return replace(self, repricings=[replace(e, name=e.title) for e in self.repricings])


def changes_table(study: Study) -> Table:
    """Each rule's figures, with their change from the rules in force."""
    money = study.money
    columns = {
        "Short price": "mean_short_price_per_mwh",
        "Long price": "mean_long_price_per_mwh",
        "Volatility": "short_price_sd_per_mwh",
        "Short penalty": "mean_short_penalty_per_mwh",
        "Long penalty": "mean_long_penalty_per_mwh",
    }
    rows: list[list[str]] = []
    for each in study.repricings:
        baseline = [
            "In force",
            number(each.baseline["priced_period_count"]),
            *(money(each.baseline[name]) for name in columns.values()),
        ]
        if baseline != next((row for row in reversed(rows) if row[0] == "In force"), None):
            rows.append(baseline)
        rows.append(
            [
                each.name,
                number(each.metrics["priced_period_count"]),
                *(money(each.change(name), signed=True) for name in columns.values()),
            ]
        )
    return Table(
        f"Means under the rules in force, and each rule's change ({money.unit})",
        ["Rule", "Periods", *columns],
        rows,
    )


def incentives_table(study: Study) -> Table:
    money = study.money
    cost = "correlated_supplier_cost_per_mwh"
    rows = [
        [
            each.name,
            money(each.metrics["short_gain_per_mwh"]),
            interval(*(money(each.metrics[f"short_gain_{e}_per_mwh"]) for e in ("low", "high"))),
            verdict(each.baseline["incentive"]),
            verdict(each.metrics["incentive"]),
            number(each.metrics[cost], money.decimals + 1),
            number(each.change(cost), money.decimals + 1, signed=True),
        ]
        for each in study.repricings
    ]
    headings = [
        "Rule",
        "Gain from leaning short",
        "95% interval",
        "Rewarded in force",
        "Rewarded under rule",
        "Party's cost",
        "Change in cost",
    ]
    note = (
        "The cost is per MWh of demand, for a supplier that is one of several making up the system."
        " A dash is undefined: a verdict needs 7 days, and a gain or a cost an exchange price."
    )
    return Table(f"Incentives and the cost to a typical party ({money.unit})", headings, rows, note)


def notes(study: Study) -> Iterator[str]:
    """Each note once, after the names of the rules that it is about."""
    for note in dict.fromkeys(each.note for each in study.repricings if each.note):
        names = "; ".join(f"'{each.name}'" for each in study.repricings if each.note == note)
        yield f"Under {names}: {note}"


def warnings(study: Study) -> Iterator[str]:
    yield FIXED_BEHAVIOUR
    if study.unreconciled_count:
        yield (
            "The prices in force are recomputed, and miss the published ones in "
            f"{counted(study.unreconciled_count, 'period')}, so levels and changes are less sure. "
            "The reconciliation table gives the cause; often an exchange price is not loaded."
        )
    for count in sorted({len(each.periods) for each in study.repricings}):
        if count < study.loaded_period_count:
            names = "; ".join(each.name for each in study.repricings if len(each.periods) == count)
            yield (
                f"Only {count:,} of the {counted(study.loaded_period_count, 'period')} loaded have"
                f" the data for: {names}."
            )
    for each in study.repricings:
        if each.capped_period_count:
            yield (
                f"{each.name}: in {counted(each.capped_period_count, 'period')} the shifted"
                " imbalance exceeds the actions accepted. Dearer ones are not published, so the"
                " change is understated."
            )
