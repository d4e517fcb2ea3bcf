"""A rule study as a report. It leads with the rule that would move the market furthest."""

from collections.abc import Iterator

from analytics.equilibrium import RESAMPLES
from analytics.support.wording import listed, some_of
from reports.model import Block, Report, Table, Text, section
from reports.rule_study import first_round, settled, summary
from reports.rule_study.data import RuleStudy, ScenarioResult, caveats, notes
from reports.rule_study.leaning_chart import leaning_charts
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import from_to, percent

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
    first, page = ranked[0], summary.first_page(study, ranked)
    has_answer = bool(first.equilibrium.settled)
    rules: list[Block] = [
        Table(
            "",
            ["Rule", "What it changes"],
            [[each.name, each.rule] for each in study.results],
            "Whatever is not named here or below stays as it was in force.",
            (0, 1),
        ),
        *(Text(note, "note") for note in (*notes(study), *settled.without_answer(study))),
        *(Text(each.text, "warning") for each in caveats(study)),
    ]
    sections = [section(summary.RULES, rules)]
    if tables := [table for each in ranked for table in settled.side_by_side(study, each)]:
        title = summary.SETTLED if has_answer else "Volumes and costs in the first round"
        told = [_HOW_IT_SETTLES, *(_once_settled(study, first) if has_answer else ())]
        sections.append(section(title, [*map(Text, told), *tables, *leaning_charts(study, ranked)]))
    if has_answer:
        trust: list[Block] = [Text(settled.TRUST), Text(_ASSUMED), settled.reforms_table()]
        sections.append(section("How far to trust the model", trust))
    is_on_page_one = not has_answer and len(ranked) <= summary.MOST_DRAWN
    prices: list[Block] = [
        Text(
            f"{first_round.in_force(study, first)} Under {first.quoted}, at first"
            f" {first_round.effects(study, first)}. {first_round.FIXED_BEHAVIOUR}"
        ),
        first_round.changes_table(study),
        *([] if is_on_page_one else [first_round.mean_changes(study, ranked)]),
        *first_round.by_hour(study, ranked),
        Text(" ".join([_REWARDS, *first_round.rewards(ranked)])),
        first_round.incentives_table(study),
    ]
    sections.append(section(summary.FIRST_ROUND, prices))
    in_force = some_of(first.baseline_periods["regime"].unique(), 2)
    return Report(
        title=f"Rule study: {study.market_name}",
        subtitle=f"{from_to(study.first_day, study.last_day)} · In force: {in_force}",
        is_simulated=study.is_simulated,
        page_one=page,
        sections=[
            *sections,
            glossary(page, sections),
            method_and_sources(study.credits, study.last_day.year, study.is_simulated),
        ],
    )


def _rank(each: ScenarioResult) -> tuple[bool, float, float]:
    shift_mw = each.equilibrium.settled.get("shift_mw")
    return shift_mw is not None, abs(shift_mw or 0), first_round.distance(each)


def _once_settled(study: RuleStudy, each: ScenarioResult) -> Iterator[str]:
    found, money = each.equilibrium, study.money
    before, after = found.in_force, found.settled
    if settled.is_unmoved(found):
        return
    doubt = "" if settled.is_clear(found) else ", so the data cannot rule out no move at all"
    more = "more" if after["shift_mw"] < 0 else "less"
    yield (
        f"Under {each.quoted}, parties would {settled.lean(found)}. Together they would be"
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
