"""Several markets side by side, in euros."""

from collections.abc import Iterator, Mapping

import pandas as pd

from analytics.support.windows import Window
from analytics.support.wording import listed, some_of
from reports.comparison import chart, summary, titles
from reports.comparison.table import (
    ENDS,
    EURO,
    LEAST_COVERAGE,
    MOST_NAMED,
    PENALTIES,
    market_table,
    placed,
)
from reports.market.data import Span
from reports.model import Block, Chart, Report, Table, Text, missing, section
from reports.words import basis, findings
from reports.words.caveat import Caveat
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import interval, number, percent
from reports.words.places import in_place


def comparison_report(
    spans: Mapping[str, Span],
    previous: Mapping[str, Span],
    absent: list[str],
    credits: list[str],
    is_simulated: bool,
) -> Report:
    """The spans are by market name; `absent` names those asked for that have no data."""
    window, table = next(iter(spans.values())).window, market_table(spans)
    caveats = list(_left_out(table, window, absent))
    page = summary.first_page(table, previous, caveats)
    sections = [
        section(titles.MARKETS, _ranking(table)),
        section(titles.CHARTS, _charts(table, page.chart)),
        section(titles.COVERAGE, _coverage(spans, caveats)),
    ]
    names = listed(spans) if len(spans) <= MOST_NAMED else f"{len(spans)} markets"
    return Report(
        f"Imbalance prices compared: {window.label}",
        f"{names} · In euros",
        is_simulated,
        page,
        [
            *sections,
            glossary(page, sections),
            method_and_sources(credits, window.last_day.year, is_simulated),
        ],
    )


def _strongest_pushes(table: pd.DataFrame) -> Iterator[str]:
    by_size = placed(table).sort_values("directional_asymmetry", key=abs, ascending=False)
    for name, m in by_size.head(2).iterrows():
        short, long = m[PENALTIES]
        yield (
            f"Being short in a short system {in_place(str(name))} cost {EURO.with_unit(short)}"
            f" against the exchange price, and being long in a long one {EURO(long)}. The system"
            f" was short {percent(m['short_share'])} of the time."
        )
        if m["is_single_price"] and not findings.is_often_balanced(m):
            yield f"At {percent(m['break_even_short_share'])}, neither lean would gain."


def _left_out(table: pd.DataFrame, window: Window, absent: list[str]) -> Iterator[Caveat]:
    def named(rows: pd.DataFrame, term: str) -> str:
        return some_of((f"{name} ({percent(share)})" for name, share in rows[term].items()), 8)

    is_priced, is_costed = (
        table[term] >= LEAST_COVERAGE for term in ("priced_hours", "compared_directed_hours")
    )
    if len(unpriced := table[~is_priced]):
        yield Caveat(
            f"Not ranked, since prices cover under {LEAST_COVERAGE:.0%} of the {window.kind}:"
            f" {named(unpriced, 'priced_hours')}.",
            f"Too few prices to rank: {some_of(unpriced.index, 2)}.",
        )
    if len(uncosted := table[is_priced & ~is_costed]):
        yield Caveat(
            "Not ranked by asymmetry, since exchange prices and directions cover under"
            f" {LEAST_COVERAGE:.0%} of the {window.kind}:"
            f" {named(uncosted, 'compared_directed_hours')}.",
            f"Too little data to judge the push: {some_of(uncosted.index, 2)}.",
        )
    if len(gaining := table.index[is_costed & table["directional_asymmetry"].isna()]):
        yield Caveat(
            f"No asymmetry is defined for {some_of(gaining)}, where one side had no penalty."
        )
    if len(lacking := table.index[table["lacks_rates"].astype(bool)]):
        yield Caveat(
            f"{some_of(lacking)}: days that lack euro rates are left out. Import the ECB's file of"
            " rates.",
            "Some euro rates are missing.",
        )
    if absent:
        yield Caveat(f"No data is loaded for {some_of(absent)}.", f"No data: {some_of(absent, 2)}.")


def _ranking(table: pd.DataFrame) -> Iterator[Block]:
    ranked = table[table["priced_hours"] >= LEAST_COVERAGE]
    if ranked.empty:
        yield missing("No market has enough data to be ranked.")
        return
    yield Text(
        "The push is the side that prices would reward were the system short half the time, and"
        " the lean is the side of the parties' mean imbalance. Each needs a 95% interval that"
        " excludes zero. A lean that follows the push is consistent with parties responding to"
        " prices, but a shared forecast bias would look the same."
    )
    if len(placed(table)):
        yield Text(" ".join(_strongest_pushes(table)))
    rows = [
        [
            str(name) + (f", {m['code']}" if len(table) > MOST_NAMED else ""),
            number(m["directional_asymmetry"], 2),
            interval(*(number(m[end], 2) for end in ENDS)),
            findings.side_or_unclear(m["balanced_incentive"]),
            percent(m["short_share"]),
            findings.side_or_unclear(m["system_position"]),
            EURO(m["mean_short_price_per_mwh"]),
            "one price" if m["is_single_price"] else EURO(m["mean_spread_per_mwh"]),
            EURO(m["short_price_sd_per_mwh"]),
        ]
        for name, m in ranked.iterrows()
    ]
    yield Table(
        "From the strongest push towards leaning long (EUR/MWh)",
        [
            "",
            "Asymmetry",
            "95% interval",
            "Push",
            "Time short",
            "Lean",
            "Short price",
            "Spread",
            "Volatility",
        ],
        rows,
        "A dash is a figure with too little data. Shorter settlement periods raise volatility.",
    )


def _charts(table: pd.DataFrame, leading: Chart | None) -> Iterator[Block]:
    if len(table[PENALTIES].dropna()):
        yield Text(
            "A penalty is what a party paid, beyond the exchange price, for being short while the"
            " system was short, or long while it was long. Asymmetry compares the two: at -0.5 the"
            " first is three times the second. Under one price, a market whose lean just offsets"
            " that gap gains nothing by leaning further. Time with no direction is left out of the"
            " lean."
        )
    else:
        yield missing(
            "No market has enough exchange prices, system imbalances and euro rates together.",
            "Load them with: imbalance run, or imbalance import.",
        )
    for make in chart.asymmetry_against_lean, chart.penalties, chart.volatility:
        if (each := make(table)) and not (leading and each.title == leading.title):
            yield each


def _coverage(spans: Mapping[str, Span], caveats: list[Caveat]) -> Iterator[Block]:
    columns = {
        "Prices": "spread_per_mwh",
        "Direction": "system_direction",
        "Imbalance": "party_imbalance_mwh",
        "Exchange price": "reference_price_per_mwh",
        "Euro rate": "units_per_eur",
    }
    rows = [
        [
            name,
            ", ".join(map(str, sorted(span.periods["minutes"].unique()))),
            *(percent(span.share_with(column)) for column in columns.values()),
        ]
        for name, span in spans.items()
    ]
    yield Text(
        f"A figure is ranked only if its data covers {LEAST_COVERAGE:.0%} of the time. Prices are"
        " converted to euros at each day's ECB rate."
    )
    if caveats:
        yield Text(" ".join(each.text for each in caveats), "warning")
    yield Table(
        "Share of the time with each figure",
        ["", "Period (minutes)", *columns],
        rows,
    )
    for name, span in spans.items():
        yield from (Text(f"{name}: {note.text}", "note") for note in basis.notes(span.periods))
