"""Terna's daily and monthly tables of prices, with a row for each macrozone and period."""

import numpy as np

from analytics.support.wording import some_of
from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.lengths import minutes_from_times
from pipelines.reading.tables import Table, rows_of_each
from pipelines.sources.day_ahead import require_periods
from pipelines.sources.parsed import Parsed, Rows, rows_of, single_price

_TIME, _ZONE = "data(di)?riferimento|referencedate", "macrozon[ae]"
_PRICE = "(prezzodisbilanciamento|(im|un)balanceprice)((eur)?mwh)?"
_MARKETS = {"NORD": "IT-NORTH", "NORTH": "IT-NORTH", "SUD": "IT-SOUTH", "SOUTH": "IT-SOUTH"}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, _ZONE, _PRICE)
    parsed = Parsed("Terna imbalance prices", [])
    for table in tables:
        zones = np.array([z.upper() for z in table.texts(table.require(_ZONE, "the macrozone"))])
        for zone in rows_of_each(zones):
            if code := _MARKETS.get(zone):
                parsed.rows.append(_zone(table.where(zones == zone), code, markets))
        if others := [zone or "no zone" for zone in set(zones) if zone not in _MARKETS]:
            parsed.notes.append(f"its figures for {some_of(sorted(others))} are not used")
    return parsed.unless_empty() if tables else None


def _zone(table: Table, code: str, markets: Markets) -> Rows:
    column = table.require(_TIME, "the time")
    start_utc = to_utc(table.moments(column, is_day_first=True), markets[code].time_zone)
    table.flag_skipped(np.isnat(start_utc), column)
    require_periods(minutes := minutes_from_times(start_utc))
    table.flag(np.isnan(minutes), "one row alone does not show how long its period is")
    period = {"market": code, "currency": "EUR", "start_utc": start_utc, "minutes": minutes}
    price = table.numbers(table.require(_PRICE, "the price"))
    return rows_of("imbalance_versions", table, period, single_price(price))
