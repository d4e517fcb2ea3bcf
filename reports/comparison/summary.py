"""A comparison's page one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from analytics.support.wording import some_of
from reports.comparison.table import EURO, figures
from reports.market.data import Span
from reports.model import Chart, Finding, KeyFigure, PageOne
from reports.page_one import page_one
from reports.words import findings, glance, push
from reports.words.caveat import Caveat
from reports.words.numbers import is_known, rounded
from reports.words.places import in_place

MARKETS, CHARTS, COVERAGE = "The markets", "Penalties and volatility", "Coverage"
_PRICE = "mean_short_price_per_mwh"


def first_page(
    table: pd.DataFrame, previous: Mapping[str, Span], chart: Chart | None, caveats: list[Caveat]
) -> PageOne:
    judged = table.dropna(subset="balanced_incentive")
    is_pushed = judged["balanced_incentive"].map(push.clear_side).astype(bool)
    # Where one side gained there is no asymmetry, but the push is as hard as it can be.
    strength = judged["directional_asymmetry"].abs().fillna(is_pushed.astype(float))
    judged = judged.assign(is_pushed=is_pushed, strength=strength)
    judged = judged.sort_values(["is_pushed", "strength"], ascending=False, kind="stable")
    told = [*_pushes(judged), *_prices(table)]
    if len(judged) < len(table):
        lacking = some_of(table.index.difference(judged.index), 3)
        told.append(Finding("Not every market can be judged.", f"Left out: {lacking}.", COVERAGE))
    return page_one(_headline(table, judged), told, _extremes(table, previous), chart, caveats)


def _headline(table: pd.DataFrame, judged: pd.DataFrame) -> str:
    if judged.empty:
        if (prices := table[_PRICE].dropna()).nunique() > 1:
            return f"The imbalance price was highest {in_place(prices.idxmax())}"
        return "No market has enough data to say which way its prices pushed"
    m, where = judged.iloc[0], in_place(judged.index[0])
    if not m["is_pushed"]:
        return "Prices gave parties no clear reason to buy too much or too little"
    if len(judged) == 1:
        return f"{push.headline(m)} {where}"
    side, lean = push.clear_side(m["balanced_incentive"]), push.clear_side(m["system_position"])
    followed = ", and parties followed it" if lean == side else ""
    return f"The incentive to buy {push.BUYING[side]} was strongest {where}{followed}"


def _pushes(judged: pd.DataFrame) -> Iterator[Finding]:
    """The strongest, then the strongest the other way or else the next, and then the rest."""
    if judged.empty:
        return
    first, others = judged.iloc[:1], judged.iloc[1:]
    is_opposite = others["balanced_incentive"] != first["balanced_incentive"].iloc[0]
    opposite = others[is_opposite & others["is_pushed"]]
    told = pd.concat([first, (opposite if len(opposite) else others).iloc[:1]])
    for name, m in told.iterrows():
        finding = push.finding(m, EURO, MARKETS)
        where = in_place(str(name)).removeprefix("in ")
        yield replace(finding, claim=findings.after(f"In {where},", finding.claim))
    if len(rest := judged.drop(told.index)):
        yield _elsewhere(rest)


def _elsewhere(rest: pd.DataFrame) -> Finding:
    is_strong = rest["is_pushed"] & (rest["strength"] >= push.SLIGHT_ASYMMETRY)
    if not is_strong.any():
        claim = "Elsewhere the incentive was slight or unclear."
        return Finding(claim, f"That holds for {some_of(rest.index, 3)}.", MARKETS)
    strong = rest[is_strong]
    sides = strong["balanced_incentive"].map(push.clear_side)
    followed_count = int((sides == strong["system_position"].map(push.clear_side)).sum())
    followed = {0: "None of them clearly", len(strong): "Each of them"}.get(followed_count, "Some")
    if len(strong) == 1:
        evidence = f"The market {'followed' if followed_count else 'did not clearly follow'} them."
    else:
        evidence = f"{followed} leaned the way that it was pushed."
    return Finding(f"Prices also pushed parties in {some_of(strong.index, 3)}.", evidence, MARKETS)


def _prices(table: pd.DataFrame) -> Iterator[Finding]:
    if (prices := table[_PRICE].dropna()).nunique() > 1:
        yield Finding(
            f"The mean price was highest {in_place(prices.idxmax())}.",
            f"It was {EURO.rounded_price(prices.max())}, against {rounded(prices.min())}"
            f" {in_place(prices.idxmin())}.",
            MARKETS,
        )
    spreads = table["mean_spread_per_mwh"][~table["is_single_price"].astype(bool)].dropna().abs()
    if len(spreads):
        yield Finding(
            f"Short and long parties faced different prices {in_place(spreads.idxmax())}.",
            f"The gap was {EURO.rounded_price(spreads.max())}, and nowhere wider.",
            MARKETS,
        )
    if (swings := table["short_price_sd_per_mwh"].dropna()).nunique() > 1 and swings.min() > 0:
        yield Finding(
            f"Prices were most volatile {in_place(swings.idxmax())}.",
            f"They swung {rounded(swings.max() / swings.min())} times as much as"
            f" {in_place(swings.idxmin())}, though shorter settlement periods alone add to that.",
            CHARTS,
        )


def _extremes(table: pd.DataFrame, previous: Mapping[str, Span]) -> Iterator[KeyFigure]:
    for label, metric, sign in (
        ("Highest mean price", _PRICE, 1),
        ("Lowest mean price", _PRICE, -1),
        ("Most often short", "short_share", 1),
        ("Most often long", "long_share", 1),
    ):
        if len(values := table[metric].dropna().astype(float)) < 2:
            continue
        name = (sign * values).idxmax()
        notes, then = [name], previous[name]
        if len(then.periods) and is_known(before := figures(then)[metric]):
            notes.append(glance.change(metric, values[name], before, f"on {then.window.label}"))
        yield glance.figure(label, metric, values[name], EURO, notes)
