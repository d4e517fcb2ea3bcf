"""The findings on many parties in full, for the command and for the report's sections."""

from collections.abc import Iterator

from analytics.bootstrap import LEAST_DAYS
from analytics.support.wording import some_of
from reports.drawing.leans import shortened
from reports.portfolio.data import Group
from reports.portfolio.report import unmatched_caveat
from reports.words.caveat import Caveat
from reports.words.numbers import is_known, number, percent

_NAME_LETTERS = 60
HABIT = Caveat(
    "A lean is evidence of a habit, not of intent: a biased forecast or a faulty meter leaves the"
    " same mark.",
    "A lean is evidence of a habit, not of intent.",
)


def headline(group: Group) -> str:
    leaning, tested_count = group.leaning, int(group.parties["lean"].count())
    if not tested_count:
        return f"No party can be judged: a lean needs at least {LEAST_DAYS} days."
    if leaning.empty:
        return f"No clear lean among {count_of(tested_count)}."
    first = leaning.iloc[0]
    size = f"{megawatts(abs(first['lean_mw']))} MW"
    claim = f"{name_of(first['party'])} leaned {first['lean']}, by {size}"
    if len(leaning) > 1:
        return f"{len(leaning):,} of {count_of(tested_count)} had a clear lean. {claim}."
    return f"{claim}: the only clear lean among {count_of(tested_count)}."


def findings(group: Group) -> Iterator[str]:
    yield from (headline(group), system_finding(group), cost_finding(group))
    if group.parties["effect"].count():
        yield effect_finding(group)
    yield from (pooling_finding(group), HABIT.text)


def cost_finding(group: Group) -> str:
    if not group.parties["cost"].count():
        return "No exchange price is loaded for these periods, so the cost against it is not known."
    dearest, total = group.parties.loc[group.parties["cost"].idxmax()], group.parties["cost"].sum()
    text = (
        f"Against the exchange price the parties {'lost' if total >= 0 else 'gained'}"
        f" {group.amount(abs(total))}."
    )
    if dearest["cost"] > 0:
        text += f" {name_of(dearest['party'])} lost most: {group.amount(dearest['cost'])}."
    return text


def effect_finding(group: Group) -> str:
    adding, easing = (int((group.parties["effect"] == word).sum()) for word in ("adds", "eases"))
    return (
        f"{count_of(adding).capitalize()} clearly tended to add to the system's imbalance, and"
        f" {easing or 'none'} to ease it."
    )


def system_finding(group: Group) -> str:
    system = group.ranking.system_lean
    if not is_known(system.mw):
        return "The system's imbalance is not loaded, so no party's share of its lean is known."
    size = f"{megawatts(abs(system.mw))} MW {'short' if system.mw > 0 else 'long'}"
    if system.side not in ("short", "long"):
        return f"The system had no clear lean (it averaged {size}), so shares of it mean little."
    if (first := group.largest_with_the_system) is None:
        return f"The system leaned {size}, and no party clearly leaned with it."
    return (
        f"The system leaned {size}, and {name_of(first['party'])} accounts for"
        f" {percent(first['system_lean_share'])} of that."
    )


def pooling_finding(group: Group) -> str:
    pooling = group.ranking.pooling
    if pooling.is_single_price:
        return "Pooling the parties would save nothing: shortfall and surplus had one price."
    return (
        f"Pooling the parties would have {'saved' if pooling.saving >= 0 else 'cost'}"
        f" {group.amount(abs(pooling.saving))}, by netting {number(pooling.netted_mwh, 1)} MWh of"
        " shortfall against surplus."
    )


def caveats(group: Group) -> Iterator[Caveat]:
    parties = group.parties
    if group.left_out:
        yield Caveat(
            f"Not assessed, since no row was matched: {some_of(map(name_of, group.left_out))}.",
            "Some parties had no row matched.",
        )
    yield from unmatched_caveat(group.unmatched)
    if 0 < (brief_count := int(parties["lean"].isna().sum())) < len(parties):
        yield Caveat(f"Not judged, with under {LEAST_DAYS} days: {count_of(brief_count)}.")
    if parties["period_count"].nunique() > 1 or parties["first_date"].nunique() > 1:
        yield Caveat(
            "The parties cover different periods, so their totals are not like for like.",
            "The parties cover different periods.",
        )
    if 0 < parties["compared_period_count"].sum() < parties["period_count"].sum():
        text = "The cost covers only the periods with an exchange price."
        yield Caveat(text, text)


def count_of(count: int) -> str:
    return f"{count:,} parties" if count > 1 else "one party" if count else "no party"


def name_of(party: str) -> str:
    return shortened(party, _NAME_LETTERS)


def megawatts(value: float) -> str:
    """A member of a balancing group may lean by a few kW."""
    return number(value, 1 if abs(value) >= 10 else 2 if abs(value) >= 0.1 else 4)
