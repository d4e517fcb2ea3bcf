"""A CSV file or workbook with market, start, minutes, currency and any of four figures."""

import numpy as np

from pipelines.errors import FileError
from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.dates import Moments
from pipelines.reading.document import Document
from pipelines.reading.tables import Table, find_tables
from pipelines.sources.parsed import Parsed, Rows

_START = "start(utc)?"
_IMBALANCE = {
    "short_price_per_mwh": "shortprice(permwh)?",
    "long_price_per_mwh": "longprice(permwh)?",
    "system_imbalance_mwh": "systemimbalancemwh",
}
_REFERENCE = "referenceprice(permwh)?"


def parse(document: Document, markets: Markets) -> Parsed | None:
    any_figure = "|".join([*_IMBALANCE.values(), _REFERENCE])
    tables = find_tables(document, any_figure) or find_tables(document, "market", _START)
    rows = [rows for table in tables for rows in _sheet(table, markets)]
    if tables and not rows:
        raise FileError(
            "it has no short_price, long_price, reference_price or system_imbalance_mwh"
        )
    return Parsed("Plain table", rows) if rows else None


def _sheet(table: Table, markets: Markets) -> list[Rows]:
    market_column = table.require("market", "market")
    codes = np.array([code.upper() for code in table.texts(market_column)], object)
    is_known = np.array([code in markets for code in codes], bool)
    table.flag_cells(~is_known, market_column, "is not a market; add it to imbalance.toml")
    period = table.located | {
        "market": codes,
        "start_utc": _starts(table, codes, markets),
        "minutes": table.whole_numbers(table.require("minutes", "minutes")),
        "currency": [name.upper() for name in table.texts(table.require("currency", "currency"))],
    }
    rows = []
    found = {name: table.find(pattern) for name, pattern in _IMBALANCE.items()}
    if any(column is not None for column in found.values()):
        figures = {name: table.numbers(column) for name, column in found.items()}
        rows.append(Rows("imbalance_versions", "own", period | figures))
    if (reference := table.find(_REFERENCE)) is not None:
        prices = {"provider": "exchange", "price_per_mwh": table.numbers(reference)}
        rows.append(Rows("reference_versions", "own", period | prices))
    return rows


def _starts(table: Table, codes: np.ndarray, markets: Markets) -> np.ndarray:
    """A time without an offset is on the market's clock, unless the column is start_utc."""
    column = table.require(_START, "start")
    moments = table.moments(column)
    starts = moments.clock.copy()
    for code in set(codes) & set(markets):
        rows = codes == code
        zone = "UTC" if table.names[column] == "startutc" else markets[code].time_zone
        starts[rows] = to_utc(Moments(moments.clock[rows], moments.offset_minutes[rows]), zone)
    table.flag_cells(np.isnat(starts), column, "was skipped when the clocks went forward")
    return starts
