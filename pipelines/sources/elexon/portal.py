"""The Elexon Portal's CSV files of system prices and of the market index."""

from typing import Any

import numpy as np

from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table
from pipelines.sources.elexon.columns import GB_PERIOD, market_price_used
from pipelines.sources.parsed import Parsed, Rows

_DATE, _PERIOD = "settlementdate", "settlementperiod"
_SELL, _BUY = "systemsellprice.*|ssp", "systembuyprice.*|sbp"
_NIV = "(indicative)?(netimbalancevolume.*|niv)"
_PROVIDER = "(marketindex)?dataprovider(id)?"
_SINGLE_PRICE_FROM = np.datetime64("2015-11-05")


def parse_prices(document: Document, markets: Markets) -> Parsed | None:
    rows = [price_rows(table) for table in find_tables(document, _DATE, f"{_SELL}|{_BUY}")]
    return Parsed("Elexon system prices table", rows) if rows else None


def parse_index(document: Document, markets: Markets) -> Parsed | None:
    rows = [index_rows(table) for table in find_tables(document, _DATE, _PROVIDER)]
    return Parsed("Elexon market index table", rows) if rows else None


def price_rows(table: Table) -> Rows:
    sell, buy = table.find(_SELL), table.find(_BUY)
    columns = _period(table)
    long, short = table.numbers(sell), table.numbers(buy)
    # Since the two prices became one, many files keep only one of the columns.
    is_single = columns["settlement_date"] >= _SINGLE_PRICE_FROM
    columns |= {
        "long_price_per_mwh": np.where(is_single & (sell is None), short, long),
        "short_price_per_mwh": np.where(is_single & (buy is None), long, short),
        "system_imbalance_mwh": table.numbers(table.find(_NIV)),
        "buy_adjuster_per_mwh": table.numbers(table.find("buypriceadjustment")),
        "sell_adjuster_per_mwh": table.numbers(table.find("sellpriceadjustment")),
    }
    columns |= market_price_used(
        table.numbers(table.find("replacementprice")),
        table.numbers(table.find("replacementpricereferencevolume")),
    )
    # The API's prices are from an earlier run. Its headings have no units, and it has more columns.
    is_from_api = table.matching("system(sell|buy)price|pricederivationcode|sellpriceadjustment")
    return Rows("imbalance_versions", "initial" if is_from_api else "settled", columns)


def index_rows(table: Table) -> Rows:
    volume = table.require("(marketindex)?volume.*", "the index volume")
    providers = table.texts(table.require(_PROVIDER, "the provider"))
    columns = _period(table) | {
        "provider": [name.upper() for name in providers],
        "price_per_mwh": table.numbers(table.require("(marketindex)?price.*", "the index price")),
        "volume_mwh": table.numbers(volume),
    }
    return Rows("reference_versions", "settled", columns)


def _period(table: Table) -> dict[str, Any]:
    return (
        GB_PERIOD
        | table.located
        | {
            "settlement_date": table.dates(table.require(_DATE, "the date"), is_day_first=True),
            "settlement_period": table.whole_numbers(
                table.require(_PERIOD, "the settlement period")
            ),
        }
    )
