"""TenneT's prices, volumes and mid prices, in the layouts of its API and of its retired site."""

import re
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from pipelines.errors import FileError, UnsaidError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables, opened
from pipelines.reading.sheets import record_sheets
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise, quoted
from pipelines.sources.parsed import Parsed, Rows, rows_of
from pipelines.sources.tennet.replies import points_of, records_of

_MINUTES = 15
_START, _DATE = "timeintervalstart(loc)?", "date"
_NUMBER, _MINUTE_NUMBER = "isp|pte|ptu", "sequence"
_STATE, _IMBALANCE, _MID = "regulationstate", "imbalance(kwhpte)?", "midprice"
_LADDER = ("minmin", "posmin")  # the cheapest bid in each direction
_PRICES = {
    "short_price_per_mwh": "(price)?shortage|takefromsystem",
    "long_price_per_mwh": "(price)?surplus|feedintosystem",
}
_PARTS = {
    "up_per_mwh": "(price)?dispatchup|upward(dispatch)?",
    "down_per_mwh": "(price)?dispatchdown|downward(dispatch)?",
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    rows = [rows for table in _tables(document) for rows in _sheet(table)]
    return Parsed("TenneT series", rows) if rows else None


def _tables(document: Document) -> list[Table]:
    if document.kind == "xml":
        is_tennets = "TenneT" in document.text[:2000]
        records = records_of(document.xml) if is_tennets else []
    elif document.kind == "json":
        records = points_of(document.json) or []
    else:
        # A bare "imbalance" is TenneT's only beside its other volumes.
        figures = f"{_STATE}|{_MID}|{_LADDER[0]}|absolute(kwhpte)?|priceshortage|takefromsystem"
        return find_tables(document, f"{_START}|{_DATE}", f"{_NUMBER}|{_MINUTE_NUMBER}", figures)
    return opened(document, [Table(s, 0, document.options.dates) for s in record_sheets(records)])


def _sheet(table: Table) -> list[Rows]:
    """A row is placed by its number, since autumn's repeated hour is interleaved."""
    period: dict[str, Any] = {"market": "NL", "minutes": _MINUTES, "currency": "EUR"}
    period["settlement_date"] = _dates(table)
    numbers = table.whole_numbers(table.require(f"{_NUMBER}|{_MINUTE_NUMBER}", "the period"))
    if table.find(_MID) is not None:
        return [_mid_prices(table, period, numbers)]
    period["settlement_period"] = numbers
    if all(map(table.matching, _LADDER)):
        mid = sum(table.numbers(table.find(heading)) for heading in _LADDER) / 2
        return [rows_of("nl_part_versions", table, period, {"mid_per_mwh": mid})]
    found, figures = [], {}
    if (state := table.find(_STATE)) is not None:
        own = table.apart()  # a bad part must not cost the period its published price
        parts = {name: own.numbers(own.find(heading)) for name, heading in _PARTS.items()}
        parts["state"] = own.whole_numbers(state)
        found.append(rows_of("nl_part_versions", own, period, parts))
    if state is not None or table.matching("priceshortage|takefromsystem"):
        for name, heading in _PRICES.items():
            figures[name] = table.numbers(table.require(heading, "a price"))
    if (imbalance := table.find(_IMBALANCE)) is not None:
        figures["system_imbalance_mwh"] = _shortfall_mwh(table, imbalance)
    return [*found, rows_of("imbalance_versions", table, period, figures)] if figures else []


def _dates(table: Table) -> np.ndarray:
    if (start := table.find(_START)) is not None:
        return table.dates(start, is_day_first=True)
    column = table.require(_DATE, "the date")
    try:
        return table.dates(column)
    except UnsaidError:
        # The retired site put the month first, with slashes. Anything else was saved again.
        if not table.mostly(column, lambda cell: re.fullmatch(r"\d\d/\d\d/\d{4}", str(cell))):
            raise
        table.date_order = "month-first"
        return table.dates(column)


def _shortfall_mwh(table: Table, column: int) -> Floats:
    """TenneT's volumes are in kWh, and negative when the system is short."""
    units = set(table.texts(table.find("quantitymeasurementunit(name)?"))) - {""}
    if other := [unit for unit in units if normalise(unit) != "kwh"]:
        raise FileError(f"its volumes are in {quoted(other[0])}, and not in kWh")
    return 0.0 - table.numbers(column) / 1000


def _mid_prices(table: Table, period: dict[str, Any], minute_numbers: Floats) -> Rows:
    """The balance delta repeats a period's mid price in each of its minutes."""
    by_minute = pd.DataFrame(period | {"mid_per_mwh": table.numbers(table.find(_MID))})
    by_minute["settlement_period"] = (minute_numbers - 1) // _MINUTES + 1
    keys = ["settlement_date", "settlement_period"]
    usual = by_minute.groupby(keys)["mid_per_mwh"].transform("median").to_numpy()
    figures = {"settlement_period": by_minute["settlement_period"].to_numpy(), "mid_per_mwh": usual}
    return rows_of("nl_part_versions", table, period, figures)
