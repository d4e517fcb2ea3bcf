"""Many parties' imbalances, ranked."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from analytics.bootstrap import LEAST_DAYS
from analytics.parties import Ranking
from analytics.support.windows import long_date
from analytics.support.wording import counted, some_of
from reports.model import Block, Report, Table, Text, missing, section
from reports.portfolio.lean_chart import leans, shortened
from reports.portfolio.report import unmatched_rows
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import ABSENT, Money, interval, is_known, number, percent

PARTIES_FILE = "parties.csv"
_CHARTED, _LISTED = 12, 15
_NAME_LETTERS = 60
_VERDICTS = {"short": "Short", "long": "Long", "adds": "Added", "eases": "Eased"}
_VERDICTS["unclear"] = "Not clear"
_HABIT = (
    "A lean is evidence of a habit, not of intent: a biased forecast or a faulty meter leaves the"
    " same mark."
)


@dataclass(frozen=True)
class Group:
    file_name: str
    market_name: str
    reading: str  # how the file's columns, units and times were understood
    money: Money
    ranking: Ranking
    unmatched: pd.DataFrame  # party, row, time, reason
    left_out: list[str]  # the parties with no row matched
    credits: list[str]
    is_simulated: bool

    @property
    def parties(self) -> pd.DataFrame:
        return self.ranking.parties

    @property
    def leaning(self) -> pd.DataFrame:
        return self.parties[self.parties["lean"].isin(["short", "long"])]

    def amount(self, value: float) -> str:
        return f"{self.money(value)} {self.money.currency}"


def headline(group: Group) -> str:
    leaning, tested_count = group.leaning, int(group.parties["lean"].count())
    if not tested_count:
        return f"No party can be judged: a lean needs at least {LEAST_DAYS} days."
    if leaning.empty:
        return f"No clear lean among {_parties(tested_count)}."
    first = leaning.iloc[0]
    claim = f"{_name(first['party'])} leaned {first['lean']}, by {_mw(abs(first['lean_mw']))} MW"
    if len(leaning) > 1:
        return f"{len(leaning):,} of {_parties(tested_count)} had a clear lean. {claim}."
    return f"{claim}: the only clear lean among {_parties(tested_count)}."


def findings(group: Group) -> Iterator[str]:
    yield _system_finding(group)
    if group.parties["cost"].notna().any():
        dearest = group.parties.loc[group.parties["cost"].idxmax()]
        total = group.parties["cost"].sum()
        text = (
            f"Against the exchange price the parties {'lost' if total >= 0 else 'gained'}"
            f" {group.amount(abs(total))}."
        )
        if dearest["cost"] > 0:
            text += f" {_name(dearest['party'])} lost most: {group.amount(dearest['cost'])}."
        yield text
    else:
        yield "No exchange price is loaded for these periods, so the cost against it is not known."
    if (effects := group.parties["effect"]).count():
        adding, easing = (int((effects == word).sum()) for word in ("adds", "eases"))
        yield (
            f"{_parties(adding).capitalize()} clearly tended to add to the system's imbalance, and"
            f" {easing or 'none'} to ease it."
        )
    yield _pooling_finding(group)
    yield _HABIT


def _system_finding(group: Group) -> str:
    system = group.ranking.system_lean
    if not is_known(system.mw):
        return "The system's imbalance is not loaded, so no party's share of its lean is known."
    size = f"{_mw(abs(system.mw))} MW {'short' if system.mw > 0 else 'long'}"
    if system.side not in ("short", "long"):
        return f"The system had no clear lean (it averaged {size}), so shares of it mean little."
    along = group.leaning[group.leaning["lean"] == system.side].dropna(subset="system_lean_share")
    if along.empty:
        return f"The system leaned {size}, and no party clearly leaned with it."
    first = along.loc[along["system_lean_share"].idxmax()]
    return (
        f"The system leaned {size}, and {_name(first['party'])} accounts for"
        f" {percent(first['system_lean_share'])} of that."
    )


def _pooling_finding(group: Group) -> str:
    pooling = group.ranking.pooling
    if pooling.is_single_price:
        return "Pooling the parties would save nothing: shortfall and surplus had one price."
    return (
        f"Pooling the parties would have {'saved' if pooling.saving >= 0 else 'cost'}"
        f" {group.amount(abs(pooling.saving))}, by netting {number(pooling.netted_mwh, 1)} MWh of"
        " shortfall against surplus."
    )


def warnings(group: Group) -> Iterator[str]:
    parties = group.parties
    if group.left_out:
        yield f"Not assessed, since no row was matched: {some_of(map(_name, group.left_out))}."
    if len(group.unmatched):
        rows = counted(len(group.unmatched), "row")
        yield f"Not matched to a priced period, and left out: {rows}."
    if 0 < (brief_count := int(parties["lean"].isna().sum())) < len(parties):
        yield f"Not judged, with under {LEAST_DAYS} days: {_parties(brief_count)}."
    if parties["period_count"].nunique() > 1 or parties["first_date"].nunique() > 1:
        yield "The parties cover different periods, so their totals are not like for like."
    if 0 < parties["compared_period_count"].sum() < parties["period_count"].sum():
        yield "The cost covers only the periods with an exchange price."


def parties_table(group: Group) -> pd.DataFrame:
    """Every party's figures, for the CSV file."""
    parties = group.parties
    dates = {name: parties[name].dt.strftime("%Y-%m-%d") for name in ("first_date", "last_date")}
    ranks = {name: parties[name].astype("string") for name in parties if name.endswith("_rank")}
    return parties.round(dict.fromkeys(parties.select_dtypes("float"), 6)).assign(
        **dates, **ranks, currency=group.money.currency, is_simulated=group.is_simulated
    )


def parties_report(group: Group) -> Report:
    summary: list[Block] = [Text(headline(group), "headline")]
    summary += [Text(sentence, "finding") for sentence in findings(group)]
    summary += [Text(warning, "warning") for warning in warnings(group)]
    summary += [_chart(group), Text(group.reading, "note")]
    first, last = group.parties["first_date"].min(), group.parties["last_date"].max()
    return Report(
        title=f"Parties' imbalances in {group.market_name}",
        subtitle=f"{group.file_name} · {long_date(first)} to {long_date(last)}",
        is_simulated=group.is_simulated,
        summary=summary,
        sections=[
            section("Lean", _lean(group)),
            section("Share of the system's lean", _share(group)),
            section("Cost and pooling", _cost(group)),
            section("Adding or easing", _effect(group)),
            section("Rows not matched", [unmatched_rows(group.unmatched)]),
            glossary(summary),
            method_and_sources(group.credits, last.year, group.is_simulated, names_parties=True),
        ],
        # The tables list only some parties, and a change in any makes a new edition.
        attached_digest=str(pd.util.hash_pandas_object(parties_table(group)).sum()),
    )


def _clear_first(group: Group, count: int) -> pd.DataFrame:
    """A small party's clear lean must not be crowded out by large parties' noise."""
    return pd.concat([group.leaning, group.parties.drop(group.leaning.index)]).head(count)


def _chart(group: Group) -> Block:
    shown = _clear_first(group, _CHARTED)
    return leans(
        f"{_parties(len(group.leaning)).capitalize()} had a clear lean",
        f"The mean shortfall of {len(shown)} of {_parties(len(group.parties))}: clear leans first,"
        " and then the largest. A lean is clear if its line does not cross zero.",
        shown,
    )


def _lean(group: Group) -> Iterator[Block]:
    yield Text(
        "A party's lean is its mean shortfall. The intervals allow for testing"
        f" {_parties(len(group.parties))}, and for one day resembling the next. If no party had a"
        " lean, one would still be named in about 1 report in 20."
    )
    rows = [
        [
            str(party.lean_rank),
            _name(party.party),
            _mw(party.lean_mw),
            interval(_mw(party.lean_low_mw), _mw(party.lean_high_mw)),
            _VERDICTS.get(party.lean, ABSENT),
        ]
        for party in _clear_first(group, _LISTED).itertuples()
    ]
    headings = ["Lean (MW, + is short)", "Interval (MW)", "Verdict"]
    yield _ranked(group, "Clear leans first, and then the largest", headings, rows)


def _share(group: Group) -> Iterator[Block]:
    listed = _top(group, "system_lean_share_rank")
    yield Text(_system_finding(group), "note" if listed.empty else "body")
    if listed.empty:
        return
    yield Text(
        "A share is the party's net shortfall over the system's. It is negative for a party that"
        " leaned the other way, so another's can exceed 100%."
    )
    rows = [
        [
            str(party.system_lean_share_rank),
            _name(party.party),
            percent(party.system_lean_share),
            number(party.short_mwh - party.long_mwh, 1),
        ]
        for party in listed.itertuples()
    ]
    yield _ranked(group, "The largest shares", ["Share", "Net shortfall (MWh)"], rows)


def _cost(group: Group) -> Iterator[Block]:
    pooling, money = group.ranking.pooling, group.money
    yield Text(
        f"{_pooling_finding(group)} Apart, their bills came to"
        f" {group.amount(pooling.separate_bill)}; as one party, the bill would be"
        f" {group.amount(pooling.separate_bill - pooling.saving)}. A negative bill is a receipt."
    )
    listed = _top(group, "cost_rank")
    if listed.empty:
        yield missing("No exchange price is loaded for these periods, so no cost is ranked.")
        return
    rows = [
        [str(party.cost_rank), _name(party.party), money(party.cost), money(party.bill)]
        for party in listed.itertuples()
    ]
    headings = [f"Cost ({money.currency})", f"Bill ({money.currency})"]
    yield _ranked(group, "The highest costs against the exchange price", headings, rows)


def _effect(group: Group) -> Iterator[Block]:
    ranked = group.parties.dropna(subset="adding_rank").sort_values("adding_rank", kind="stable")
    if ranked.empty:
        yield missing("No party had an imbalance while the system's direction was known.")
        return
    yield Text(
        "A party adds to the system's imbalance when it is short in a short system, or long in a"
        " long one. It tended to add if clearly over half of its imbalance did so, and to ease if"
        " clearly under half. Each party is part of the system, so a large one tends to add even"
        " with no lean."
    )
    ends = ranked.drop(ranked.index[(_LISTED + 1) // 2 : -(_LISTED // 2)])
    rows = [
        [
            str(party.adding_rank),
            _name(party.party),
            percent(party.adding_share),
            interval(percent(party.adding_low_share), percent(party.adding_high_share)),
            _VERDICTS.get(party.effect, ABSENT),
        ]
        for party in ends.itertuples()
    ]
    headings = ["On the system's side", "Interval", "Verdict"]
    yield _ranked(group, "Those that added most, and those that added least", headings, rows)


def _top(group: Group, rank: str) -> pd.DataFrame:
    return group.parties.dropna(subset=rank).sort_values(rank, kind="stable").head(_LISTED)


def _ranked(group: Group, title: str, headings: list[str], rows: list[list[str]]) -> Table:
    is_cut = len(rows) < len(group.parties)
    note = f"The file {PARTIES_FILE} beside this report has every party." if is_cut else ""
    return Table(title, ["Rank", "Party", *headings], rows, note, (1,))


def _parties(count: int) -> str:
    return f"{count:,} parties" if count > 1 else "one party" if count else "no party"


def _name(party: str) -> str:
    return shortened(party, _NAME_LETTERS)


def _mw(value: float) -> str:
    """A member of a balancing group may lean by a few kW."""
    return number(value, 1 if abs(value) >= 10 else 2 if abs(value) >= 0.1 else 4)
