"""Nord Pool's retired yearly files of Elspot prices, with hours written as 00 - 01."""

import re

from pipelines.errors import MissingColumnError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.options import Options
from pipelines.reading.time_columns import time_columns
from pipelines.reading.times import read_times
from pipelines.sources.day_ahead import markets_of_zone, price_rows
from pipelines.sources.parsed import Parsed

# Other yearly files, of volumes or of regulating prices, have the same columns.
_TITLE = re.compile(r"(elspot|day-ahead) prices in ([a-z]{3})/mwh", re.IGNORECASE)
# Norway's zones go by the name of a city. Molde has the price of Trondheim.
_ZONES = {"oslo": "NO1", "krsand": "NO2", "trheim": "NO3", "troms": "NO4", "tromso": "NO4"}
_ZONES |= {"bergen": "NO5"}


def parse(document: Document, markets: Markets) -> Parsed | None:
    parsed = Parsed("Nord Pool yearly prices", [])
    for table in find_tables(document, "hours"):
        if not (title := _TITLE.search(table.preamble)) or not len(table):
            continue
        columns = time_columns(table, {})
        table.date_order = table.date_order or _published_order(table.peek(columns.date or 0)[0])
        start_utc = read_times(table, columns, "Europe/Oslo", Options(clock="local")).start_utc
        for column, heading in enumerate(table.headings):
            if codes := markets_of_zone(markets, _ZONES.get(table.names[column], heading or "-")):
                parsed.rows.extend(
                    price_rows(table, column, codes, start_utc, currency=title[2].upper())
                )
        if not parsed.rows:
            raise MissingColumnError("it has no column for the zone of any market")
    return parsed if parsed.rows else None


def _published_order(date: str) -> str | None:
    """Nord Pool wrote 31-12-2019. Anything else has been saved again."""
    return "day-first" if re.fullmatch(r"\d\d-\d\d-\d{4}", date) else None
