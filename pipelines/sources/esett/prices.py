"""eSett's prices, as its website exports them or its API gives them."""

from typing import Any

import numpy as np

from analytics.arrays import Flags
from analytics.support.wording import some_of
from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table, rows_of_each
from pipelines.sources.parsed import Parsed, Rows, exchange_price, rows_of

# Denmark is settled here too, but is taken from Energinet, which has the parts of its price.
_ZONES = ("SE1", "SE2", "SE3", "SE4", "NO1", "NO2", "NO3", "NO4", "NO5", "FI")
_QUARTER_HOURS_FROM_UTC = np.datetime64("2023-05-21T22:00")
_TIME, _ZONE, _EUR = "(datetime|timestamp)utc", "mba", "(eurmwh)?"
# eSett sells to a party that is short, and buys from one that is long.
_PRICES = {
    "short_price_per_mwh": f"(imbalance|imbl)salesprice{_EUR}",
    "long_price_per_mwh": f"(imbalance|imbl)purchaseprice{_EUR}",
}
_PREMIUM = f"(imbalanceandspotpricedifference|imblspotdifferenceprice){_EUR}"
_DIRECTION = "(dominatingdirectionofregulation|maindirreg)powerpermba"
_PARTS = {
    "up_per_mwh": f"upreg(ulation)?price{_EUR}",
    "down_per_mwh": f"downreg(ulation)?price{_EUR}",
    "avoided_activation_per_mwh": f"valueofavoidedactivation{_EUR}",
    "incentive_per_mwh": f"incentivi[sz]ingcomponent{_EUR}",
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, _ZONE, "|".join([*_PRICES.values(), _PREMIUM]))
    parsed, others = Parsed("eSett prices", []), []
    for table in tables:
        zones = table.texts(table.require(_ZONE, "the zone"))
        is_published = _is_published(table)
        for zone in rows_of_each(zones):
            if zone.upper() in _ZONES:
                parsed.rows.extend(_zone(table.where((zones == zone) & is_published), zone.upper()))
            else:
                others.append(zone or "no zone")
    if others:
        parsed.notes.append(f"its figures for {some_of(others)} are not used")
    return parsed.unless_empty() if tables else None


def _is_published(table: Table) -> Flags:
    """A row that is not yet settled is reported to hold 0 in every column."""
    columns = table.matching("|".join([*_PRICES.values(), *_PARTS.values(), _PREMIUM, _DIRECTION]))
    own = table.apart()
    figures = np.array([own.numbers(column) for column in columns])
    return np.asarray(np.nan_to_num(figures).any(axis=0) | (own.problems != table.problems))


def _zone(table: Table, code: str) -> list[Rows]:
    start_utc = to_utc(table.moments(table.require(_TIME, "the time"), is_day_first=True), "UTC")
    period: dict[str, Any] = {"market": code, "currency": "EUR", "start_utc": start_utc}
    period["minutes"] = np.where(start_utc < _QUARTER_HOURS_FROM_UTC, 60, 15)
    of_parts = table.apart()  # a bad part must not cost the period its published price
    parts = {name: of_parts.numbers(table.find(heading)) for name, heading in _PARTS.items()}
    if (direction := table.find(_DIRECTION)) is not None:
        parts["direction"] = of_parts.whole_numbers(direction)
    prices = {name: table.numbers(table.require(h, "a price")) for name, h in _PRICES.items()}
    of_spot, short = table.apart(), prices["short_price_per_mwh"]
    # With two prices, as producers had before November 2021, the difference is not from this one.
    spot = np.where(short == prices["long_price_per_mwh"], short, np.nan)
    spot = (spot - of_spot.numbers(table.find(_PREMIUM))).round(6)
    return [
        rows_of("imbalance_versions", table, period, prices),
        rows_of("nordic_part_versions", of_parts, period, parts),
        rows_of("reference_versions", of_spot, period, exchange_price(spot)),
    ]
