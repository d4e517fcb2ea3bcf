"""A rule study's page one. It tells of the rule that would move the market furthest."""

from collections.abc import Iterator
from math import nan

import pandas as pd

from analytics.equilibrium import Equilibrium
from analytics.support.wording import sentence
from reports.drawing.leans import leans
from reports.model import Chart, Finding, KeyFigure, PageOne
from reports.page_one import page_one
from reports.rule_study import first_round, settled
from reports.rule_study.data import RuleStudy, ScenarioResult, caveats
from reports.words import glance
from reports.words.caveat import Caveat
from reports.words.numbers import by_how_much, is_known, rounded

RULES, SETTLED = "The rules", "First round and settled"
FIRST_ROUND = "Prices and incentives in the first round"
MOST_DRAWN = 6
_TRUST = Caveat(
    settled.TRUST,
    "These figures come from a model. On two real reforms it had the direction right, but the real"
    " moves were several times as large.",
)
_FIXED = Caveat(first_round.FIXED_BEHAVIOUR, "Parties' behaviour is held fixed.")


def first_page(study: RuleStudy, ranked: list[ScenarioResult]) -> PageOne:
    first, found = ranked[0], ranked[0].equilibrium
    if not found.settled:
        unknown = Finding("Where the market would settle is not known.", _reason(first), RULES)
        told = [
            _at_first(study, first),
            unknown,
            *_others(study, ranked),
            _volatility(study, first),
        ]
        return page_one(
            _headline_on_prices(study, ranked),
            told,
            _figures(study, _FIRST_FIGURES, first.metrics, first.baseline),
            first_round.mean_changes(study, ranked[:MOST_DRAWN]),
            [_FIXED, *caveats(study)],
            f"{first.quoted} against the rules in force, before parties respond",
        )
    return page_one(
        _headline_on_the_lean(first),
        [
            _response(first),
            _at_first(study, first),
            *_cost(first),
            *_others(study, ranked),
            _volatility(study, first),
        ],
        _figures(study, _SETTLED_FIGURES, pd.Series(found.settled), pd.Series(found.in_force)),
        _shifts(ranked),
        [_TRUST, *caveats(study)],
        f"{first.quoted} against the rules in force, once parties respond",
    )


def _reason(each: ScenarioResult) -> str:
    return sentence(each.equilibrium.reason or "the model has no answer")


def _headline_on_prices(study: RuleStudy, ranked: list[ScenarioResult]) -> str:
    first = ranked[0]
    if first_round.is_unchanged(study, first):
        return "No rule that was tried changes the prices"
    price = max(first_round.PRICES, key=lambda name: abs(first.change(f"mean_{name}")))
    return f"Under {first.quoted}, {first_round.effect(first, price, study.money.rounded_price)}"


def _headline_on_the_lean(each: ScenarioResult) -> str:
    found = each.equilibrium
    if settled.is_unmoved(found) or settled.is_clear(found):
        return f"The model has parties {_buy(found)} under {each.quoted}"
    return f"Parties might {_buy(found)} under {each.quoted}, but the move is not clear"


def _buy(found: Equilibrium) -> str:
    """Such as "buy 20 MW less", which is a shift towards short."""
    if settled.is_unmoved(found):
        return "buy as they do now"
    shift_mw = found.settled["shift_mw"]
    return f"buy {rounded(abs(shift_mw))} MW {'less' if shift_mw > 0 else 'more'}"


def _response(each: ScenarioResult) -> Finding:
    found = each.equilibrium
    if settled.is_unmoved(found):
        claim = "The operator would need no other reserve."
        return Finding(claim, "Leaning further would pay no better than it does now.", SETTLED)
    change_mw = found.change("upward_reserve_mw")
    size = rounded(abs(change_mw))
    more, move, other = ("more", "rise", "fall") if change_mw > 0 else ("less", "fall", "rise")
    if settled.is_clear(found):
        claim = f"The operator would need {size} MW {more} upward reserve."
        evidence = (
            f"That covers shortfalls, and would {move} from"
            f" {rounded(found.in_force['upward_reserve_mw'])} MW. The reserve for surpluses would"
            f" {other} by as much."
        )
        return Finding(claim, evidence, SETTLED)
    return Finding(
        "The effect may be zero.",
        f"If parties did move that much, the operator would need {size} MW {more} upward reserve.",
        SETTLED,
    )


def _at_first(study: RuleStudy, each: ScenarioResult) -> Finding:
    if first_round.is_unchanged(study, each):
        return Finding("Prices would be the same.", "The rule changes none of them.", FIRST_ROUND)
    short, long = (each.change(f"mean_{price}") for price in first_round.PRICES)
    if rounded(short) == rounded(long):
        claim = f"The mean price would {'rise' if short > 0 else 'fall'}."
    elif each.metrics["is_single_price"]:
        claim = "Short and long parties would face one price."
    else:
        before, after = (abs(m["mean_spread_per_mwh"]) for m in (each.baseline, each.metrics))
        claim = (
            f"Short and long parties' prices would move {'apart' if after > before else 'closer'}."
        )
    effects = (first_round.effect(each, p, study.money.rounded_price) for p in first_round.PRICES)
    evidence = f"Before anyone responds, {' and '.join(effects)}."
    # Figures are scarce on this page, and a rule that has one, such as a band, has it in its name.
    rule = "" if any(letter.isdigit() for letter in each.rule) else each.rule
    return Finding(claim, f"{rule} {evidence}".strip(), FIRST_ROUND)


def _cost(each: ScenarioResult) -> Iterator[Finding]:
    found = each.equilibrium
    before, after = (figures["party_cost_per_mwh"] for figures in (found.in_force, found.settled))
    if before > 0 and abs(after / before - 1) >= 0.01:
        evidence = (
            f"Once all have responded, its cost {'rises' if after > before else 'falls'}"
            f" {by_how_much(after, before)}."
        )
        net_share = found.change("net_imbalance_cost") / abs(
            found.in_force["net_imbalance_cost"] or nan
        )
        if net_share / (after / before - 1) < 0.5:  # so far apart that one would look mistaken
            evidence += " Unlike the net cost below, that counts imbalances that cancel out."
        claim = f"Imbalances would cost a typical party {'more' if after > before else 'less'}."
        yield Finding(claim, evidence, SETTLED)


def _volatility(study: RuleStudy, each: ScenarioResult) -> Finding:
    name = "short_price_sd_per_mwh"
    before, after = each.baseline[name], each.metrics[name]
    if rounded(before) == rounded(after):
        claim, evidence = "about as much as now", "The short price's volatility barely moves."
    else:
        claim = "more" if after > before else "less"
        evidence = (
            f"The short price's volatility goes from {rounded(before)} to"
            f" {study.money.rounded_price(after)}."
        )
    return Finding(f"Prices would swing {claim}.", evidence, FIRST_ROUND)


def _others(study: RuleStudy, ranked: list[ScenarioResult]) -> Iterator[Finding]:
    if len(ranked) < 2:
        return
    second, rules = ranked[1], "rules" if len(ranked) > 2 else "rule"
    if second.equilibrium.settled:
        is_sure = settled.is_clear(second.equilibrium) or settled.is_unmoved(second.equilibrium)
        would = "would" if is_sure else "might"
        evidence = f"Under {second.quoted}, they {would} {_buy(second.equilibrium)}."
        yield Finding("No other rule tried would move parties further.", evidence, SETTLED)
    elif ranked[0].equilibrium.settled:
        yield Finding(f"The model cannot settle the other {rules}.", _reason(second), RULES)
    else:
        evidence = f"The next is {second.quoted}."
        yield Finding("No other rule tried would move prices further.", evidence, FIRST_ROUND)


_SETTLED_FIGURES = {
    "Mean short price": "mean_short_price_per_mwh",
    "Time parties are short": "short_share",
    "Upward reserve": "upward_reserve_mw",
    "Net imbalance cost": "net_imbalance_cost",
}
_FIRST_FIGURES = {
    "Mean short price": "mean_short_price_per_mwh",
    "Mean long price": "mean_long_price_per_mwh",
    "Volatility": "short_price_sd_per_mwh",
    "Net imbalance cost": "net_imbalance_cost",
}


def _figures(
    study: RuleStudy, names: dict[str, str], under_rule: pd.Series, in_force: pd.Series
) -> Iterator[KeyFigure]:
    for label, name in names.items():
        if is_known(under_rule[name] + in_force[name]):
            change = glance.change(name, under_rule[name], in_force[name])
            yield glance.figure(label, name, under_rule[name], study.money, [change])


def _shifts(ranked: list[ScenarioResult]) -> Chart:
    rows = []
    for each in [each for each in ranked if each.equilibrium.settled][:MOST_DRAWN]:
        found = each.equilibrium
        shift_mw = found.settled["shift_mw"]
        side = ("short" if shift_mw > 0 else "long") if settled.is_clear(found) else "unclear"
        low_mw, high_mw = found.change_intervals["shift_mw"]
        rows.append((each.name, -shift_mw, -high_mw, -low_mw, side))  # shorter is buying less
    return leans(
        "How far each rule would move what parties buy",
        "Lines show the likely range. One that crosses zero is no clear move.",
        pd.DataFrame(
            rows, columns=["Rule", "Change in buying (MW)", "Low (MW)", "High (MW)", "side"]
        ),
        "Change in buying (MW)",
        ("Clearly less", "Clearly more"),
    )
