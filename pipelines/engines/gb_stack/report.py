"""What a GB report says about its stacks."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.economics.generator import REGIMES
from analytics.generators import generator_metrics
from pipelines.engines.engine import AS_RULED
from pipelines.engines.gb_stack.pricing import read_recomputed
from pipelines.local_time import months
from pipelines.warehouse.months import choose_months
from pipelines.warehouse.sql import frame
from reports import special_charts
from reports.market.consequences import REGIME_HEADINGS
from reports.market.data import EngineNotes, MarketData, period_name
from reports.market.pricing_rule import ROW_COUNT, extremeness
from reports.model import Block, Table, missing
from reports.words import number, percent, sentence

_ACTIONS = """
    FROM stack_actions JOIN stack_steps USING (market, start_utc, side, sequence_number)
    WHERE market = ? AND start_utc = ? ORDER BY side, sequence_number
"""
_BY_FUEL = """
    SELECT
        if(acceptance_id IS NULL, 'Adjustment actions', coalesce(fuel, 'Unknown')) AS kind,
        coalesce(sum(volume_mwh) FILTER (side = 'offer'), 0) AS offer_mwh,
        coalesce(-sum(volume_mwh) FILTER (side = 'bid'), 0) AS bid_mwh
    FROM stack_actions
    SEMI JOIN stack_summaries USING (market, start_utc)
    LEFT JOIN units USING (unit_id)
    WHERE market = ? AND settlement_date BETWEEN ? AND ?
    GROUP BY ALL ORDER BY round(offer_mwh + bid_mwh, 3) DESC, kind
"""


def notes(db: DuckDBPyConnection, data: MarketData) -> EngineNotes:
    window = data.window
    choose_months(db, [(data.code, month) for month in months(window.first_day, window.last_day)])
    totals = read_recomputed(db).set_index("start_utc")
    stacked = data.periods.join(
        totals[totals.columns.difference(data.periods.columns)], on="start_utc", how="inner"
    )
    has_workings = len(stacked) and window.kind != "day"
    return EngineNotes(
        missing_inputs="its stack is not loaded",
        caveat="Each changes only PAR, and keeps the scheme of its date.",
        methods={"par_500": "PAR 500", "par_50": "PAR 50"},
        workings=list(_workings(db, data, stacked)) if has_workings else [],
        example=list(_most_extreme_stack(db, data, stacked)),
        consequences=list(_generators(data, stacked)),
    )


def _workings(db: DuckDBPyConnection, data: MarketData, stacked: pd.DataFrame) -> Iterator[Block]:
    yield _tagging(data, stacked)
    yield _by_fuel(db, data)
    yield from _setters(data, stacked, frame(db, "FROM units").set_index("unit_id"))


def _by_fuel(db: DuckDBPyConnection, data: MarketData) -> Block:
    volumes = frame(db, _BY_FUEL, data.code, data.window.first_day, data.window.last_day)
    if volumes["kind"].isin(["Adjustment actions", "Unknown"]).all():
        return missing(
            "No unit's fuel is known.", "Elexon's list of units comes with: imbalance run."
        )
    return Table(
        "Accepted volume by fuel",
        ["Fuel", "Offers (MWh)", "Bids (MWh)"],
        [[kind, number(offers, 1), number(bids, 1)] for kind, offers, bids in volumes.to_numpy()],
        "Fuels are Elexon's, as last listed. CCGT and OCGT are gas turbines, PS is pumped storage"
        " and NPSHYD other hydro. Adjustment actions are trades outside the balancing mechanism.",
    )


def _tagging(data: MarketData, stacked: pd.DataFrame) -> Table:
    accepted_mwh = stacked["offer_mwh"].sum() + stacked["bid_mwh"].sum()
    volumes = {
        "Accepted offers": "offer_mwh",
        "Accepted bids": "bid_mwh",
        "Flagged (SO or CADL)": "flagged_mwh",
        "Repriced": "repriced_mwh",
        "Dropped as de minimis": "de_minimis_mwh",
        "Cancelled as arbitrage": "arbitrage_mwh",
    }
    rows = [
        [
            label,
            number(stacked[name].sum(), 1),
            percent(stacked[name].sum() / (accepted_mwh or 1)),
            number((stacked[name] > 1e-6).sum()),
        ]
        for label, name in volumes.items()
    ]
    return Table(
        "What became of the accepted volume",
        ["", "MWh", "Share", "Periods"],
        rows,
        f"From the stacks of {data.scope(stacked['start_utc'])}.",
    )


def _setters(data: MarketData, stacked: pd.DataFrame, listed: pd.DataFrame) -> Iterator[Table]:
    unit = stacked["setting_unit_id"].mask(
        stacked["is_set_by_adjustment"].astype(bool), "Adjustment actions"
    )
    units = stacked.groupby(unit).agg(
        periods=("is_short", "size"),
        short=("is_short", "sum"),
        price=("main_price_per_mwh", "mean"),
    )
    known = listed[["name", "fuel"]].reindex(units.index).fillna("")
    known["name"] = known["name"].mask(known["name"] == known.index, "")
    rows = [
        [
            str(row.Index),
            ", ".join(filter(None, known.loc[row.Index])),
            number(row.periods),
            number(row.short),
            data.money(row.price),
        ]
        for row in (
            units.sort_values("periods", ascending=False, kind="stable")
            .head(ROW_COUNT)
            .itertuples()
        )
    ]
    if rows:
        note = (
            f"The unit with most volume in the price, in {data.scope(stacked['start_utc'])}."
            " Setting the price is no sign of fault."
        )
        yield Table(
            "Units that set the price most often",
            [
                "Unit",
                "Name and fuel",
                "Periods",
                "Of which short",
                f"Mean price ({data.money.unit})",
            ],
            rows,
            note,
            (0, 1),
        )


def _most_extreme_stack(
    db: DuckDBPyConnection, data: MarketData, stacked: pd.DataFrame
) -> Iterator[Block]:
    is_priced = stacked["marginal_price_per_mwh"].notna()
    distance = extremeness(data.periods)[stacked.index[is_priced]].dropna()
    if distance.empty:
        return
    start = stacked["start_utc"][distance.idxmax()]
    stack = frame(db, _ACTIONS, data.code, start.to_pydatetime())
    period = data.recomputed[
        (data.recomputed["start_utc"] == start) & data.recomputed["method"].isin(AS_RULED)
    ].iloc[0]
    is_short, price = period["system_imbalance_mwh"] > 0, period["main_price_per_mwh"]
    actions = stack[stack["side"] == ("offer" if is_short else "bid")]
    if actions["price_per_mwh"][actions["volume_mwh"] != 0].count():
        yield special_charts.stack(
            f"On {period_name(period)}, a system {number(abs(period['system_imbalance_mwh']))} MWh "
            f"{'short' if is_short else 'long'} gave a price of {data.money.with_unit(price)}",
            "The most extreme period that has a stack. Repriced actions stand at the replacement"
            " price.",
            actions,
            price,
            is_short,
            data.money.unit,
        )


def _generators(data: MarketData, stacked: pd.DataFrame) -> Iterator[Block]:
    money = data.money
    if stacked.empty:
        return
    g = generator_metrics(stacked, data.now.assumptions)
    if "reason" in g:
        yield missing(sentence(f"the generator model {g['reason']}"))
        return
    basis = (
        f"From the stacks of {data.scope(stacked['start_utc'])}. Stacks hold only accepted "
        "actions, so the chance of acceptance, and with it the value of offering, is overstated."
    )
    yield Table(
        f"A marginal generator's floor prices ({money.unit})",
        ["", *REGIME_HEADINGS],
        [
            [
                "Least price worth selling ahead at",
                *(money(g[f"bottom_stop_{regime}_per_mwh"]) for regime in REGIMES),
            ],
            [
                "Least offer that beats spilling",
                *(money(g[f"least_offer_{regime}_per_mwh"]) for regime in REGIMES),
            ],
        ],
        f"{basis} Assumes fuel at the mean long-system price ({money(g['fuel_cost_per_mwh'])}), an"
        f" offer at {money(g['offer_price_per_mwh'])} accepted {percent(g['offer_probability'])} of"
        f" the time and a bid at {money(g['bid_price_per_mwh'])} accepted"
        f" {percent(g['bid_probability'])}. With a {data.now.assumptions.trip_probability * 100:g}%"
        " risk of a trip, at the published prices, the floor is"
        f" {money(g['bottom_stop_per_mwh'])}.",
    )
    if "spill_revenue_per_mwh" in g:
        rows = [
            ["Spilling, or contracting at the same value", money(g["spill_revenue_per_mwh"])],
            ["Offering, if the operator buys only when short", money(g["offer_revenue_per_mwh"])],
            [
                "Offering, if it buys and sells in the same period",
                money(g["offer_revenue_both_ways_per_mwh"]),
            ],
        ]
        note = (
            f"{basis} Assumes one average price, a normal imbalance and offers that rise in a"
            " straight line with it."
        )
        yield Table(
            f"Spilling against offering: expected revenue ({money.unit})",
            ["", "Revenue"],
            rows,
            note,
        )
