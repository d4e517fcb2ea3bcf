"""The same periods under other rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import pandas as pd

from reports import charts, style
from reports.charts import Panel
from reports.credits import method_and_sources
from reports.model import Block, Report, Table, Text, section
from reports.plural import counted
from reports.window import long_date
from reports.words import Money, is_known, number, percent, verdict

FIXED_BEHAVIOUR = (
    "Behaviour is held fixed: the same actions and imbalances are priced again. Parties would "
    "respond to another rule, so these are first-round effects."
)


@dataclass(frozen=True)
class Repricing:
    """One rule's prices, and the metrics of those periods under it and under the rules in force."""

    name: str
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
            percent(each.metrics["optimal_short_probability"]),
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
        "Optimal time short",
        "Rewarded in force",
        "Rewarded under rule",
        "Party's cost",
        "Change in cost",
    ]
    note = (
        "The cost is per MWh of demand, for one of the equal parties that make up the system. A"
        " dash is undefined: there is no optimum under a single price, no verdict on under 7 days,"
        " and no penalty without an exchange price."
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


def rule_study_report(study: Study) -> Report:
    money = study.money
    sentences = [
        f"Under the rule '{each.name}', the mean short price changes by"
        f" {money(each.change('mean_short_price_per_mwh'), signed=True)} {money.unit}, the long"
        f" price by {money(each.change('mean_long_price_per_mwh'), signed=True)} and volatility by"
        f" {money(each.change('short_price_sd_per_mwh'), signed=True)}."
        for each in study.repricings[:6]
    ]
    summary: list[Block] = [Text(sentence, "finding") for sentence in sentences]
    summary += [Text(warning, "warning") for warning in warnings(study)]
    rules = Table(
        "What each rule changes",
        ["Rule", "Definition"],
        [[e.name, e.definition] for e in study.repricings],
        "Everything else stays as it was in force.",
        (0, 1),
    )
    return Report(
        title=f"Rule study: {study.market_name}",
        subtitle=f"{long_date(study.first_day)} to {long_date(study.last_day)}",
        is_simulated=study.is_simulated,
        summary=[*summary, changes_table(study), *(Text(note, "note") for note in notes(study))],
        sections=[
            section("Prices", _charts(study)),
            section("Incentives", [incentives_table(study)]),
            section("The rules", [rules]),
            method_and_sources(study.credits, study.last_day.year, study.is_simulated),
        ],
    )


def _charts(study: Study) -> Iterator[Block]:
    money = study.money
    colours = {"Short price, short system": style.SHORT, "Long price, long system": style.LONG}
    rows, hourly = [], {}
    for each in study.repricings:
        change = (
            each.periods[["short_price_per_mwh", "long_price_per_mwh"]]
            - each.baseline_periods[["short_price_per_mwh", "long_price_per_mwh"]]
        )
        imbalance_mwh = each.baseline_periods["system_imbalance_mwh"]
        rows.append(
            (
                each.name,
                change.iloc[:, 0][imbalance_mwh > 0].mean(),
                change.iloc[:, 1][imbalance_mwh < 0].mean(),
            )
        )
        hourly[f"Rule {len(rows)}"] = change.iloc[:, 0].groupby(each.periods["local_hour"]).mean()
    changes = pd.DataFrame(rows, columns=["Rule", *colours])
    size = changes[list(colours)].abs().max(axis=1)
    if not is_known(size.max()) or size.max() < 1e-6:
        yield Text("No rule changes the price on the system's own side.", "note")
    else:
        title = (
            f"The largest change on the system's side, {money.with_unit(size.max())}, is under:"
            f" {changes['Rule'][size.idxmax()]}"
        )
        yield charts.ranked_bars(
            title, "Mean change from the rules in force.", changes, colours, money.unit
        )
    shown = (
        pd.DataFrame(hourly)
        .reindex(range(24))
        .iloc[:, : len(style.OTHERS)]
        .rename_axis("Local hour")
    )
    if (peaks := shown.abs().max(axis=1)).max() > 1e-6:
        key = "; ".join(
            f"{label}: {each.name}" for label, each in zip(shown, study.repricings, strict=False)
        )
        yield charts.series(
            f"The short price changes most in the hour from {peaks.idxmax():02}:00",
            f"Mean change in the short price by time of day. {key}.",
            shown.reset_index(),
            Panel(money.unit, dict(zip(shown, style.OTHERS, strict=False))),
        )
