"""Findings on a window's rules, its gaps, and which way prices pushed and parties leaned."""

from collections.abc import Iterator
from dataclasses import replace

from analytics.support.windows import long_date
from reports.market import incentives, monthly, titles
from reports.market.data import MarketData
from reports.model import Finding
from reports.page_one import NOTABLE, Candidate
from reports.words import push
from reports.words.numbers import day_and_month, is_known, percent, whole_percent

PUSH = "push"
_BROKEN_RULES, _NEW_RULES = 9, 2.2  # their sizes
_NEARLY_WHOLE = 0.9
_MOST_WORDS_OF_A_RULE = 30  # a longer description from the settings is left to its section


def rules(data: MarketData) -> Iterator[Candidate]:
    if data.rule_breaks:
        first = min(data.rule_breaks, key=lambda each: each.first_date)
        day, share = first.first_date, whole_percent(first.misfit_count / first.period_count)
        yield Candidate(
            "rules",
            _BROKEN_RULES,
            "The published prices no longer fit the rules that we know",
            Finding(
                "The rules may have changed.",
                f"From {day_and_month(day)}, {share} of the periods checked do not fit them.",
                titles.RULE,
            ),
            " ".join(each.sentence for each in data.rule_breaks),
        )
    for day, name, description in data.new_regimes:
        headline = f"The pricing rules changed on {day_and_month(day)}"
        is_brief = 0 < len(description.split()) <= _MOST_WORDS_OF_A_RULE
        what = description if is_brief else f"The new rules are called \u201c{name}\u201d."
        is_mixed = day > data.window.first_day
        claim = (
            f"This {data.window.kind} mixes two sets of rules." if is_mixed else "New rules apply."
        )
        yield Candidate(
            "rules",
            _NEW_RULES,
            headline,
            Finding(f"{headline}.", what, titles.RULE),
            f"From {long_date(day)} the rules were \u201c{name}\u201d. {description}".strip(),
            under_headline=Finding(claim, what, titles.RULE),
        )


def gaps(data: MarketData) -> Iterator[Candidate]:
    priced, kind = data.now.share_with("spread_per_mwh"), data.window.kind
    if priced >= _NEARLY_WHOLE:  # a caveat is then enough
        return
    share = whole_percent(priced)
    headline = f"Prices are loaded for {'' if 'under' in share else 'only '}{share} of the {kind}"
    evidence = "The figures describe the loaded periods only."
    if not priced:
        headline = f"No period of this {kind} has both imbalance prices"
        evidence = "No price can be averaged or compared."
    yield Candidate(
        "gaps",
        3 * NOTABLE * (1 - priced),
        headline,
        Finding(f"{headline}.", evidence, titles.QUALITY),
        f"Partial {kind}: both prices are loaded for {percent(priced)} of it. The figures describe"
        " those periods only.",
        under_headline=Finding(f"This is not the whole {kind}.", evidence, titles.QUALITY),
    )


def push_and_lean(data: MarketData) -> Iterator[Candidate]:
    m, chart = data.metrics, monthly.chart(data, "short_share")
    if push.clear_side(m["balanced_incentive"]):
        dear, cheap = push.dearer(m)
        title = f"Beyond the exchange price, adding to {dear} {push.cost_more(m)} adding to {cheap}"
        chart = replace(incentives.penalties_chart(data), title=title)
    section = titles.PUSH if is_known(m["short_gain_per_mwh"]) else titles.LENGTH
    finding = push.finding(m, data.money, section)
    yield Candidate(PUSH, push.size(m), push.headline(m), finding, chart=chart)
