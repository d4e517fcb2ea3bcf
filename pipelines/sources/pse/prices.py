"""PSE's energy prices. One record has the price, its parts and the parties' imbalance."""

from typing import Any

import numpy as np

from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table
from pipelines.sources.parsed import Parsed, Rows, exchange_price, rows_of, single_price

_MINUTES = 15
_END, _PRICE = "dtimeutc", "cencost"


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _END, _PRICE)
    rows = [rows for table in tables for rows in _sheet(table)]
    return Parsed("PSE energy prices", rows) if tables else None


def _sheet(table: Table) -> list[Rows]:
    end_utc = to_utc(table.moments(table.require(_END, "the time"), is_day_first=True), "UTC")
    period: dict[str, Any] = {"market": "PL", "minutes": _MINUTES, "currency": "PLN"}
    period["start_utc"] = end_utc - np.timedelta64(_MINUTES, "m")
    if (published := table.find("publicationtsutc")) is not None:
        period["published_utc"] = to_utc(table.apart().moments(published, is_day_first=True), "UTC")
    of_exchange = table.apart()  # a bad part must not cost the period its published price
    day_ahead = of_exchange.numbers(table.find("csdacpln"))
    # The parties' imbalance is negative when they are short.
    imbalance_mwh = 0.0 - table.numbers(table.find("skcost"))
    of_parts = table.apart()
    parts = {
        "imbalance_mwh": imbalance_mwh,
        "balancing_price_per_mwh": of_parts.numbers(table.find("cebsrcost")),
        "day_ahead_price_per_mwh": day_ahead,
    }
    figures = single_price(table.numbers(table.find(_PRICE)))
    figures["system_imbalance_mwh"] = imbalance_mwh
    return [
        rows_of("imbalance_versions", table, period, figures),
        rows_of("pl_part_versions", of_parts, period, parts),
        rows_of("reference_versions", of_exchange, period, exchange_price(day_ahead)),
    ]
