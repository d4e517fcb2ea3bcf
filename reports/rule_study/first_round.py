"""What each rule does to prices and incentives, before anyone responds to it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.support.wording import some_of
from reports import weighted
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.model import Block, Chart, Table
from reports.rule_study.data import RuleStudy, ScenarioResult
from reports.words.numbers import interval, is_known, number, verdict

FIXED_BEHAVIOUR = (
    "Behaviour is held fixed in these first-round effects: the same actions and imbalances are"
    " priced again."
)
PRICES = {"short_price_per_mwh": "short", "long_price_per_mwh": "long"}
_MOST_LINES = 4


def changes_table(study: RuleStudy) -> Table:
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
    for each in study.results:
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
        f"Means under the rules in force, and each rule's first-round change ({money.unit})",
        ["Rule", "Periods", *columns],
        rows,
    )


def incentives_table(study: RuleStudy) -> Table:
    money = study.money
    rows = [
        [
            each.name,
            money(each.metrics["short_gain_per_mwh"]),
            interval(*(money(each.metrics[f"short_gain_{e}_per_mwh"]) for e in ("low", "high"))),
            verdict(each.baseline["incentive"]),
            verdict(each.metrics["incentive"]),
        ]
        for each in study.results
    ]
    headings = [
        "Rule",
        "Gain from leaning short",
        "95% interval",
        "Rewarded in force",
        "Rewarded under rule",
    ]
    note = "A dash is undefined: a verdict needs 7 days, and a gain an exchange price."
    return Table(f"What prices would reward at first ({money.unit})", headings, rows, note)


def _changes(each: ScenarioResult) -> pd.DataFrame:
    return each.periods[list(PRICES)] - each.baseline_periods[list(PRICES)]


def distance(each: ScenarioResult) -> float:
    """How far its prices are from those in force, period by period."""
    return float(np.nan_to_num(_changes(each).abs().mean().max()))


def effect(each: ScenarioResult, price: str, show: Callable[[float], str]) -> str:
    change = each.change(f"mean_{price}")
    who = "short parties pay" if PRICES[price] == "short" else "long parties are paid"
    if show(abs(change)) == show(0):
        return f"{who} the same"
    return f"{who} {show(abs(change))} {'more' if change > 0 else 'less'}"


def is_unchanged(study: RuleStudy, each: ScenarioResult) -> bool:
    return bool(distance(each) < 0.5 * 10**-study.money.decimals)


def effects(study: RuleStudy, each: ScenarioResult) -> str:
    if is_unchanged(study, each):
        return "prices are the same"
    return " and ".join(effect(each, price, study.money.with_unit) for price in PRICES)


def in_force(study: RuleStudy, each: ScenarioResult) -> str:
    short, long = (each.baseline[f"mean_{price}"] for price in PRICES)
    mean = study.money.with_unit(short)
    if each.baseline["is_single_price"]:
        return f"Under the rules in force, one price applied to all, and it averaged {mean}."
    return (
        f"Under the rules in force, short parties paid {mean} on average, and long ones got"
        f" {study.money(long)}."
    )


def rewards(ranked: list[ScenarioResult]) -> Iterator[str]:
    judged = [each for each in ranked if is_known(each.metrics["incentive"])]
    turned = [each for each in judged if each.metrics["incentive"] != each.baseline["incentive"]]
    for word in dict.fromkeys(each.metrics["incentive"] for each in turned):
        own = [each for each in turned if each.metrics["incentive"] == word]
        names = some_of((each.quoted for each in own), 2)
        yield (
            f"Under {names}, prices would reward {_rewarded(word)}; in force they rewarded"
            f" {_rewarded(own[0].baseline['incentive'])}."
        )
    if judged and not turned:
        words = {each.metrics["incentive"] for each in judged}
        yield (
            "Neither in force nor under any of these rules do prices clearly reward a lean, so this"
            " range cannot show whether they would change the incentive."
            if words == {"neutral"}
            else "Under each rule, prices reward the same lean as in force."
        )


def _rewarded(word: str) -> str:
    return "neither side clearly" if word == "neutral" else verdict(word)


def mean_changes(study: RuleStudy, ranked: list[ScenarioResult]) -> Chart:
    colours = {"Price paid by short parties": style.SHORT, "Price paid to long parties": style.LONG}
    rows = [(each.name, *(each.change(f"mean_{price}") for price in PRICES)) for each in ranked]
    return charts.ranked_bars(
        "How far each rule moves the two mean prices at first",
        "Change from the rules in force, before parties respond.",
        pd.DataFrame(rows, columns=["Rule", *colours]),
        colours,
        study.money.unit,
    )


def by_hour(study: RuleStudy, ranked: list[ScenarioResult]) -> Iterator[Block]:
    hourly: dict[str, pd.Series] = {}
    for each in ranked:
        line = weighted.mean(
            _changes(each).iloc[:, 0], each.periods["minutes"], each.periods["local_hour"]
        )
        # A line that would lie on another would only hide it.
        is_distinct = all(
            (line - other).abs().max() > 0.03 * other.abs().max() for other in hourly.values()
        )
        if is_distinct and len(hourly) < _MOST_LINES:
            hourly[each.name] = line
    shown = pd.DataFrame(hourly).reindex(range(24)).rename_axis("Local hour")
    if (peaks := shown.abs().max(axis=1)).max() > 1e-6:
        which = (
            ", for the rules that differ most from each other" if len(ranked) > len(hourly) else ""
        )
        chart = charts.series(
            f"The short price changes most in the hour from {peaks.idxmax():02}:00",
            f"Mean change in the short price by time of day{which}.",
            shown.reset_index(),
            Panel(study.money.unit, dict(zip(shown, style.OTHERS, strict=False)), is_clipped=False),
        )
        yield replace(chart, height_inches=2.8)  # the rules' names make a tall legend
