"""Several markets side by side, in euros. A figure is ranked only if it covers the window."""

import re
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from analytics.sums import in_euros, period_terms
from analytics.support.windows import Window
from analytics.support.wording import listed, some_of
from reports.comparison.chart import asymmetry_against_lean
from reports.drawing import charts, style
from reports.market.data import Span
from reports.model import Block, Report, Table, Text, every_block, missing, section
from reports.words import basis, findings
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import Money, interval, number, percent

_EURO = Money("EUR")
_LEAST_COVERAGE = 0.8
_SLIGHT_ASYMMETRY = 0.1
_MOST_NAMED = 6  # with more markets, the subtitle counts them and the chart gives their codes
_PENALTIES = ["short_penalty_when_short_per_mwh", "long_penalty_when_long_per_mwh"]
_ENDS = ["directional_asymmetry_low", "directional_asymmetry_high"]
# The columns that each sum of hours is the coverage of.
_RESTING_ON = {
    "priced_hours": ["mean_short_price_per_mwh", "mean_spread_per_mwh", "short_price_sd_per_mwh"],
    "directed_hours": ["short_share", "long_share"],
    "party_hours": ["system_position"],
    "compared_directed_hours": [
        *_PENALTIES,
        *_ENDS,
        "directional_asymmetry",
        "balanced_incentive",
        "incentive",
    ],
}


def comparison_report(
    spans: dict[str, Span], absent: list[str], credits: list[str], is_simulated: bool
) -> Report:
    """`spans` are by market name; `absent` names those asked for that have no data."""
    window = next(iter(spans.values())).window
    # In a list, "Sweden, Luleå" would read as two markets.
    spans = {re.sub(r", (.+)", r" (\1)", name): span for name, span in spans.items()}
    table = pd.DataFrame({name: _figures(span) for name, span in spans.items()}).T.infer_objects()
    table = table.sort_values(["directional_asymmetry", "short_share"], kind="stable")
    summary: list[Block] = [
        Text(_headline(table), "headline"),
        *(Text(sentence, "finding") for sentence in _findings(table)),
        *_leading_chart(table),
        *(Text(warning, "warning") for warning in _left_out(table, window, absent)),
    ]
    sections = [
        section("The markets", _ranking(table)),
        section("Penalties and volatility", _charts(table)),
        section("Coverage", _coverage(spans)),
    ]
    names = listed(spans) if len(spans) <= _MOST_NAMED else f"{len(spans)} markets"
    return Report(
        f"Imbalance prices compared: {window.label}",
        f"{names} · In euros at each day's ECB rate",
        is_simulated,
        summary,
        [
            *sections,
            glossary(every_block(summary, sections)),
            method_and_sources(credits, window.last_day.year, is_simulated),
        ],
    )


def _figures(span: Span) -> pd.Series:
    """Its metrics in euros, without those that rest on too little of the window."""
    is_in_euros = (span.periods["currency"] == "EUR").all()
    euros = span if is_in_euros else replace(span, periods=in_euros(span.periods))
    m = euros.metrics.copy()
    # A verdict needs no exchange rate, so it is the one that the market's own report gives.
    verdicts = ["incentive", "balanced_incentive", "system_position"]
    m[verdicts] = span.metrics[verdicts]
    hours = period_terms(euros.periods, span.assumptions)[list(_RESTING_ON)].sum()
    for term, columns in _RESTING_ON.items():
        m[term] = hours[term] * 60 / span.minutes
        if m[term] < _LEAST_COVERAGE:
            m[columns] = float("nan")
    m["code"] = span.periods["market"].iloc[0]
    m["lacks_rates"] = euros.share_with("spread_per_mwh") < span.share_with("spread_per_mwh")
    return m


def _placed(table: pd.DataFrame) -> pd.DataFrame:
    return table.dropna(subset=["directional_asymmetry", "short_share"])


def _headline(table: pd.DataFrame) -> str:
    placed = _placed(table)
    pushed = placed[placed["balanced_incentive"].isin(["over_contract", "under_contract"])]
    if len(pushed):
        name = pushed["directional_asymmetry"].abs().idxmax()
        m = pushed.loc[name]
        side = findings.side(m["balanced_incentive"])
        share = m[f"{side}_share"]
        hardest = "hardest " if len(placed) > 1 else ""
        among = (
            f"Of {len(placed)} markets ranked, prices" if 1 < len(placed) < len(table) else "Prices"
        )
        return (
            f"{among} pushed {hardest}towards leaning {side} in {name}, where the system was {side}"
            f" {share:.0%} of the time"
        )
    if len(placed):
        return "In no market that can be ranked did prices clearly push parties to one side"
    return "No market has enough data to say which way its prices pushed"


def _findings(table: pd.DataFrame) -> Iterator[str]:
    placed = _placed(table)
    by_size = placed.loc[placed["directional_asymmetry"].abs().sort_values(ascending=False).index]
    for name, m in by_size.head(2).iterrows():
        short, long = m[_PENALTIES]
        yield (
            f"In {name}, being short in a short system cost {_EURO.with_unit(short)} against the"
            f" exchange price, and being long in a long one {_EURO(long)}. The system was short"
            f" {percent(m['short_share'])} of the time."
        ) + (
            f" At {percent(m['break_even_short_share'])}, neither lean would gain."
            if m["is_single_price"] and not findings.is_often_balanced(m)
            else ""
        )
    groups = []
    is_slight = placed["directional_asymmetry"].abs() < _SLIGHT_ASYMMETRY
    for push in "over_contract", "under_contract":
        is_pushed, side = placed["balanced_incentive"] == push, findings.side(push)
        if len(pushed := placed[is_pushed & ~is_slight]):
            count = int((pushed["system_position"] == f"{push}ed").sum())
            lean = f"parties clearly leaned that way in {count or 'none'} of them"
            if len(pushed) == 1:
                lean = "parties leaned that way" if count else "parties did not clearly follow"
            groups.append(
                f"Prices pushed towards leaning {side} in {some_of(pushed.index)}, and {lean}."
            )
        if len(slight := placed.index[is_pushed & is_slight]):
            groups.append(f"The push towards leaning {side} was only slight in {some_of(slight)}.")
    if len(level := placed.index[placed["balanced_incentive"] == "neutral"]):
        groups.append(f"There was no clear push in {some_of(level)}.")
    if groups:
        yield " ".join(groups)
    if len(volatility := table["short_price_sd_per_mwh"].dropna()) > 1:
        yield (
            f"The price varied most in {volatility.idxmax()} (a standard deviation of"
            f" {_EURO.with_unit(volatility.max())}) and least in {volatility.idxmin()}"
            f" ({_EURO(volatility.min())}), though shorter settlement periods alone raise that"
            " figure."
        )
    if len(spread := table["mean_spread_per_mwh"][~table["is_single_price"].astype(bool)].dropna()):
        widest = f"widest in {spread.idxmax()}, at " if len(spread) > 1 else ""
        yield (
            f"Short and long parties had different prices in {some_of(spread.index)}. The gap was"
            f" {widest}{_EURO.with_unit(spread.max())}."
        )


def _leading_chart(table: pd.DataFrame) -> Iterator[Block]:
    if len(placed := _placed(table)):
        # Time with no direction is left out, or it would look like a lean to the long side.
        sided = placed["short_share"] + placed["long_share"]
        points = pd.DataFrame(
            {
                "Asymmetry": placed["directional_asymmetry"],
                "Time short (%)": 100 * placed["short_share"] / sided,
            }
        )
        labels = placed.index if len(placed) <= _MOST_NAMED else placed["code"]
        yield asymmetry_against_lean(
            "How hard prices pushed, against how far the system leaned",
            points.astype(float).rename_axis("Market").reset_index(),
            list(labels),
        )


def _left_out(table: pd.DataFrame, window: Window, absent: list[str]) -> Iterator[str]:
    def named(rows: pd.DataFrame, term: str) -> str:
        return some_of((f"{name} ({percent(share)})" for name, share in rows[term].items()), 8)

    sentences = []
    is_priced, is_costed = (
        table[term] >= _LEAST_COVERAGE for term in ("priced_hours", "compared_directed_hours")
    )
    if not is_priced.all():
        sentences.append(
            f"Not ranked, since prices cover under {_LEAST_COVERAGE:.0%} of the {window.kind}:"
            f" {named(table[~is_priced], 'priced_hours')}."
        )
    if (is_priced & ~is_costed).any():
        sentences.append(
            "Not ranked by asymmetry, since exchange prices and directions cover under"
            f" {_LEAST_COVERAGE:.0%} of it:"
            f" {named(table[is_priced & ~is_costed], 'compared_directed_hours')}."
        )
    if len(gaining := table.index[is_costed & table["directional_asymmetry"].isna()]):
        sentences.append(
            f"No asymmetry is defined for {some_of(gaining)}, where one side had no penalty."
        )
    if len(lacking := table.index[table["lacks_rates"].astype(bool)]):
        sentences.append(
            f"{some_of(lacking)}: days that lack euro rates are left out. Import the ECB's file of"
            " rates."
        )
    if absent:
        sentences.append(f"No data is loaded for {some_of(absent)}.")
    if sentences:
        yield " ".join(sentences)


def _ranking(table: pd.DataFrame) -> Iterator[Block]:
    ranked = table[table["priced_hours"] >= _LEAST_COVERAGE]
    if ranked.empty:
        yield missing("No market has enough data to be ranked.")
        return
    yield Text(
        "The push is the side that prices would reward were the system short half the time, and"
        " the lean is the side of the parties' mean imbalance. Each needs a 95% interval that"
        " excludes zero. A lean that follows the push is consistent with parties responding to"
        " prices, but a shared forecast bias would look the same."
    )
    rows = [
        [
            str(name) + (f", {m['code']}" if len(table) > _MOST_NAMED else ""),
            number(m["directional_asymmetry"], 2),
            interval(*(number(m[end], 2) for end in _ENDS)),
            findings.side_or_unclear(m["balanced_incentive"]),
            percent(m["short_share"]),
            findings.side_or_unclear(m["system_position"]),
            _EURO(m["mean_short_price_per_mwh"]),
            "one price" if m["is_single_price"] else _EURO(m["mean_spread_per_mwh"]),
            _EURO(m["short_price_sd_per_mwh"]),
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


def _charts(table: pd.DataFrame) -> Iterator[Block]:
    table = table.rename_axis("Market")
    colours = {"Short, in a short system": style.SHORT, "Long, in a long system": style.LONG}
    penalties = table[_PENALTIES].astype(float).set_axis(list(colours), axis=1).dropna()
    volatility = table["short_price_sd_per_mwh"].astype(float).dropna().rename("Volatility")
    if len(penalties):
        dearest = penalties.iloc[:, 0].sort_values(ascending=False)
        yield Text(
            "A penalty is what a party paid, beyond the exchange price, for being short while the"
            " system was short, or long while it was long."
        )
        yield charts.ranked_bars(
            f"Adding to a shortfall cost most in {dearest.index[0]}:"
            f" {_EURO.with_unit(dearest.iloc[0])} above the exchange price",
            "Mean penalty for being out of balance the same way as the system.",
            penalties.loc[dearest.index].reset_index(),
            colours,
            _EURO.unit,
        )
    else:
        yield missing(
            "No market has enough exchange prices, system imbalances and euro rates together.",
            "Load them with: imbalance run, or imbalance import.",
        )
    if len(volatility):
        yield charts.ranked_bars(
            f"The price was most volatile in {volatility.idxmax()}",
            "Standard deviation of the price that short parties paid.",
            volatility.sort_values(ascending=False).reset_index(),
            {"Volatility": style.EXCHANGE},
            _EURO.unit,
        )


def _coverage(spans: dict[str, Span]) -> Iterator[Block]:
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
    yield Text(f"A figure is ranked only if its data covers {_LEAST_COVERAGE:.0%} of the time.")
    yield Table(
        "Share of the time with each figure",
        ["", "Period (minutes)", *columns],
        rows,
    )
    for name, span in spans.items():
        yield from (Text(f"{name}: {note}", "note") for note in basis.notes(span.periods))
