"""Many parties' imbalances, ranked."""

from collections.abc import Iterator

import pandas as pd

from reports.drawing.leans import leans
from reports.model import Block, Chart, Report, Table, Text, missing, section
from reports.portfolio import parties_summary
from reports.portfolio.data import Group
from reports.portfolio.party_words import (
    HABIT,
    caveats,
    cost_finding,
    count_of,
    effect_finding,
    megawatts,
    name_of,
    pooling_finding,
    system_finding,
)
from reports.portfolio.report import unmatched_rows
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import ABSENT, from_to, interval, number, percent
from reports.words.places import in_place

PARTIES_FILE = "parties.csv"
_CHARTED, _LISTED = 10, 15
_VERDICTS = {"short": "Short", "long": "Long", "adds": "Added", "eases": "Eased"}
_VERDICTS["unclear"] = "Not clear"


def parties_table(group: Group) -> pd.DataFrame:
    """Every party's figures, for the CSV file."""
    parties = group.parties
    dates = {name: parties[name].dt.strftime("%Y-%m-%d") for name in ("first_date", "last_date")}
    ranks = {name: parties[name].astype("string") for name in parties if name.endswith("_rank")}
    return parties.round(dict.fromkeys(parties.select_dtypes("float"), 6)).assign(
        **dates, **ranks, currency=group.money.currency, is_simulated=group.is_simulated
    )


def parties_report(group: Group) -> Report:
    page = parties_summary.first_page(group, _chart(group), [HABIT, *caveats(group)])
    reading: list[Block] = [Text(group.reading), unmatched_rows(group.unmatched)]
    reading += [Text(each.text, "warning") for each in caveats(group)]
    sections = [
        section(parties_summary.LEAN, _lean(group)),
        section(parties_summary.SHARE, _share(group)),
        section(parties_summary.COST, _cost(group)),
        section(parties_summary.EFFECT, _effect(group)),
        section("The file, and rows not matched", reading),
    ]
    first, last = group.parties["first_date"].min(), group.parties["last_date"].max()
    return Report(
        title=f"Parties' imbalances {in_place(group.market_name)}",
        subtitle=f"{group.file_name} · {from_to(first, last)}",
        is_simulated=group.is_simulated,
        page_one=page,
        sections=[
            *sections,
            glossary(page, sections),
            method_and_sources(group.credits, last.year, group.is_simulated, names_parties=True),
        ],
        # The tables list only some parties, and a change in any makes a new edition.
        attached_digest=str(pd.util.hash_pandas_object(parties_table(group)).sum()),
    )


def _clear_first(group: Group, count: int) -> pd.DataFrame:
    """A small party's clear lean must not be crowded out by large parties' noise."""
    return pd.concat([group.leaning, group.parties.drop(group.leaning.index)]).head(count)


def _chart(group: Group) -> Chart:
    shown = _clear_first(group, _CHARTED)
    columns = {"party": "Party", "lean_mw": "Lean (MW)"}
    columns |= {"lean_low_mw": "Low (MW)", "lean_high_mw": "High (MW)"}
    return leans(
        "Clear leans first, and then the largest",
        "A lean is clear if its line does not cross zero.",
        shown[list(columns)].rename(columns=columns).assign(side=shown["lean"].fillna("unclear")),
        "Mean shortfall (MW; below 0 is long)",
    )


def _lean(group: Group) -> Iterator[Block]:
    yield Text(
        "A party's lean is its mean shortfall. The intervals allow for testing"
        f" {count_of(len(group.parties))}, and for one day resembling the next. If no party had a"
        " lean, one would still be named in about 1 report in 20."
        f" {HABIT.text}"
    )
    rows = [
        [
            str(party.lean_rank),
            name_of(party.party),
            megawatts(party.lean_mw),
            interval(megawatts(party.lean_low_mw), megawatts(party.lean_high_mw)),
            _VERDICTS.get(party.lean, ABSENT),
        ]
        for party in _clear_first(group, _LISTED).itertuples()
    ]
    headings = ["Lean (MW, + is short)", "Interval (MW)", "Verdict"]
    yield _ranked(group, "Clear leans first, and then the largest", headings, rows)


def _share(group: Group) -> Iterator[Block]:
    listed = _top(group, "system_lean_share_rank")
    yield Text(system_finding(group), "note" if listed.empty else "body")
    if listed.empty:
        return
    yield Text(
        "A share is the party's net shortfall over the system's. It is negative for a party that"
        " leaned the other way, so another's can exceed 100%."
    )
    rows = [
        [
            str(party.system_lean_share_rank),
            name_of(party.party),
            percent(party.system_lean_share),
            number(party.short_mwh - party.long_mwh, 1),
        ]
        for party in listed.itertuples()
    ]
    yield _ranked(group, "The largest shares", ["Share", "Net shortfall (MWh)"], rows)


def _cost(group: Group) -> Iterator[Block]:
    pooling, money = group.ranking.pooling, group.money
    yield Text(
        f"{pooling_finding(group)} Apart, their bills came to"
        f" {group.amount(pooling.separate_bill)}; as one party, the bill would be"
        f" {group.amount(pooling.separate_bill - pooling.saving)}. A negative bill is a receipt."
    )
    listed = _top(group, "cost_rank")
    yield Text(cost_finding(group), "note" if listed.empty else "body")
    if listed.empty:
        return
    rows = [
        [str(party.cost_rank), name_of(party.party), money(party.cost), money(party.bill)]
        for party in listed.itertuples()
    ]
    headings = [f"Cost ({money.currency})", f"Bill ({money.currency})"]
    yield _ranked(group, "The highest costs against the exchange price", headings, rows)


def _effect(group: Group) -> Iterator[Block]:
    ranked = group.parties.dropna(subset="adding_rank").sort_values("adding_rank", kind="stable")
    if ranked.empty:
        yield missing("No party had an imbalance while the system's direction was known.")
        return
    if group.parties["effect"].count():
        yield Text(effect_finding(group))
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
            name_of(party.party),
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
