"""A chart of the Energy-Charts site, downloaded as a table, with a licence line and units."""

import re
import unicodedata

from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.reading.time_columns import TimeColumns
from pipelines.reading.times import read_times
from pipelines.reading.units import price_unit
from pipelines.sources.day_ahead import markets_of_zone, price_rows
from pipelines.sources.parsed import Parsed
from pipelines.sources.unsaid import given_market

_DATE, _AUCTION = "(date|datum).*", "dayaheadau[ck]tion.*"
# EXAA's auction and the volume-weighted means have more words than this.
_COUPLED_AUCTION = re.compile(r"day[\W_]*ahead[\W_]*au[ck]tion[\s_]*(?:\((.+)\))?", re.I)


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _DATE, _AUCTION)
    parsed = Parsed("Energy-Charts download", [])
    for table in tables:
        _read(table, document.options, markets, parsed)
    return parsed.unless_empty() if tables else None


def _read(table: Table, options: Options, markets: Markets, parsed: Parsed) -> None:
    table.take_units_row()
    zones, unused = {}, []
    for column in table.matching(_AUCTION):
        auction = _COUPLED_AUCTION.fullmatch(unicodedata.normalize("NFKC", table.headings[column]))
        if auction and not auction[1]:
            zones[column] = [given_market(options, markets, "it does not name its bidding zone")]
        elif auction and (codes := markets_of_zone(markets, auction[1])):
            zones[column] = codes
        else:
            unused.append(quoted(table.headings[column]))
    if unused:
        parsed.notes.append(f"its prices under {', '.join(unused)} are no market's, and not used")
    if not zones or not len(table):
        return
    time_zone = markets[next(iter(zones.values()))[0]].time_zone
    time = TimeColumns(table.require(_DATE, "the time"), stamp="start")
    start_utc = read_times(table, time, time_zone, options).start_utc
    for column, codes in zones.items():
        currency = price_unit(table, column)[0] or "EUR"
        parsed.rows.extend(price_rows(table, column, codes, start_utc, currency=currency))
