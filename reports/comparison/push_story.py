"""Findings on where prices pushed parties. A clear push always leads a comparison."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from analytics.bootstrap import LEAST_DAYS
from analytics.support.wording import some_of
from reports.comparison import chart, titles
from reports.comparison.table import EURO
from reports.model import Finding
from reports.page_one import Candidate
from reports.words import findings, push
from reports.words.places import in_place, named

PUSH = "push"
# Sizes. Differences in prices come between the first two. See price_story.py.
_CLEAR, _UNCLEAR, _UNKNOWN = 3, 0.5, 0
_VERDICTS = ["balanced_incentive", "incentive", "system_position"]


def candidates(table: pd.DataFrame) -> Iterator[Candidate]:
    judged, bars = _judged(table), chart.of_the_push(table)
    if judged.empty:
        evidence = f"That needs exchange prices and directions, over at least {LEAST_DAYS} days."
        finding = Finding("No market's push can be judged.", evidence, titles.COVERAGE)
        headline = "No market has enough data to say which way its prices pushed"
        yield Candidate(PUSH, _UNKNOWN, headline, finding, chart=bars)
        return
    first, *others = _findings(judged)
    size = _CLEAR if judged["is_pushed"].any() else _UNCLEAR
    yield Candidate(PUSH, size, _headline(judged, len(table)), first, chart=bars)
    for place, finding in enumerate(others):
        yield Candidate(f"{PUSH} {place}", size, "", finding)


def _judged(table: pd.DataFrame) -> pd.DataFrame:
    """From the strongest push down, and then those with something else that is clear."""
    judged = table.dropna(subset="balanced_incentive")
    is_clear = judged[_VERDICTS].map(push.clear_side).astype(bool)
    is_pushed = is_clear["balanced_incentive"]
    # Where one side gained there is no asymmetry, but the push is as hard as it can be.
    strength = judged["directional_asymmetry"].abs().fillna(is_pushed.astype(float))
    judged = judged.assign(is_pushed=is_pushed, has_news=is_clear.any(axis=1), strength=strength)
    return judged.sort_values(["is_pushed", "has_news", "strength"], ascending=False, kind="stable")


def _headline(judged: pd.DataFrame, market_count: int) -> str:
    m, name = judged.iloc[0], judged.index[0]
    side, paid, lean = (push.clear_side(m[verdict]) for verdict in _VERDICTS)
    if not m["has_news"]:
        where = "any market" if len(judged) == market_count else "any market that can be judged"
        return (
            f"Prices did not clearly push parties in {named(name) if len(judged) == 1 else where}"
        )
    if not (side or lean):
        return _placed(name, f"Leaning {paid} paid")
    if not side or len(judged) == 1:
        return _placed(name, push.headline(m))
    followed = ", and parties followed it" if lean == side else ""
    return f"The incentive to buy {push.BUYING[side]} was strongest {in_place(name)}{followed}"


def _findings(judged: pd.DataFrame) -> Iterator[Finding]:
    """The strongest, then the strongest the other way or else the next, and then the rest."""
    news = judged[judged["has_news"] | (len(judged) == 1)]
    if news.empty:
        yield Finding(push.NO_REASON, _holds_for(judged), titles.MARKETS)
        return
    first, others = news.iloc[:1], news.iloc[1:]
    is_opposite = others["balanced_incentive"] != first["balanced_incentive"].iloc[0]
    opposite = others[is_opposite & others["is_pushed"]]
    told = pd.concat([first, (opposite if len(opposite) else others).iloc[:1]])
    yield from (_in_market(str(name), m) for name, m in told.iterrows())
    if len(rest := judged.drop(told.index)):
        yield _elsewhere(rest)


def _in_market(name: str, m: pd.Series) -> Finding:
    finding = push.finding(m, EURO, titles.MARKETS)
    return replace(finding, claim=_placed(name, finding.claim))


def _placed(name: str, text: str) -> str:
    return findings.after(f"In {named(name)},", text)


def _holds_for(markets: pd.DataFrame) -> str:
    return f"That holds for {some_of(map(named, markets.index), 3)}."


def _elsewhere(rest: pd.DataFrame) -> Finding:
    strong = rest[rest["is_pushed"] & (rest["strength"] >= push.SLIGHT_ASYMMETRY)]
    if strong.empty:
        how = "slight or unclear" if rest["is_pushed"].any() else "not clear"
        return Finding(f"Elsewhere the push was {how}.", _holds_for(rest), titles.MARKETS)
    sides = strong["balanced_incentive"].map(push.clear_side)
    followed_count = int((sides == strong["system_position"].map(push.clear_side)).sum())
    followed = {0: "None of them clearly", len(strong): "Each of them"}.get(followed_count, "Some")
    if len(strong) == 1:
        evidence = f"The market {'followed' if followed_count else 'did not clearly follow'} them."
    else:
        evidence = f"{followed} leaned the way that it was pushed."
    claim = f"Prices also pushed parties in {some_of(map(named, strong.index), 3)}."
    return Finding(claim, evidence, titles.MARKETS)
