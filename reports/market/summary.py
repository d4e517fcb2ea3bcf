"""Page one: the findings, any warning, and the key figures."""

from collections.abc import Iterator

from reports import findings
from reports.market import events
from reports.market.data import MarketData, Span
from reports.model import Block, Text
from reports.plural import counted
from reports.words import is_known, number, percent

_SET_ASIDE = {
    "placeholder": "Zeros that stand for a missing price, and are left out",
    "no_rate": "Prices in another currency, left out for want of a rate",
    "other_length": "Prices for periods of an odd length, left out",
}


def blocks(data: MarketData) -> Iterator[Block]:
    m = data.metrics
    sentences = [
        *_prices(data),
        *findings.push(m, data.money),
        findings.position(m),
        findings.incentive(m, data.money),
        *findings.disagreement(m),
        " ".join([*findings.cost(m, data.money), *events.greatest(data)]),
        _change(data),
        *_recomputation(data),
    ]
    yield from (Text(sentence, "finding") for sentence in sentences if sentence)
    yield from (Text(warning, "warning") for warning in _warnings(data))
    columns = {_heading(span): span.metrics for span in (data.now, *data.earlier)}
    loaded = {span.window for span in data.earlier}
    absent = [
        w.label
        for w in dict.fromkeys((data.window.previous, data.window.year_earlier))
        if w not in loaded
    ]
    note = "A penalty is what being short or long cost against trading at the exchange price."
    note = note if m["compared_period_count"] else ""
    note += f" No data is loaded for {' or '.join(absent)}." if absent else ""
    if not data.periods["run"].isin(["preliminary", "initial"]).any():
        note += f" {data.settled_note}"
    yield findings.key_figures("Key figures", columns, data.money, note.strip())


def _heading(span: Span) -> str:
    return span.window.label + (
        f" ({percent(span.share_with('spread_per_mwh'))} loaded)" if span.is_partial else ""
    )


def _prices(data: MarketData) -> Iterator[str]:
    m, money, periods = data.metrics, data.money, data.periods
    if not m["priced_period_count"]:
        return
    reference = m["mean_reference_price_per_mwh"]
    exchange = ""
    if is_known(reference):
        where = (
            ""
            if m["compared_period_count"] >= 0.99 * m["priced_period_count"]
            else ", where loaded,"
        )
        exchange = f" The exchange price{where} averaged {money(reference)}."
    if not m["is_single_price"]:
        yield (
            f"Short parties paid {money.with_unit(m['mean_short_price_per_mwh'])} on average and"
            f" long parties were paid {money(m['mean_long_price_per_mwh'])}, a spread of"
            f" {money(m['mean_spread_per_mwh'])}.{exchange}"
        )
        return
    short, long = (
        periods["main_price_per_mwh"][periods[side]].mean() for side in ("is_short", "is_long")
    )
    split = f": {money(short)} when the system was short and {money(long)} when it was long"
    yield (
        f"The single imbalance price averaged {money.with_unit(m['mean_short_price_per_mwh'])}"
        f"{split if is_known(short + long) else ''}.{exchange}"
    )


def _change(data: MarketData) -> str:
    for span in sorted(data.earlier, key=lambda span: span.is_partial):
        now, then = data.metrics, span.metrics
        price = now["mean_short_price_per_mwh"] - then["mean_short_price_per_mwh"]
        share = 100 * (now["short_share"] - then["short_share"])
        changes = []
        if is_known(price):
            changes.append(
                f"the mean short price {_moved(price)} {data.money.with_unit(abs(price))}"
            )
        if is_known(share):
            changes.append(
                f"the time spent short {_moved(share)} {number(abs(share), 1)} percentage points"
            )
        if changes:
            return f"Against {_heading(span)}, {' and '.join(changes)}."
    return "Nothing earlier is loaded to compare with."


def _moved(change: float) -> str:
    return "rose by" if change >= 0 else "fell by"


def _recomputation(data: MarketData) -> Iterator[str]:
    checked = data.reconciliation.dropna(subset="recomputed_price_per_mwh")
    if len(checked) and not data.is_simulated:
        yield (
            f"The price was recomputed for {data.scope(checked['start_utc'])}, and agrees with the "
            f"published one in {number(checked['is_match'].sum())} of them."
        )


def _warnings(data: MarketData) -> Iterator[str]:
    span, periods, kind = data.now, data.periods, data.window.kind
    yield from (rule_break.sentence for rule_break in data.rule_breaks)
    if data.are_rules_unknown:
        yield "The pricing rules have changed to ones we do not know, so no price is recomputed."
    priced = span.share_with("spread_per_mwh")
    if priced < 1:
        lead = f"Partial {kind}" if span.is_partial else "Gaps"
        yield (
            f"{lead}: both prices are loaded for {percent(priced)} of it. The figures describe"
            " those periods only."
        )
    for column, what in (
        ("reference_price_per_mwh", "an exchange price"),
        ("system_imbalance_mwh", "a system imbalance"),
    ):
        if 0 < (lacking := int(periods[column].isna().sum())) < len(periods):
            yield (
                f"Without {what}, and left out of figures that need one:"
                f" {counted(lacking, 'period')}."
            )
    if len(regimes := periods["regime"].unique()) > 1:
        yield (
            f"The pricing rules changed during this {kind} ({'; '.join(regimes)}). The section on"
            " incentives shows each part."
        )
    runs = periods["run"][periods["spread_per_mwh"].notna()]
    if preliminary := (runs == "preliminary").sum():
        yield (
            f"Prices are estimated or preliminary in {counted(preliminary, 'period')}, and may be"
            " restated."
        )
    if indicative := (runs == "initial").sum():
        which = "all periods" if indicative == len(runs) else counted(indicative, "period")
        yield f"Prices are indicative, not settled, in {which}. {data.provisional_note}".strip()
    for reason, count in data.set_aside.items():
        yield f"{_SET_ASIDE[reason]}: {counted(count, 'period')}."
    if lacking := (data.reconciliation["reason"] == "reference_price_missing").sum():
        yield (
            f"The price could not be reproduced in {counted(lacking, 'period')}, probably for want"
            " of an exchange price. The key figures use published prices."
        )
    if len(data.quarantine):
        yield (
            "Quarantined as impossible:"
            f" {counted(int(data.quarantine['row_count'].sum()), 'source row')}."
        )
    if data.other_currency_count:
        yield (
            "Left out for being in another currency:"
            f" {counted(data.other_currency_count, 'period')}."
        )
