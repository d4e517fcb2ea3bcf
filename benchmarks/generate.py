"""Simulated warehouses and documents of a realistic size."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.demo.series import clock, exchange_prices, wandering
from pipelines.demo.stacks import simulate_actions
from pipelines.local_time import month_end, months
from pipelines.warehouse import store
from pipelines.warehouse.sql import insert
from pipelines.workspace import Workspace

ACTIONS_PER_PERIOD = 300
LAST_YEAR = 2025
_OTHER_MARKET_COUNT = 30
_PUBLISHED = {"published_utc": datetime(2026, 1, 1), "document_id": 0}
VERSION = {"source": "elexon", "run": "initial", "precedence": 0, "document_id": 0}
VERSION |= dict.fromkeys(("first_published_utc", "last_published_utc"), datetime(2026, 1, 1))


def other_markets(workspace: Workspace) -> list[str]:
    markets = workspace.settings.markets.items()
    return [code for code, market in markets if market.period_minutes == 15][:_OTHER_MARKET_COUNT]


def periods(
    workspace: Workspace, code: str, first: date, last: date, random: np.random.Generator
) -> pd.DataFrame:
    market = workspace.settings.markets[code]
    local = clock(first, last, market.time_zone, market.period_minutes)
    reference, lean = exchange_prices(random, local, 60), wandering(random, len(local), 0.9)
    price = (reference * (1 + 0.4 * np.sign(lean)) + random.normal(0, 8, len(local))).round(2)
    rows = pd.DataFrame(
        {
            "market": code,
            "start_utc": local.tz_convert(None),
            "settlement_date": local.tz_localize(None).normalize(),
        }
    )
    return rows.assign(
        settlement_period=rows.groupby("settlement_date").cumcount() + 1,
        minutes=market.period_minutes,
        currency=market.currency,
        short_price_per_mwh=price,
        long_price_per_mwh=price,
        system_imbalance_mwh=(250 * lean).round(3),
        price_per_mwh=reference,
        provider="SIMULATED",
    )


def fill(
    home: Path, year_count: int, *, with_others: bool = False, with_stacks: bool = True
) -> Workspace:
    """A warehouse with versions and stacks, but nothing derived from them yet."""
    workspace, random = Workspace.at(home), np.random.default_rng(7)
    workspace.create()
    first, last = date(LAST_YEAR - year_count + 1, 1, 1), date(LAST_YEAR, 12, 31)
    with store.draft(workspace.warehouse) as db:
        for code in ["GB", *(other_markets(workspace) if with_others else [])]:
            rows = periods(workspace, code, first, last, random)
            for table in ("imbalance_versions", "reference_versions"):
                insert(db, table, rows.assign(**VERSION))
            if code == "GB" and with_stacks:
                for month in months(first, last):
                    _add_stacks(
                        db,
                        rows[rows["settlement_date"].between(str(month), str(month_end(month)))],
                        random,
                    )
    return workspace


def _add_stacks(db: DuckDBPyConnection, rows: pd.DataFrame, random: np.random.Generator) -> None:
    lean = rows["system_imbalance_mwh"].to_numpy() / 250
    actions = simulate_actions(random, rows["price_per_mwh"].to_numpy(), lean, ACTIONS_PER_PERIOD)
    keys = rows[["market", "start_utc", "settlement_date", "settlement_period"]].iloc[
        actions["period"]
    ]
    stack = actions.join(keys.reset_index(drop=True)).assign(
        unit_id="SIM-UNIT-" + actions["unit"].astype(str),
        acceptance_id=pd.Series(actions.index, dtype="Int64").mask(actions["is_adjustment"]),
        # Stand-ins for Elexon's step columns, so that they are read and take up room.
        published_dmat_volume_mwh=actions["volume_mwh"],
        published_arbitrage_volume_mwh=actions["volume_mwh"],
        published_niv_volume_mwh=actions["volume_mwh"].where(actions["unit"] % 3 == 0, 0),
        published_par_volume_mwh=0.0,
        **_PUBLISHED,
    )
    insert(db, "stack_actions", stack.sort_values(["start_utc", "side", "sequence_number"]))


def imbalance_price_xml(year: int) -> str:
    """A year of quarter-hours in A85 form, with a series for each category."""
    random = np.random.default_rng(7)
    count = len(clock(date(year, 1, 1), date(year, 12, 31), "UTC", 15))
    interval = f"<start>{year}-01-01T00:00Z</start><end>{year + 1}-01-01T00:00Z</end>"
    series = ""
    for category in ("A04", "A05"):
        points = "".join(
            f"<Point><position>{position}</position>"
            f"<imbalance_Price.amount>{price:.2f}</imbalance_Price.amount>"
            f"<imbalance_Price.category>{category}</imbalance_Price.category></Point>\n"
            for position, price in enumerate(random.normal(80, 40, count), 1)
        )
        series += (
            "<TimeSeries><currency_Unit.name>EUR</currency_Unit.name><curveType>A01</curveType>"
            f"<Period><timeInterval>{interval}</timeInterval><resolution>PT15M</resolution>"
            f"{points}</Period></TimeSeries>"
        )
    return (
        '<Balancing_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-6:balancingdocument:4:4">'
        "<type>A85</type><area_Domain.mRID>10YAT-APG------L</area_Domain.mRID>"
        f"{series}</Balancing_MarketDocument>"
    )
