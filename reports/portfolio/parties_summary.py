"""Page one of the report on many parties."""

from collections.abc import Iterable, Iterator

from analytics.bootstrap import LEAST_DAYS
from reports.model import Chart, Finding, KeyFigure, PageOne
from reports.page_one import page_one
from reports.portfolio.data import Group
from reports.portfolio.party_words import count_of, name_of
from reports.words import glance
from reports.words.caveat import Caveat
from reports.words.numbers import in_kilo_if_small, is_known, number, rounded, whole_percent

LEAN, SHARE = "Lean", "Share of the system's lean"
COST, EFFECT = "Cost and pooling", "Adding or easing"


def first_page(group: Group, chart: Chart, caveats: Iterable[Caveat]) -> PageOne:
    told = [_largest_lean(group), _system(group), _pooling(group), *_cost(group)]
    return page_one(_headline(group), told, _figures(group), chart, caveats)


def _headline(group: Group) -> str:
    if not (tested_count := int(group.parties["lean"].count())):
        return "There are too few days to judge any party"
    if group.leaning.empty:
        return f"No clear lean among {count_of(tested_count)}"
    return f"{len(group.leaning):,} of {count_of(tested_count)} had a clear lean"


def _largest_lean(group: Group) -> Finding:
    if not group.parties["lean"].count():
        return Finding("No lean can be told.", f"That needs at least {LEAST_DAYS} days.", LEAN)
    if group.leaning.empty:
        evidence = "Each one's mean imbalance was within its swings from day to day."
        return Finding("No party was steadily short or long.", evidence, LEAN)
    first = group.leaning.iloc[0]
    size = in_kilo_if_small(abs(first["lean_mw"]), "MW")
    which = "the largest" if len(group.leaning) > 1 else "the only"
    return Finding(
        f"{name_of(first['party'])} leaned {first['lean']}.",
        f"At {size} on average, it was {which} clear lean.",
        LEAN,
    )


def _system(group: Group) -> Finding:
    system = group.ranking.system_lean
    if not is_known(system.mw):
        claim = "No party's share of the system's lean is known."
        return Finding(claim, "The system's imbalance is not loaded.", SHARE)
    if not system.side:
        return Finding("The system's own lean is not known.", "That needs more days too.", SHARE)
    if system.side not in ("short", "long"):
        return Finding("The system itself had no clear lean.", "Shares of it mean little.", SHARE)
    size = f"{rounded(abs(system.mw))} MW {system.side}"
    if (first := group.largest_with_the_system) is None:
        return Finding("No party clearly leaned with the system.", f"It was {size}.", SHARE)
    share = whole_percent(first["system_lean_share"])
    claim = f"{name_of(first['party'])} accounts for {share} of the system's lean."
    return Finding(claim, f"On average the system was {size}.", SHARE)


def _pooling(group: Group) -> Finding:
    pooling = group.ranking.pooling
    if pooling.is_single_price:
        evidence = "Shortfalls and surpluses had one price."
        return Finding("Pooling the parties would save nothing.", evidence, COST)
    amount = group.money.rounded_total(abs(pooling.saving))
    claim = f"Pooling the parties would have {'saved' if pooling.saving >= 0 else 'cost'} {amount}."
    return Finding(claim, "One party's shortfall would cancel another's surplus.", COST)


def _cost(group: Group) -> Iterator[Finding]:
    costs = group.parties["cost"]
    if costs.max() > 0:
        yield Finding(
            f"{name_of(group.parties['party'][costs.idxmax()])} lost most.",
            f"It paid {group.money.rounded_total(costs.max())} beyond the exchange price.",
            COST,
        )


def _figures(group: Group) -> Iterator[KeyFigure]:
    parties = group.parties
    of_all = [f"Of {count_of(len(parties))}"]
    if parties["lean"].count():
        for side in "short", "long":
            count = number((parties["lean"] == side).sum())
            yield KeyFigure(f"Clearly leaned {side}", count, "", of_all)
    if parties["effect"].count():
        adding = number((parties["effect"] == "adds").sum())
        yield KeyFigure("Added to the imbalance", adding, "", of_all)
    if parties["cost"].count():
        total = parties["cost"].sum()
        label = f"{'Cost' if total >= 0 else 'Gain'} against the exchange"
        yield glance.figure(label, "cost", abs(total), group.money, ["All parties together"])
