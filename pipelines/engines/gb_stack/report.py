"""What a GB report says about its stacks."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.engines.engine import AS_RULED
from pipelines.engines.gb_stack.pricing import read_recomputed
from pipelines.engines.gb_stack.report_actions import unit_names, workings
from pipelines.engines.gb_stack.report_generators import generators
from pipelines.local_time import months
from pipelines.warehouse.months import choose_months
from pipelines.warehouse.sql import frame
from reports.drawing import special_charts
from reports.market.data import EngineNotes, MarketData, period_name
from reports.market.pricing_rule import extremeness
from reports.model import Block
from reports.words.numbers import is_known, number

_ACTIONS = """
    FROM stack_actions JOIN stack_steps USING (market, start_utc, side, sequence_number)
    WHERE market = ? AND start_utc = ? ORDER BY side, sequence_number
"""


def notes(db: DuckDBPyConnection, data: MarketData) -> EngineNotes:
    window = data.window
    choose_months(db, [(data.code, month) for month in months(window.first_day, window.last_day)])
    totals = read_recomputed(db).set_index("start_utc")
    stacked = data.periods.join(
        totals[totals.columns.difference(data.periods.columns)], on="start_utc", how="inner"
    )
    return EngineNotes(
        missing_inputs="the operator's accepted actions (the stacks) are not loaded",
        caveat="Each rule changes only how many of the dearest MWh are averaged (PAR), and keeps"
        " the scheme of its date.",
        methods={"par_500": "PAR 500", "par_50": "PAR 50"},
        workings=list(workings(db, data, stacked)) if window.kind != "day" else [],
        example=list(_most_extreme_stack(db, data, stacked)),
        annex=list(generators(data, stacked)) if window.kind != "day" else [],
    )


def _most_extreme_stack(
    db: DuckDBPyConnection, data: MarketData, stacked: pd.DataFrame
) -> Iterator[Block]:
    is_priced = stacked["marginal_price_per_mwh"].notna()
    distance = extremeness(data.periods)[stacked.index[is_priced]].dropna()
    # The story of the window is its greatest event, so that is the stack to show, if it is loaded.
    events = data.events.sort_values("net_imbalance_cost", ascending=False, kind="stable")
    which = "The most extreme period that has a stack."
    for day in events["settlement_date"]:
        if len(own := distance[stacked["settlement_date"][distance.index] == day]):
            distance, which = own, "The most extreme period of a day that stood out."
            break
    else:
        if len(events):
            which += " No stack is loaded for the days that stood out."
    if distance.empty:
        return
    start = stacked["start_utc"][distance.idxmax()]
    stack = frame(db, _ACTIONS, data.code, start.to_pydatetime())
    period = data.recomputed[
        (data.recomputed["start_utc"] == start) & data.recomputed["method"].isin(AS_RULED)
    ].iloc[0]
    is_short, price = period["system_imbalance_mwh"] > 0, period["main_price_per_mwh"]
    names = unit_names(db)
    actions = stack[stack["side"] == ("offer" if is_short else "bid")]
    if actions["price_per_mwh"][actions["volume_mwh"] != 0].count():
        yield special_charts.stack(
            f"On {period_name(period)}, a system {number(abs(period['system_imbalance_mwh']))} MWh "
            f"{'short' if is_short else 'long'} gave a price of {data.money.with_unit(price)}",
            f"{which}{_setter(stacked.loc[distance.idxmax()], names)} Flagged actions that were"
            " repriced stand at the replacement price.",
            actions.assign(unit_id=[names.get(unit, unit) for unit in actions["unit_id"]]),
            price,
            is_short,
            data.money.unit,
        )


def _setter(period: pd.Series, names: pd.Series) -> str:
    if not is_known(unit := period["setting_unit_id"]):
        return ""
    who = "an adjustment action" if period["is_set_by_adjustment"] else names.get(unit, unit)
    return f" The price was set by {who}."
