"""Several markets side by side, in euros."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from analytics.sums import in_euros
from reports import charts, style
from reports.credits import method_and_sources
from reports.market.data import Span
from reports.model import Block, Report, Table, Text, missing, section
from reports.words import Money, listed, number, percent, verdict

_EURO = Money("EUR")


def comparison_report(
    spans: dict[str, Span], absent: list[str], credits: list[str], is_simulated: bool
) -> Report:
    """`spans` are by market name; `absent` names those asked for that have no data."""
    window = next(iter(spans.values())).window
    euros = {name: replace(span, periods=in_euros(span.periods)) for name, span in spans.items()}
    table = pd.DataFrame({name: span.metrics for name, span in euros.items()}).T.infer_objects()
    # A verdict needs no exchange rate, so it is the one that the market's own report gives.
    for column in ("incentive", "system_position", "is_position_against_incentive"):
        table[column] = [span.metrics[column] for span in spans.values()]
    summary: list[Block] = [
        *(Text(sentence, "finding") for sentence in _findings(table)),
        *(Text(warning, "warning") for warning in _warnings(spans, euros, absent)),
        _figures(table),
    ]
    sections = [
        section("Penalties and volatility", _charts(table)),
        section("Coverage", [_coverage(spans)]),
        method_and_sources(credits, window.last_day.year, is_simulated),
    ]
    title = f"Imbalance prices compared: {window.label}"
    return Report(
        title,
        f"{listed(spans)} · In euros at each day's ECB rate",
        is_simulated,
        summary,
        sections,
    )


def _findings(table: pd.DataFrame) -> Iterator[str]:
    spread = table["mean_spread_per_mwh"][~table["is_single_price"].astype(bool)].dropna()
    if len(spread):
        yield f"{spread.idxmax()} had the widest spread, {_EURO.with_unit(spread.max())}."
    if len(single := table.index[table["is_single_price"].astype(bool)]):
        yield f"One price applied to short and long parties alike in {listed(single)}."
    if len(volatility := table["short_price_sd_per_mwh"].dropna()) > 1:
        yield (
            f"The short price varied most in {volatility.idxmax()} (a deviation of"
            f" {_EURO.with_unit(volatility.max())}) and least in {volatility.idxmin()}"
            f" ({_EURO(volatility.min())})."
        )
    if len(share := table["short_share"].dropna()) > 1:
        yield (
            f"The system was short most often in {share.idxmax()} ({percent(share.max())} of the"
            f" time) and least often in {share.idxmin()} ({percent(share.min())})."
        )
    for word in ("under_contract", "over_contract"):
        if len(names := table.index[table["incentive"] == word]):
            yield f"Prices rewarded {verdict(word)} in {listed(names)}."
    if len(names := table.index[table["is_position_against_incentive"]]):
        yield f"Parties leaned against what prices rewarded in {listed(names)}."


def _warnings(spans: dict[str, Span], euros: dict[str, Span], absent: list[str]) -> Iterator[str]:
    if absent:
        yield f"No data is loaded for {listed(absent)}."
    for name, span in spans.items():
        priced, compared = (
            span.share_with("spread_per_mwh"),
            span.share_with("short_penalty_per_mwh"),
        )
        if span.is_partial:
            yield f"{name} is partial: prices cover {percent(priced)} of the {span.window.kind}."
        if compared < 0.99 * priced:
            yield (
                f"{name} has an exchange price for {percent(compared)} of the {span.window.kind};"
                " its penalties and incentive cover only that."
            )
        if euros[name].share_with("spread_per_mwh") < priced:
            yield (
                f"{name} lacks euro rates for some or all days, which are left out. Import the"
                " ECB's file of rates."
            )


def _figures(table: pd.DataFrame) -> Table:
    rows = [
        [
            str(name),
            *(
                _EURO(m[f"mean_{column}_per_mwh"])
                for column in ("spread", "short_penalty", "long_penalty")
            ),
            number(m["asymmetry"], 2),
            _EURO(m["short_price_sd_per_mwh"]),
            percent(m["short_share"]),
        ]
        for name, m in table.iterrows()
    ]
    headings = [
        "",
        "Spread",
        "Short penalty",
        "Long penalty",
        "Asymmetry",
        "Volatility",
        "Time short",
    ]
    return Table(
        "Key figures (EUR/MWh)",
        headings,
        rows,
        "Asymmetry is a ratio, and is undefined under a single price. Volatility is the short"
        " price's deviation; shorter periods raise it.",
    )


def _charts(table: pd.DataFrame) -> Iterator[Block]:
    table = table.rename_axis("Market")
    colours = {"Short party, short system": style.SHORT, "Long party, long system": style.LONG}
    penalties = (
        table[["short_penalty_when_short_per_mwh", "long_penalty_when_long_per_mwh"]]
        .astype(float)
        .set_axis(list(colours), axis=1)
        .dropna()
    )
    if len(penalties):
        worst = penalties.iloc[:, 0]
        title = (
            f"Adding to a shortfall cost most in {worst.idxmax()}: {_EURO.with_unit(worst.max())}"
            " above the exchange"
        )
        yield charts.ranked_bars(
            title,
            "Mean penalty for being out of balance the same way as the system.",
            penalties.reset_index(),
            colours,
            _EURO.unit,
        )
    else:
        yield missing(
            "No market has an exchange price, a system imbalance and a euro rate together.",
            "Load them with: imbalance run, or imbalance import.",
        )
    volatility = (
        table["short_price_sd_per_mwh"].dropna().sort_values(ascending=False).rename("Deviation")
    )
    if len(volatility):
        title = f"The short price was most volatile in {volatility.index[0]}"
        yield charts.ranked_bars(
            title,
            "Standard deviation of the short price.",
            volatility.reset_index(),
            {"Deviation": style.EXCHANGE},
            _EURO.unit,
        )
    rows = [
        [
            str(name),
            verdict(m["incentive"]),
            verdict(m["system_position"]),
            percent(m["break_even_short_share"]),
        ]
        for name, m in table.iterrows()
    ]
    yield Table(
        "What prices rewarded, and what parties did",
        ["", "Prices rewarded", "Parties' position", "Break-even short share"],
        rows,
    )


def _coverage(spans: dict[str, Span]) -> Table:
    columns = ("spread_per_mwh", "system_imbalance_mwh", "reference_price_per_mwh", "units_per_eur")
    rows = [
        [
            name,
            ", ".join(map(str, sorted(span.periods["minutes"].unique()))),
            *(percent(span.share_with(column)) for column in columns),
        ]
        for name, span in spans.items()
    ]
    return Table(
        "Share of the time with each figure",
        ["", "Period (minutes)", "Prices", "Imbalance", "Exchange price", "Euro rate"],
        rows,
    )
