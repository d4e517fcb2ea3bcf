"""What the operator accepted, from whom, and what became of it in the price calculation."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.support.windows import long_date
from analytics.support.wording import counted
from pipelines.warehouse.sql import frame
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.market.data import MarketData
from reports.market.pricing_rule import ROW_COUNT
from reports.model import Block, Chart, Table, Text, missing
from reports.words.numbers import is_known, number, percent

_FUELS = {"CCGT": "Gas, combined cycle", "OCGT": "Gas, open cycle", "GAS": "Gas, other"}
_FUELS |= {"PS": "Pumped storage", "NPSHYD": "Hydro"}
_SCARCITY = """
    SELECT max(scarcity_price_per_mwh),
        count(DISTINCT start_utc) FILTER (is_stor AND side = 'offer'
            AND scarcity_price_per_mwh > price_per_mwh)
    FROM stack_actions WHERE market = ? AND settlement_date BETWEEN ? AND ?
"""
_MARKET_PRICE_USED = """
    SELECT count(DISTINCT start_utc) FROM imbalance_versions
    WHERE market = ? AND settlement_date BETWEEN ? AND ? AND market_price_per_mwh IS NOT NULL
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


def workings(db: DuckDBPyConnection, data: MarketData, stacked: pd.DataFrame) -> Iterator[Block]:
    in_window = [data.code, data.window.first_day, data.window.last_day]
    sentences = list(_defaults(db, data, stacked)) if len(stacked) else []
    ((used_count,),) = db.execute(_MARKET_PRICE_USED, in_window).fetchall()
    if used_count and len(stacked) < len(data.periods):
        sentences.append(
            "Elexon's price records show the exchange price standing in for flagged actions in"
            f" {counted(used_count, 'period')} of the {data.window.kind}."
        )
    if sentences:
        yield Text(" ".join(sentences))
    if len(stacked):
        yield _tagging(data, stacked)
        yield from _flagged_by_day(data, stacked)
        yield _by_fuel(db, data)
        yield from _setters(data, stacked, unit_names(db))


def _fuel_name(code: str) -> str:
    return "Interconnector" if code.startswith("INT") else _FUELS.get(code, code.capitalize())


def unit_names(db: DuckDBPyConnection) -> pd.Series:
    """By id, such as "Shoreham Power Station (E_SHOS-1; gas, combined cycle)"."""

    def named(unit_id: str, name: str | None, fuel: str | None) -> str:
        is_named = name and name != unit_id
        details = [*([unit_id] if is_named else []), *([_fuel_name(fuel).lower()] if fuel else [])]
        return f"{name or unit_id}" + (f" ({'; '.join(details)})" if details else "")

    listed = db.execute("SELECT unit_id, name, fuel FROM units").fetchall()
    return pd.Series({row[0]: named(*row) for row in listed}, dtype=object)


def _defaults(db: DuckDBPyConnection, data: MarketData, stacked: pd.DataFrame) -> Iterator[str]:
    """How often something other than an action's own price applied."""
    replaced_count = int((stacked["repriced_mwh"] > 0).sum())
    has_no_setter = stacked["setting_unit_id"].isna() & ~stacked["is_set_by_adjustment"].astype(
        bool
    )
    is_borrowed = stacked["replacement_price_per_mwh"] == stacked["market_price_per_mwh"]
    market_count = int((has_no_setter | is_borrowed).sum())
    yield (
        f"Of the {counted(len(stacked), 'period')} with a stack, flagged actions took the"
        f" replacement price in {replaced_count or 'none'}. The exchange price applied, for want of"
        f" a priced action, in {market_count or 'none'}."
    )
    in_window = [data.code, data.window.first_day, data.window.last_day]
    ((highest, raised_count),) = db.execute(_SCARCITY, in_window).fetchall()
    if is_known(highest):
        effect = f"raised an action's price in {counted(raised_count, 'period')}"
        yield (
            "Reserve is priced at no less than a scarcity price, which rises as the margin of"
            f" supply shrinks. It was at most {data.money.with_unit(highest)} in these periods, and"
            f" {effect if raised_count else 'raised no price'}."
        )


def _flagged_by_day(data: MarketData, stacked: pd.DataFrame) -> Iterator[Chart]:
    volumes = {"Flagged": stacked["flagged_mwh"], "Of which repriced": stacked["repriced_mwh"]}
    daily = pd.DataFrame(volumes).groupby(stacked["settlement_date"]).sum()
    if len(daily) > 1:
        flagged = daily["Flagged"]
        yield charts.series(
            f"Most volume was flagged on {long_date(flagged.idxmax())}: {number(flagged.max())}"
            " MWh",
            "Accepted offers and bids that were flagged, on the days with stacks.",
            daily.reindex(data.days).reset_index(),
            Panel(
                "MWh",
                dict(zip(daily, (style.PALE, style.INK), strict=True)),
                is_bars=True,
                is_clipped=False,
            ),
        )


def _by_fuel(db: DuckDBPyConnection, data: MarketData) -> Block:
    volumes = frame(db, _BY_FUEL, data.code, data.window.first_day, data.window.last_day)
    if volumes["kind"].isin(["Adjustment actions", "Unknown"]).all():
        return missing(
            "No unit's fuel is known.", "Elexon's list of units comes with: imbalance run."
        )
    by_name = volumes.groupby(volumes.pop("kind").map(_fuel_name), sort=False).sum()
    return Table(
        "Accepted volume by fuel",
        ["Fuel", "Offers (MWh)", "Bids (MWh)"],
        [[kind, number(offers, 1), number(bids, 1)] for kind, (offers, bids) in by_name.iterrows()],
        "Fuels are as Elexon last listed them.",
    )


def _tagging(data: MarketData, stacked: pd.DataFrame) -> Table:
    accepted_mwh = stacked["offer_mwh"].sum() + stacked["bid_mwh"].sum()
    volumes = {
        "Accepted offers": "offer_mwh",
        "Accepted bids": "bid_mwh",
        "Flagged": "flagged_mwh",
        "Given the replacement price": "repriced_mwh",
        "Dropped as too small": "de_minimis_mwh",
        "Cancelled, where an offer was cheaper than a bid": "arbitrage_mwh",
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


def _setters(data: MarketData, stacked: pd.DataFrame, names: pd.Series) -> Iterator[Table]:
    unit = stacked["setting_unit_id"].mask(
        stacked["is_set_by_adjustment"].astype(bool), "Adjustment actions"
    )
    units = stacked.groupby(unit).agg(
        periods=("is_short", "size"),
        short=("is_short", "sum"),
        price=("main_price_per_mwh", "mean"),
    )
    rows = [
        [
            str(names.get(row.Index, row.Index)),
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
                "Periods",
                "With a short system",
                f"Mean price ({data.money.unit})",
            ],
            rows,
            note,
        )
