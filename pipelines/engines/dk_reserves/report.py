"""What a Danish report says about which reserve set the price."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.support.wording import listed
from pipelines.engines.dk_reserves.explanation import SETTERS
from pipelines.warehouse.sql import frame
from reports import weighted
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.market.data import EngineNotes, MarketData
from reports.model import Block, Chart, Table, Text
from reports.words.numbers import number, percent

_PARTS = """
    FROM dk_parts
    WHERE market = ? AND settlement_date BETWEEN ? AND ? AND set_by IS NOT NULL ORDER BY start_utc
"""
_REASONS = {
    "no_direction": "the dominating direction is not published",
    "part_missing": "a reserve's price is not published",
    "afrr_at_zero": "agrees if aFRR was activated at a price of zero, which looks like none at all",
}
_TERMS = {
    "mFRR": (
        "mfrr",
        "Manual frequency restoration reserve: balancing energy that the operator orders for a"
        " coming period. It is paid the price of the dearest bid used.",
    ),
    "aFRR": (
        "afrr",
        "Automatic frequency restoration reserve: balancing energy that follows the imbalance from"
        " second to second. Its price here is a mean over the period.",
    ),
    "Dominating direction": (
        "dominating direction",
        "Whether Energinet, on balance, had to add energy (upward) or take it off (downward).",
    ),
    "Spot price": ("spot price", "Denmark's name for the day-ahead exchange price."),
}
_COLOURS = {"mFRR": style.OTHERS[0], "aFRR": style.OTHERS[1]}


def notes(db: DuckDBPyConnection, data: MarketData) -> EngineNotes:
    parts = frame(db, _PARTS, data.code, data.window.first_day, data.window.last_day)
    has_afrr = bool(parts["afrr_up_price_per_mwh"].count())
    reserves = "the dearer of two reserves, mFRR and aFRR," if has_afrr else "the reserve mFRR"
    return EngineNotes(
        missing_inputs="Energinet's reserve prices, or the spot price, are not loaded",
        rule=f"The price is that of {reserves} in the dominating direction, or the spot price if"
        " there is no such direction.",
        caveat="The direction of an hourly period is not published, so we infer it from the prices."
        * bool((parts["minutes"] == 60).any()),
        methods={"mfrr_only": "mFRR alone"} if has_afrr else {},
        reasons=_REASONS,
        terms=_TERMS,
        workings=list(_workings(data, parts, has_afrr)) if len(parts) else [],
    )


def _workings(data: MarketData, parts: pd.DataFrame, has_afrr: bool) -> Iterator[Block]:
    shares = parts.groupby("set_by")["minutes"].sum() / parts["minutes"].sum()
    setters = (
        f"{SETTERS[str(name)]} for {percent(share)}"
        for name, share in shares.sort_values(ascending=False, kind="stable").items()
    )
    yield Text(
        f"The price was set by {listed(setters)} of the time.{_what_afrr_added(data, parts)}"
    )
    yield _by_setter(data, parts)
    if has_afrr and data.window.kind != "day":
        yield _by_day(data, parts)


def _what_afrr_added(data: MarketData, parts: pd.DataFrame) -> str:
    own = parts[parts["set_by"] == "afrr"]
    if own.empty:
        return ""
    gap = (own["price_per_mwh"] - own["mfrr_only_price_per_mwh"]).abs()
    imbalance_mwh = own["start_utc"].map(
        data.periods.set_index("start_utc")["system_imbalance_mwh"]
    )
    return (
        f" Where aFRR set it, the price was on average {data.money.with_unit(gap.mean())} further"
        " from the spot price than mFRR alone would have made it. On the system's net imbalance"
        f" that added {data.money.total((gap * imbalance_mwh.abs()).sum())}."
    )


def _by_setter(data: MarketData, parts: pd.DataFrame) -> Table:
    words, money = {1: "Upward", -1: "Downward", 0: "No direction"}, data.money
    rows = [
        [
            f"{words[direction]}: {SETTERS[name]}",
            number(len(own)),
            percent(own["minutes"].sum() / parts["minutes"].sum()),
            money(weighted.mean(own["price_per_mwh"], own["minutes"])),
            money(
                weighted.mean(own["price_per_mwh"] - own["spot_price_per_mwh"], own["minutes"]),
                signed=True,
            ),
        ]
        for direction in words
        for name in SETTERS
        if len(own := parts[(parts["direction"] == direction) & (parts["set_by"] == name)])
    ]
    return Table(
        f"What set the price ({money.unit})",
        ["", "Periods", "Share of time", "Mean price", "Less the spot price"],
        rows,
        "The mFRR price is a marginal one, and the aFRR price a mean. A tie counts for mFRR."
        * bool(parts["afrr_up_price_per_mwh"].count()),
    )


def _by_day(data: MarketData, parts: pd.DataFrame) -> Chart:
    is_setter = pd.DataFrame({SETTERS[name]: parts["set_by"] == name for name in ("mfrr", "afrr")})
    daily = 100 * is_setter.groupby(parts["settlement_date"]).mean()
    lead_count = int((daily["aFRR"] > daily["mFRR"]).sum())
    return charts.series(
        f"aFRR set the price more often than mFRR on {lead_count or 'none'} of {len(daily)} days",
        "The share of each day's periods in which each reserve set the price.",
        daily.reindex(data.days).reset_index(),
        Panel("% of periods", _COLOURS, is_clipped=False),
    )
