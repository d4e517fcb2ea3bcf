"""The Elexon Portal's CSV files of system prices and of the market index."""

from typing import Any

from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.tables import Table, find_tables
from pipelines.sources.elexon.columns import GB_PERIOD, market_price_used
from pipelines.sources.parsed import Parsed, Rows

_DATE, _PERIOD = "settlementdate", "settlementperiod"
_SELL, _BUY = "systemsellprice.*|ssp", "systembuyprice.*|sbp"
_PROVIDER = "(marketindex)?dataprovider(id)?"


def parse_prices(document: Document, markets: Markets) -> Parsed | None:
    rows = []
    for table in find_tables(document, _DATE, f"{_SELL}|{_BUY}"):
        sell = table.require(_SELL, "the system sell price")
        columns = _period(table) | {
            "long_price_per_mwh": table.numbers(sell),
            "short_price_per_mwh": table.numbers(table.require(_BUY, "the system buy price")),
            "system_imbalance_mwh": table.numbers(table.find("netimbalancevolume.*|niv")),
            "buy_adjuster_per_mwh": table.numbers(table.find("buypriceadjustment")),
            "sell_adjuster_per_mwh": table.numbers(table.find("sellpriceadjustment")),
        }
        columns |= market_price_used(
            table.numbers(table.find("replacementprice")),
            table.numbers(table.find("replacementpricereferencevolume")),
        )
        # The API serves CSV too, without units in its headings, and from an earlier run.
        run = "initial" if table.names[sell] == "systemsellprice" else "settled"
        rows.append(Rows("imbalance_versions", run, columns))
    return Parsed("Elexon system prices table", rows) if rows else None


def parse_index(document: Document, markets: Markets) -> Parsed | None:
    rows = []
    for table in find_tables(document, _DATE, _PROVIDER):
        volume = table.require("(marketindex)?volume.*", "the index volume")
        columns = _period(table) | {
            "provider": [
                name.upper() for name in table.texts(table.require(_PROVIDER, "the provider"))
            ],
            "price_per_mwh": table.numbers(
                table.require("(marketindex)?price.*", "the index price")
            ),
            "volume_mwh": table.numbers(volume),
        }
        rows.append(Rows("reference_versions", "settled", columns))
    return Parsed("Elexon market index table", rows) if rows else None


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
