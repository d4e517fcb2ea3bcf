"""Energinet's imbalance and spot prices, by the quarter-hour or the hour, as a table or a reply."""

from typing import Any

import numpy as np

from analytics.arrays import Floats
from analytics.support.wording import some_of
from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.lengths import minutes_from_times
from pipelines.reading.tables import Table, rows_of_each
from pipelines.sources.day_ahead import markets_of_zone
from pipelines.sources.parsed import Parsed, Rows, exchange_price, rows_of, single_price

_TIME, _AREA = "(time|hour)(utc|dk)", "pricearea"
_PRICE, _SPOT = "imbalancepriceeur", "(spot|dayahead)priceeur"
# The hourly ImbalanceMWh is left out: it is what remained after balancing, not what was balanced.
_DEMAND = "(balancing|satisfied)demand"
_PARTS = {
    "spot_price_per_mwh": _SPOT,
    "mfrr_up_price_per_mwh": "(mfrrmarginal|balancingpower)priceupeur",
    "mfrr_down_price_per_mwh": "(mfrrmarginal|balancingpower)pricedowneur",
    "afrr_up_price_per_mwh": "afrrvwaupeur",
    "afrr_down_price_per_mwh": "afrrvwadowneur",
    "afrr_up_mw": "afrrupmw",
    "afrr_down_mw": "afrrdownmw",
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, _AREA, f"{_PRICE}|{_SPOT}")
    parsed, others = Parsed("Energinet prices", []), []
    for table in tables:
        areas = table.texts(table.require(_AREA, "the price area"))
        for area in rows_of_each(areas):
            codes = markets_of_zone(markets, area)
            if not codes:
                others.append(area or "no area")
            for code in codes:
                parsed.rows.extend(_area(table.where(areas == area), code))
    if others:
        parsed.notes.append(f"no market takes its figures for {some_of(others)}")
    return parsed.unless_empty() if tables else None


def _area(table: Table, code: str) -> list[Rows]:
    period: dict[str, Any] = _period(table) | {"market": code, "currency": "EUR"}

    found = []
    if table.find(_SPOT) is not None:
        own = table.apart()
        spot = exchange_price(_figures(own, _SPOT))
        found.append(rows_of("reference_versions", own, period, spot))
    if table.find(_PRICE) is not None:
        own = table.apart()
        figures = single_price(_figures(own, _PRICE))
        figures["system_imbalance_mwh"] = _figures(own, _DEMAND) * period["minutes"] / 60
        found.append(rows_of("imbalance_versions", own, period, figures))
    if table.find(_PARTS["mfrr_up_price_per_mwh"]) is not None:
        own = table.apart()
        figures = {name: _figures(own, heading) for name, heading in _PARTS.items()}
        if (direction := own.find("dominatingdirection")) is not None:
            figures["direction"] = own.whole_numbers(direction)
        found.append(rows_of("dk_part_versions", own, period, figures))
    return found


def _period(table: Table) -> dict[str, Any]:
    in_utc = table.find("(time|hour)utc")
    column = table.require(_TIME, "the time") if in_utc is None else in_utc
    zone = "Europe/Copenhagen" if in_utc is None else "UTC"
    start_utc = to_utc(table.moments(column, is_day_first=True), zone)
    table.flag_skipped(np.isnat(start_utc), column)
    # The heading decides only where the rows are too few, or too far apart, to show it.
    apart, usual = minutes_from_times(start_utc), 60 if "hour" in table.names[column] else 15
    return {
        "start_utc": start_utc,
        "minutes": np.select([apart < 60, apart == 60], [15, 60], usual),
    }


def _figures(table: Table, heading: str) -> Floats:
    """They are stored in single precision, so 95.62 may come as 95.620003."""
    return table.numbers(table.find(heading)).round(3)
