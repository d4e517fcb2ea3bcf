"""Ember's hourly prices: one country's file, or all of them in one."""

import numpy as np

from analytics.support.wording import some_of
from pipelines.errors import FileError
from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table
from pipelines.sources.day_ahead import price_rows
from pipelines.sources.parsed import Parsed

_PRICE = "priceeurmwhe?"
# Denmark, Italy, Norway and Sweden are not here: Ember gives a mean over their bidding zones.
_MARKETS = {"ALB": "AL", "AUT": "AT", "BEL": "BE", "BGR": "BG", "BIH": "BA", "CHE": "CH"}
_MARKETS |= {"CYP": "CY", "CZE": "CZ", "DEU": "DE", "ESP": "ES", "EST": "EE", "FIN": "FI"}
_MARKETS |= {"FRA": "FR", "GBR": "GB", "GRC": "GR", "HRV": "HR", "HUN": "HU", "IRL": "IE"}
_MARKETS |= {"LTU": "LT", "LVA": "LV", "MKD": "MK", "MNE": "ME", "NLD": "NL", "POL": "PL"}
_MARKETS |= {"PRT": "PT", "ROU": "RO", "SRB": "RS", "SVK": "SK", "SVN": "SI", "XKX": "XK"}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, "iso3code", _PRICE)
    parsed = Parsed("Ember hourly prices", [])
    for table in tables:
        _read(table, parsed)
    return parsed.unless_empty() if tables else None


def _read(table: Table, parsed: Parsed) -> None:
    if table.find("date") is not None:
        raise FileError("it holds Ember's daily or monthly means; download its hourly prices")
    time = table.require("datetimeutc", "the time in UTC")
    price = table.require(_PRICE, "the price")
    country = table.require("iso3code", "the country")
    countries = np.array([code.upper() for code in table.texts(country)], object)
    start_utc = to_utc(table.moments(time), "UTC")
    for code in sorted(set(countries) & set(_MARKETS)):
        is_own = countries == code
        # Ember fills gaps and averages quarter-hours, so any other source's price is better.
        parsed.rows.extend(
            price_rows(
                table.where(is_own), price, [_MARKETS[code]], start_utc[is_own], run="preliminary"
            )
        )
    if others := sorted(set(countries) - set(_MARKETS)):
        parsed.notes.append(
            f"its prices for {some_of(each or 'no country' for each in others)} are not"
            " used, since they are not those of one market's bidding zone"
        )
