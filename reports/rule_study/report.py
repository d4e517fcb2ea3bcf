"""A rule study as a report. It leads with the rule that would move the market furthest."""

from collections.abc import Iterator

from analytics.equilibrium import RESAMPLES
from analytics.support.windows import long_date
from analytics.support.wording import listed
from reports.model import Block, Report, Table, Text, every_block, section
from reports.rule_study import first_round, settled
from reports.rule_study.data import RuleStudy, ScenarioResult, notes, warnings
from reports.rule_study.leaning_chart import leaning_charts
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import percent

_MOST_OTHERS_TOLD = 3
_HOW_IT_SETTLES = (
    "In the first round, the same imbalances are priced again. Parties then respond: each leans"
    " to the side that has become cheaper, which moves the system, and so the prices. The settled"
    " figures are where that stops. Upward and downward energy are the parties' net shortfalls and"
    " surpluses. A party's cost is that of one of several equal suppliers, beyond the exchange"
    " price."
)
_ASSUMED = (
    "The model holds fixed the exchange price, the parties' forecast errors and the offers made to"
    " the operator. Its parties are equal suppliers, and they go on leaving unclaimed what they do"
    " today, whether from fear of spikes or a duty to balance. The reserve assumes normal errors,"
    " and so moves by exactly the shift; the need for downward reserve moves the other way."
    f" Intervals fit the whole model again to {RESAMPLES} resamples of runs of days."
)
_REWARDS = (
    "A rule rewards over-contracting if being short costs more on average than being long, and"
    " under-contracting if the reverse. A clear reward needs a 95% interval that excludes zero."
)


def rule_study_report(study: RuleStudy) -> Report:
    study = study.in_words()
    ranked = sorted(study.results, key=_rank, reverse=True)
    has_answer = bool(ranked[0].equilibrium.settled)
    leaning, mean_changes = (
        list(leaning_charts(study, ranked)),
        first_round.mean_changes(study, ranked),
    )
    cautions = [settled.TRUST if has_answer else first_round.FIXED_BEHAVIOUR, *warnings(study)]
    summary: list[Block] = [
        Text(_headline(study, ranked), "headline"),
        *(Text(sentence, "finding") for sentence in _findings(study, ranked)),
        leaning.pop(0) if has_answer else mean_changes,
        Text(" ".join(cautions), "warning"),
    ]
    rules = Table(
        "",
        ["Rule", "What it changes"],
        [[each.name, each.rule] for each in study.results],
        "Whatever is not named here or below stays as it was in force.",
        (0, 1),
    )
    tables = [table for each in ranked for table in settled.side_by_side(study, each)]
    prices: list[Block] = [
        Text(f"{first_round.in_force(study, ranked[0])} {first_round.FIXED_BEHAVIOUR}"),
        first_round.changes_table(study),
        *([mean_changes] if has_answer else []),
        *first_round.by_hour(study, ranked),
        Text(" ".join([_REWARDS, *first_round.rewards(ranked)])),
        first_round.incentives_table(study),
    ]
    sections = [section("The rules", [rules, *(Text(note, "note") for note in notes(study))])]
    if tables:
        title = "First round and settled" if has_answer else "Volumes and costs in the first round"
        sections.append(section(title, [Text(_HOW_IT_SETTLES), *tables, *leaning]))
    if has_answer:
        trust: list[Block] = [Text(_ASSUMED), settled.reforms_table()]
        sections.append(section("How far to trust the model", trust))
    sections.append(section("Prices and incentives in the first round", prices))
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


def _rank(each: ScenarioResult) -> tuple[bool, float, float]:
    shift_mw = each.equilibrium.settled.get("shift_mw")
    return shift_mw is not None, abs(shift_mw or 0), first_round.distance(each)


def _headline(study: RuleStudy, ranked: list[ScenarioResult]) -> str:
    first, found = ranked[0], ranked[0].equilibrium
    if not found.settled:
        return first_round.headline(study, first)
    if settled.is_unmoved(found):
        return (
            f"Under {first.quoted}, parties would {settled.lean(found)}, and need no other reserve"
        )
    if not settled.is_clear(found):
        return f"Under {first.quoted}, the data shows no clear change in how parties would lean"
    return (
        f"Under {first.quoted}, parties would {settled.lean(found)}, and the operator would"
        f" need {settled.reserve(found)}"
    )


def _findings(study: RuleStudy, ranked: list[ScenarioResult]) -> Iterator[str]:
    first, found = ranked[0], ranked[0].equilibrium
    yield f"Under {first.quoted}, at first {first_round.effects(study, first)}. {first.rule}"
    if found.settled and not settled.is_unmoved(found):
        yield from _once_settled(study, first)
    told = [_in_brief(study, each) for each in ranked[1 : 1 + _MOST_OTHERS_TOLD]]
    if untold := ranked[1 + _MOST_OTHERS_TOLD :]:
        told.append(f"The tables give {len(untold)} more.")
    if told:
        yield " ".join(told)
    yield from settled.without_answer(study)


def _once_settled(study: RuleStudy, each: ScenarioResult) -> Iterator[str]:
    found, money = each.equilibrium, study.money
    before, after = found.in_force, found.settled
    doubt = "" if settled.is_clear(found) else ", so the data cannot rule out no move at all"
    more = "more" if after["shift_mw"] < 0 else "less"
    yield (
        f"Parties would then respond until leaning further no longer paid. Together they would be"
        f" short {percent(after['short_share'])} of the time, against"
        f" {percent(before['short_share'])} now. The 95% interval of the shift is"
        f" {settled.shift_interval(found)} MW{doubt}. The upward reserve would go from"
        f" {before['upward_reserve_mw']:,.0f} to {after['upward_reserve_mw']:,.0f} MW, and the"
        f" operator would need as much {more} downward."
    )
    costs = [figures["party_cost_per_mwh"] for figures in (before, found.first_round, after)]
    if costs[0] > 0:
        moves = [f"{cost / costs[0] - 1:+.0%}" for cost in costs[1:]]
        totals = [
            f"{money.total(figures['net_imbalance_cost'])} {when}"
            for figures, when in (
                (before, "now"),
                (found.first_round, "at first"),
                (after, "once settled"),
            )
        ]
        yield (
            f"A typical party's imbalance cost would change by {moves[0]} at first, and by"
            f" {moves[1]} once settled. The net imbalance cost is {listed(totals)}."
        )


def _in_brief(study: RuleStudy, each: ScenarioResult) -> str:
    found = each.equilibrium
    if not found.settled:
        return f"Under {each.quoted}, at first {first_round.effects(study, each)}."
    if settled.is_unmoved(found):
        return f"Under {each.quoted}, parties would {settled.lean(found)}."
    would = "would" if settled.is_clear(found) else "might"
    lean, reserve = settled.lean(found), settled.reserve(found)
    return f"Under {each.quoted}, parties {would} {lean}, with {reserve}."
