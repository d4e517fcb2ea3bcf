"""A rule study as a report. It leads with the rule that differs most from those in force."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from reports import charts, style, weighted
from reports.charts import Panel
from reports.credits import method_and_sources
from reports.glossary import glossary
from reports.model import Block, Report, Table, Text, every_block, section
from reports.plural import counted
from reports.rule_study import Repricing, Study, changes_table, incentives_table, notes, warnings
from reports.window import long_date
from reports.words import is_known, number, some_of, verdict

_PRICES = {"short_price_per_mwh": "short", "long_price_per_mwh": "long"}
_MOST_LINES = 4
_COST = "correlated_supplier_cost_per_mwh"


def rule_study_report(study: Study) -> Report:
    study = study.in_words()
    ranked = sorted(study.repricings, key=_distance, reverse=True)
    summary: list[Block] = [
        Text(_headline(study, ranked[0]), "headline"),
        *(Text(sentence, "finding") for sentence in _findings(study, ranked)),
        _mean_changes(study, ranked),
        Text(" ".join(warnings(study)), "warning"),
    ]
    rules = Table(
        "",
        ["Rule", "What it changes"],
        [[each.name, each.rule] for each in study.repricings],
        "Whatever is not named here or below stays as it was in force.",
        (0, 1),
    )
    prices = Text(
        "Each rule is set against the rules in force over the same periods. A rise in the short"
        " price, or a fall in the long price, makes an imbalance dearer."
    )
    incentives = Text(
        "A rule rewards over-contracting if being short costs more on average than being long, and"
        " under-contracting if the reverse. A clear reward needs a 95% interval that excludes zero."
    )
    sections = [
        section("The rules", [rules, *(Text(note, "note") for note in notes(study))]),
        section("Prices", [prices, changes_table(study), *_by_hour(study, ranked)]),
        section("Incentives", [incentives, incentives_table(study)]),
    ]
    return Report(
        title=f"Rule study: {study.market_name}",
        subtitle=f"{long_date(study.first_day)} to {long_date(study.last_day)}",
        is_simulated=study.is_simulated,
        summary=summary,
        sections=[
            *sections,
            glossary(every_block(summary, sections)),
            method_and_sources(study.credits, study.last_day.year, study.is_simulated),
        ],
    )


def _changes(each: Repricing) -> pd.DataFrame:
    return each.periods[list(_PRICES)] - each.baseline_periods[list(_PRICES)]


def _distance(each: Repricing) -> float:
    """How far its prices are from those in force, period by period."""
    return float(np.nan_to_num(_changes(each).abs().mean().max()))


def _effect(study: Study, each: Repricing, price: str) -> str:
    change = each.change(f"mean_{price}")
    who = "short parties pay" if _PRICES[price] == "short" else "long parties are paid"
    if study.money(change) == study.money(0):
        return f"{who} the same"
    return f"{who} {study.money.with_unit(abs(change))} {'more' if change > 0 else 'less'}"


def _is_unchanged(study: Study, each: Repricing) -> bool:
    return bool(_distance(each) < 0.5 * 10**-study.money.decimals)


def _headline(study: Study, first: Repricing) -> str:
    if _is_unchanged(study, first):
        return "No rule that was tried changes the prices"
    price = max(_PRICES, key=lambda name: abs(first.change(f"mean_{name}")))
    lead = "The largest change is under" if len(study.repricings) > 1 else "Under"
    return f"{lead} \u201c{first.name}\u201d: on average, {_effect(study, first, price)}"


def _findings(study: Study, ranked: list[Repricing]) -> Iterator[str]:
    money, first, last = study.money, ranked[0], ranked[-1]

    def effects(each: Repricing) -> str:
        if _is_unchanged(study, each):
            return "it gives the same prices"
        return " and ".join(_effect(study, each, price) for price in _PRICES)

    short, long = (first.baseline[f"mean_{price}"] for price in _PRICES)
    in_force = (
        f"short parties paid {money.with_unit(short)} on average, and long ones got {money(long)}"
    )
    if first.baseline["is_single_price"]:
        in_force = f"one price applied to all, and it averaged {money.with_unit(short)}"
    yield (
        f"Under the rules in force, {in_force}. We priced the same periods again under"
        f" {counted(len(ranked), 'other rule')}."
    )
    yield f"Under \u201c{first.name}\u201d, {effects(first)}. {first.definition}"
    if len(ranked) > 1:
        yield f"The rule nearest to those in force is \u201c{last.name}\u201d: {effects(last)}."
    costed = [each for each in ranked if is_known(each.change(_COST)) and each.baseline[_COST] > 0]
    if costed:
        costed.sort(key=lambda each: each.change(_COST) / each.baseline[_COST])
        ends = {each.name: each for each in (costed[0], costed[-1])}.values()
        moves = " and ".join(
            f"{number(100 * each.change(_COST) / each.baseline[_COST], signed=True)}% under"
            f" \u201c{each.name}\u201d"
            for each in ends
        )
        ends_note = ", with the other rules in between" * (len(ranked) > 2)
        yield (
            "A typical supplier's imbalance cost, against the exchange price, changes by"
            f" {moves}{ends_note}."
        )
    judged = [each for each in ranked if is_known(each.metrics["incentive"])]
    turned = [each for each in judged if each.metrics["incentive"] != each.baseline["incentive"]]
    for word in dict.fromkeys(each.metrics["incentive"] for each in turned):
        own = [each for each in turned if each.metrics["incentive"] == word]
        names = some_of((f"\u201c{each.name}\u201d" for each in own), 2)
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


def _mean_changes(study: Study, ranked: list[Repricing]) -> Block:
    colours = {"Price paid by short parties": style.SHORT, "Price paid to long parties": style.LONG}
    rows = [(each.name, *(each.change(f"mean_{price}") for price in _PRICES)) for each in ranked]
    return charts.ranked_bars(
        "How far each rule moves the two mean prices",
        "Change from the rules in force. The main price is the one for an imbalance on the system's"
        " own side, and the exchange price is what the energy traded for beforehand. A lean is a"
        " standing bias towards being short or long.",
        pd.DataFrame(rows, columns=["Rule", *colours]),
        colours,
        study.money.unit,
    )


def _by_hour(study: Study, ranked: list[Repricing]) -> Iterator[Block]:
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
        which = ", for the rules that differ most from each other" * (len(ranked) > len(hourly))
        chart = charts.series(
            f"The short price changes most in the hour from {peaks.idxmax():02}:00",
            f"Mean change in the short price by time of day{which}.",
            shown.reset_index(),
            Panel(study.money.unit, dict(zip(shown, style.OTHERS, strict=False)), is_clipped=False),
        )
        yield replace(chart, height_inches=2.8)  # the rules' names make a tall legend
