"""What a Belgian report says about alpha, and what it added."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.pricing import be, reconcile
from analytics.support.wording import counted
from pipelines.engines.be_alpha.explanation import WITH_PREVIOUS
from pipelines.warehouse.sql import frame
from reports.drawing import charts
from reports.market.data import EngineNotes, MarketData
from reports.model import Block, Table, Text
from reports.words.numbers import number, percent

_PARTS = f"""
    FROM {WITH_PREVIOUS} WHERE market = ? AND settlement_date BETWEEN ? AND ?
        AND alpha_per_mwh + marginal_price_per_mwh IS NOT NULL
    ORDER BY start_utc
"""
_TERMS = {
    "Alpha": (
        r"\balpha\b",
        "Belgium's surcharge on a large and lasting system imbalance. It raises the price when the"
        " system is short, and lowers it when the system is long.",
    )
}


def notes(db: DuckDBPyConnection, data: MarketData) -> EngineNotes:
    parts = frame(db, _PARTS, data.code, data.window.first_day, data.window.last_day)
    parts["imbalance_mwh"] = parts["imbalance_mw"] * parts["minutes"] / 60
    parts["added"] = parts["alpha_per_mwh"] * parts["imbalance_mwh"].abs()
    return EngineNotes(
        missing_inputs="Elia's marginal prices and alpha are not loaded",
        rule="The price is that of the dearest action on the system's side, with a surcharge called"
        " alpha when the imbalance is large.",
        caveat="Elia gives no mean price of its actions here, so there is no average to compare.",
        methods={"marginal": "Without alpha"},
        reasons={"part_missing": "a marginal price or alpha is not published"},
        terms=_TERMS,
        workings=list(_workings(data, parts)) if len(parts) else [],
    )


def _workings(data: MarketData, parts: pd.DataFrame) -> Iterator[Block]:
    applied = parts[parts["alpha_per_mwh"] > 0]
    if applied.empty:
        yield Text("Alpha was zero in every period, so the marginal price was the whole price.")
        return
    yield Text(f"{_what_it_added(data, parts, applied)} {_check(parts)}")
    yield _by_side(data, parts)
    if data.window.kind != "day":
        points = parts[["imbalance_mwh", "alpha_per_mwh"]]
        largest = parts["imbalance_mwh"].abs() >= parts["imbalance_mwh"].abs().quantile(0.9)
        share = parts["added"][largest].sum() / parts["added"].sum()
        yield charts.scatter(
            f"The largest tenth of imbalances bore {percent(share)} of alpha's cost",
            "Each period's alpha against the system's imbalance.",
            points.set_axis(["System imbalance (MWh, + is short)", data.money.unit], axis=1),
            is_clipped=False,
        )


def _what_it_added(data: MarketData, parts: pd.DataFrame, applied: pd.DataFrame) -> str:
    added, cost = parts["added"].sum(), data.metrics["net_imbalance_cost"]
    text = (
        f"Alpha applied in {percent(len(applied) / len(parts))} of the periods, and averaged"
        f" {data.money.with_unit(applied['alpha_per_mwh'].mean())} in those. On the system's net"
        f" imbalance it added {data.money.total(added)}"
    )
    # The share is fair only if the cost covers the same periods.
    is_comparable = len(parts) == len(data.periods) == data.metrics["compared_period_count"]
    if is_comparable and cost > 0:
        text += f", which is {percent(added / cost)} of the net imbalance cost"
    return f"{text}."


def _check(parts: pd.DataFrame) -> str:
    names = ("imbalance_mw", "previous_mw", "marginal_price_per_mwh")
    ours = be.alpha(*(parts[name].to_numpy(float) for name in names))
    agrees = reconcile.is_within(ours, parts["alpha_per_mwh"].to_numpy(), reconcile.CENT_PER_MWH)
    return (
        f"We use Elia's own alpha. Its formula of 2023 gives the same in {number(agrees.sum())} of"
        f" {counted(int((~np.isnan(ours)).sum()), 'period')}."
    )


def _by_side(data: MarketData, parts: pd.DataFrame) -> Table:
    money = data.money
    rows = [
        [
            side,
            number(len(own)),
            percent((own["alpha_per_mwh"] > 0).mean()),
            money(own["marginal_price_per_mwh"].mean()),
            money(own["alpha_per_mwh"].mean()),
            money(own["alpha_per_mwh"].max()),
            money.total(own["added"].sum()),
        ]
        for side, own in (
            ("System short", parts[parts["imbalance_mw"] > 0]),
            ("System long", parts[parts["imbalance_mw"] <= 0]),
        )
        if len(own)
    ]
    return Table(
        f"What alpha added (prices in {money.unit})",
        ["", "Periods", "With alpha", "Marginal price", "Mean alpha", "Largest", "Cost added"],
        rows,
        "Means are over all the periods of that side. The cost is alpha times the size of the"
        " system's imbalance.",
    )
