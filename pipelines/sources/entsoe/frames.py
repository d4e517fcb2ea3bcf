"""What the entsoe-py library returns, saved by pandas. It names no market and no currency."""

import numpy as np

from pipelines.errors import FileError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.reading.time_columns import TimeColumns
from pipelines.reading.times import read_times
from pipelines.sources.day_ahead import price_rows, require_periods
from pipelines.sources.entsoe.areas import in_reversed_days
from pipelines.sources.entsoe.table_rows import VOLUME
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.unsaid import currency_of, given_market

_INDEX = "|unnamed0|index|(date)?time(stamp)?(utc)?|date"  # pandas leaves this heading blank
_PRICES = {"long_price_per_mwh": "long", "short_price_per_mwh": "short"}
_VOLUME, _DAY_AHEAD = "imbalancevolume", "(da|dayahead)prices?"


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _INDEX, *_PRICES.values())
    tables = tables or find_tables(document, "|unnamed0", _VOLUME)
    tables = [table for table in tables if _time(table) is not None]
    parsed = Parsed("entsoe-py frame", [])
    for table in tables:
        _read(table, document.options, markets, parsed)
    return parsed if tables else None


def _time(table: Table) -> int | None:
    return next((each for each in table.matching(_INDEX) if table.holds_times(each)), None)


def _read(table: Table, options: Options, markets: Markets, parsed: Parsed) -> None:
    code = given_market(options, markets, "it is an entsoe-py frame, which names no market")
    market, time = markets[code], _time(table)
    times = read_times(table, TimeColumns(time, stamp="start"), market.time_zone, options)
    require_periods(times.minutes)
    prices = {name: c for name, head in _PRICES.items() if (c := table.find(head)) is not None}
    volume, day_ahead = table.find(_VOLUME), table.find(_DAY_AHEAD)
    currency = currency_of(None, options, market, parsed.notes) if prices else market.currency
    if day_ahead is not None:
        if currency != "EUR" and code != "GB":
            raise FileError(
                f"its imbalance prices are in {currency}, and its day-ahead prices may be in EUR;"
                " import each with --column and its own --currency"
            )
        parsed.rows.extend(price_rows(table, day_ahead, [code], times.start_utc, currency=currency))
    figures = {name: table.numbers(column) for name, column in prices.items()}
    if volume is not None:
        # The library makes a surplus positive, and drops what shows a reversed day's true sign.
        is_reversed = in_reversed_days(market, times.start_utc)
        figures[VOLUME] = np.where(is_reversed, np.nan, 0.0 - table.numbers(volume))
        if is_reversed.any():
            parsed.notes.append(
                f"ENTSO-E swapped surplus and deficit in {market.name} on some of its days, and"
                " their volumes are not used"
            )
    period = table.located | {"market": code, "currency": currency}
    period |= {"start_utc": times.start_utc, "minutes": times.minutes}
    parsed.rows.append(Rows("imbalance_versions", "settled", period | figures))
