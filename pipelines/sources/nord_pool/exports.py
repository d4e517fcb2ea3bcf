"""Nord Pool's exports of day-ahead prices and of the balancing market, with a column per zone."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from analytics.support.wording import some_of
from pipelines.markets import Markets
from pipelines.reading import limits
from pipelines.reading.bounds import refuse_over
from pipelines.reading.clocks import minutes_between, to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table
from pipelines.sources.day_ahead import markets_of_zone, require_periods
from pipelines.sources.parsed import Parsed, Rows, exchange_price, rows_of, single_price

_CLOCKS = {"cet": "Europe/Oslo", "eet": "Europe/Helsinki", "utc": "UTC"}
_START, _END = (f"delivery{edge}({'|'.join(_CLOCKS)})" for edge in ("start", "end"))
_PRICE = re.compile(r"(\w+)\s+(imbalance|up|down)?\s*price\s*\(([a-z]{3})\)", re.IGNORECASE)
_NAMES = {"GER": "DE-LU"}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _START, _END, ".+price[a-z]{3}")
    parsed, others = Parsed("Nord Pool export", []), []
    for table in tables:
        period = _period(table)
        for (zone, currency), columns in _columns(table).items():
            codes = markets_of_zone(markets, _NAMES.get(zone, zone))
            if not codes:
                others.append(zone)
            for code in codes:
                own = period | {"market": code, "currency": currency}
                parsed.rows.extend(_zone(table, own, columns))
    if others:
        parsed.notes.append(f"no market takes its figures for {some_of(others)}")
    return parsed.unless_empty() if parsed.rows or others else None


def _period(table: Table) -> dict[str, Any]:
    column = table.require(_START, "the start")
    starts = table.moments(column, is_day_first=True)
    ends = table.moments(table.require(_END, "the end"), is_day_first=True)
    zone = _CLOCKS[table.names[column][-3:]]
    start_utc = to_utc(starts, zone)
    table.flag_skipped(np.isnat(start_utc), column)
    require_periods(minutes := minutes_between(starts, ends, zone))
    return {"start_utc": start_utc, "minutes": minutes}


def _columns(table: Table) -> dict[tuple[str, str], dict[str, int]]:
    """For each zone and currency, the column of each kind of price."""
    found: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for column, heading in enumerate(table.headings):
        if match := _PRICE.fullmatch(heading):
            found[match[1].upper(), match[3].upper()][(match[2] or "day_ahead").lower()] = column
    refuse_over(len(found), limits.AREAS, "areas")
    return found


def _zone(table: Table, period: dict[str, Any], columns: dict[str, int]) -> list[Rows]:
    """A bad cell costs its own figure the row, and no other."""
    found = []
    if "day_ahead" in columns:
        own = table.apart()
        price = exchange_price(own.numbers(columns["day_ahead"]))
        found.append(rows_of("reference_versions", own, period, price))
    if "imbalance" in columns:
        own = table.apart()
        prices = single_price(own.numbers(columns["imbalance"]))
        found.append(rows_of("imbalance_versions", own, period, prices))
    if {"up", "down"} <= columns.keys() and period["market"].startswith(("SE", "NO", "FI")):
        own = table.apart()
        parts = {f"{way}_per_mwh": own.numbers(columns[way]) for way in ("up", "down")}
        found.append(rows_of("nordic_part_versions", own, period, parts))
    return found
