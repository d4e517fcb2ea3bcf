"""The tables of netztransparenz.de, from its website or its API. Each holds one series."""

from typing import Any

import numpy as np

from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets
from pipelines.reading.clocks import to_utc
from pipelines.reading.dates import Moments
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise, quoted
from pipelines.reading.times import at_times_of_day
from pipelines.reading.zones import offsets_in, require_clock
from pipelines.sources.parsed import Parsed, Rows, rows_of

_MINUTES = 15
_DATE, _TIME, _ZONE = "datum(von)?", "(uhrzeit)?von", "zeitzone(von)?"
_BALANCE = "deutschland"
_PRICES = {"short_price_per_mwh": "rebapunterdeckt", "long_price_per_mwh": "rebapue?berdeckt"}
_PARTS = {f"module_{number}_per_mwh": f"aepmodul{number}" for number in (1, 2, 3)}
_PARTS |= {"index_per_mwh": "idaep(in.*mwh)?"}


def parse(document: Document, markets: Markets) -> Parsed | None:
    figures = "|".join([_BALANCE, *_PRICES.values(), *_PARTS.values()])
    tables = find_tables(document, _DATE, _TIME, _ZONE, figures)
    rows = [rows for table in tables for rows in _sheet(table, document.options)]
    return Parsed("Netztransparenz series", rows) if tables else None


def _sheet(table: Table, options: Options) -> list[Rows]:
    period: dict[str, Any] = {"market": "DE", "minutes": _MINUTES, "currency": "EUR"}
    period["start_utc"] = _starts(table, options)
    table.has_decimal_commas = True  # the balance and the index have three decimals: 400,000
    prices, parts = _figures(table, _PRICES), _figures(table, _PARTS)
    if prices or parts:
        _require_unit(table, "EUR/MWh")
    else:
        if others := _labels(table, "datenkategorie") - {"nrvsaldo"}:
            raise UnusedError(f"it is netztransparenz.de's {quoted(min(others))}, not its balance")
        _require_unit(table, "MW")
        parts["balance_mw"] = table.numbers(table.find(_BALANCE))
        prices["system_imbalance_mwh"] = parts["balance_mw"] * _MINUTES / 60
    run = "preliminary" if "betrieblich" in _labels(table, "datentyp") else "settled"
    found = {"imbalance_versions": prices, "de_part_versions": parts}
    return [rows_of(name, table, period, own, run=run) for name, own in found.items() if own]


def _starts(table: Table, options: Options) -> np.ndarray:
    """Each row names its own clock. The column of ends is wrong when the clocks go back."""
    days = table.dates(table.require(_DATE, "the date"), is_day_first=True)
    clock = at_times_of_day(table, days, table.require(_TIME, "the time")).clock
    column = table.matching(_ZONE)[0]  # a second one is for the end
    moments = Moments(clock, offsets_in(table, column))
    if options.clock:
        require_clock(table, column, moments, options.clock, "Europe/Berlin")
    return to_utc(moments, "UTC")


def _figures(table: Table, headings: dict[str, str]) -> dict[str, Any]:
    found = {name: table.find(heading) for name, heading in headings.items()}
    return {name: table.numbers(column) for name, column in found.items() if column is not None}


def _labels(table: Table, heading: str) -> set[str]:
    return set(map(normalise, set(table.texts(table.find(heading))))) - {""}


def _require_unit(table: Table, unit: str) -> None:
    """The euro sign is lost in `normalise`."""
    for stated in set(table.texts(table.find("einheit"))) - {""}:
        if normalise(stated.replace("€", "EUR")) != normalise(unit):
            raise FileError(f"its figures are in {quoted(stated)}, and not in {unit}")
