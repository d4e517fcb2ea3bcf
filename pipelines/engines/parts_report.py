"""What a report says of a price made from published parts: what set it, and at what cost."""

from collections.abc import Iterator
from itertools import product

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.support.wording import listed
from pipelines.engines.parts import PartsEngine
from pipelines.engines.parts_pricing import arrays, priced_parts
from pipelines.local_time import months
from pipelines.markets import Market
from pipelines.warehouse.months import choose_months
from reports import weighted
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.market.data import EngineNotes, MarketData
from reports.model import Block, Chart, Table, Text
from reports.words.numbers import number, percent

_SIDES = {1: "System short", -1: "System long", 0: "No direction"}
_UNKNOWN_SIDE = "Direction unknown"


def notes(
    engine: PartsEngine, db: DuckDBPyConnection, market: Market, data: MarketData
) -> EngineNotes:
    window = data.window
    choose_months(db, [(data.code, month) for month in months(window.first_day, window.last_day)])
    parts, _ = priced_parts(engine, db, data.code, market)
    parts = parts[parts["start_utc"].isin(data.periods["start_utc"]) & parts["set_by"].notna()]
    return EngineNotes(
        missing_inputs="the parts of its price are not loaded",
        rule=engine.rule,
        caveat=engine.caveat,
        methods={name: method.title for name, method in engine.methods.items()},
        reasons={name: reason.meaning for name, reason in engine.reasons.items()},
        terms=engine.terms,
        workings=list(_workings(engine, data, parts)) if len(parts) else [],
    )


def _workings(engine: PartsEngine, data: MarketData, parts: pd.DataFrame) -> Iterator[Block]:
    shares = parts.groupby("set_by")["minutes"].sum() / parts["minutes"].sum()
    shares = shares.sort_values(ascending=False, kind="stable").rename(engine.setters)
    setters = listed(f"{name} for {percent(share)}" for name, share in shares.items())
    sentences = [f"The price was set by {setters} of the time."]
    for name, method in engine.methods.items():
        if method.lacks:
            gaps = (parts["price_per_mwh"] - parts[f"{name}_price_per_mwh"]).abs()
            sentences += _what_it_added(method.lacks, data, parts, gaps)
    if engine.remark:
        sentences.append(engine.remark(arrays(parts), data.money))
    yield Text(" ".join(sentences))
    yield _by_setter(engine, data, parts)
    if len(shares) > 1 and data.window.kind != "day":
        yield _by_day(data, parts["set_by"].map(engine.setters), parts, list(shares.index))


def _what_it_added(
    what: str, data: MarketData, parts: pd.DataFrame, gaps: pd.Series
) -> Iterator[str]:
    applied, money = parts[gaps > 1e-6], data.money
    if applied.empty:
        return
    yield (
        f"For {percent(applied['minutes'].sum() / parts['minutes'].sum())} of the time {what} moved"
        f" the price, by {money.with_unit(weighted.mean(gaps[applied.index], parts['minutes']))} on"
        " average."
    )
    size_mwh = parts["party_imbalance_mwh"].abs()
    if not (added := (gaps * size_mwh).sum()):
        return
    # The share is fair only if the cost covers the same periods.
    cost, share = data.metrics["net_imbalance_cost"], ""
    if cost > 0 and len(parts) == len(data.periods) == data.metrics["compared_period_count"]:
        share = f", which is {percent(added / cost)} of the net imbalance cost"
    on_largest = (gaps * size_mwh)[size_mwh >= size_mwh.quantile(0.9)].sum() / added
    yield (
        f"On the parties' net imbalance it added {money.total(added)}{share}. The largest tenth"
        f" of imbalances bore {percent(on_largest)} of that."
    )


def _by_setter(engine: PartsEngine, data: MarketData, parts: pd.DataFrame) -> Table:
    money, premium = data.money, parts["price_per_mwh"] - parts["reference_price_per_mwh"]
    sides = parts["direction"].map(_SIDES).fillna(_UNKNOWN_SIDE)
    rows = []
    for side, (name, setter) in product([*_SIDES.values(), _UNKNOWN_SIDE], engine.setters.items()):
        own = parts[(sides == side) & (parts["set_by"] == name)]
        if len(own):
            rows.append(
                [
                    f"{side}: {setter}",
                    number(len(own)),
                    percent(own["minutes"].sum() / parts["minutes"].sum()),
                    money(weighted.mean(own["price_per_mwh"], own["minutes"])),
                    money(weighted.mean(premium[own.index], own["minutes"]), signed=True),
                ]
            )
    headings = ["", "Periods", "Share of time", "Mean price", "Less the exchange price"]
    return Table(f"What set the price ({money.unit})", headings, rows)


def _by_day(data: MarketData, set_by: pd.Series, parts: pd.DataFrame, setters: list[str]) -> Chart:
    """`setters` are in order, from the one that set the price most often."""
    shares = pd.DataFrame({f"Set by {name}": set_by == name for name in setters})
    daily = 100 * weighted.mean(shares, parts["minutes"], parts["settlement_date"])
    lead_count = int((daily.idxmax(axis=1) == daily.columns[0]).sum())
    return charts.series(
        f"The price was most often set by {setters[0]} on {lead_count} of {len(daily)} days",
        "The share of each day in which each part set the price.",
        daily.reindex(data.days).reset_index(),
        Panel("% of time", dict(zip(daily, style.OTHERS, strict=False)), is_clipped=False),
    )
