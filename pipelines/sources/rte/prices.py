"""RTE's two tables: the imbalance with its prices, and the prices of balancing energy."""

from typing import Any

import numpy as np

from analytics.arrays import Floats
from pipelines.markets import Markets
from pipelines.reading.clocks import minutes_between, to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.numbers import BLANKS
from pipelines.reading.tables import Table
from pipelines.sources.parsed import Parsed, Rows, rows_of

_START, _END, _IMBALANCE = "heurededebut", "heuredefin", "desequilibre(en)?mwh"
_PRICES = {
    "short_price_per_mwh": "prixdereglements?desecartsnegatifs.*",
    "long_price_per_mwh": "prixdereglements?desecartspositifs.*",
}
_PARTS = {
    "average_up_per_mwh": "prixmoyenponderealahausse.*",
    "average_down_per_mwh": "prixmoyenponderealabaisse.*",
    "marginal_up_per_mwh": "prixlepluseleve.*",
    "marginal_down_per_mwh": "prixlemoinseleve.*",
}
_TRENDS = {"hausse": 1, "baisse": -1}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _START, _END, "|".join([*_PRICES.values(), *_PARTS.values()]))
    rows = [rows for table in tables for rows in _sheet(table, markets["FR"].time_zone)]
    return Parsed("RTE prices", rows) if tables else None


def _sheet(table: Table, zone: str) -> list[Rows]:
    column = table.require(_START, "the start")
    starts = table.moments(column, is_day_first=True)
    ends = table.moments(table.require(_END, "the end"), is_day_first=True)
    period: dict[str, Any] = {"market": "FR", "currency": "EUR", "start_utc": to_utc(starts, zone)}
    period["minutes"] = minutes_between(starts, ends, zone)
    table.flag_skipped(np.isnat(period["start_utc"]), column)
    if table.matching("|".join(_PARTS.values())):
        parts = {name: table.numbers(table.find(heading)) for name, heading in _PARTS.items()}
        return [rows_of("fr_part_versions", table, period, parts)]
    own = table.apart()  # a bad trend must not cost the period its published price
    trend = {"direction": _trends(own)}
    figures = {name: table.numbers(table.find(heading)) for name, heading in _PRICES.items()}
    # RTE's imbalance is negative when the system is short.
    figures["system_imbalance_mwh"] = 0.0 - table.numbers(table.find(_IMBALANCE))
    return [
        rows_of("imbalance_versions", table, period, figures),
        rows_of("fr_part_versions", own, period, trend),
    ]


def _trends(table: Table) -> Floats:
    if (column := table.find("tendance")) is None:
        return np.full(len(table), np.nan)
    words = [word.lower() for word in table.texts(column)]
    is_unknown = np.array([word not in _TRENDS and word not in BLANKS for word in words], bool)
    table.flag_cells(is_unknown, column, "is not HAUSSE or BAISSE")
    return np.array([_TRENDS.get(word, np.nan) for word in words], float)
