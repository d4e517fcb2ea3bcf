"""MAVIR's price workbooks. Poz holds upward energy and the short price; Neg the other side."""

import re
from datetime import datetime
from typing import Any

import numpy as np

from analytics.arrays import Floats
from pipelines.errors import FileError
from pipelines.local_time import local_to_utc
from pipelines.markets import Markets
from pipelines.reading.clocks import instants, to_utc
from pipelines.reading.dates import Moments
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise
from pipelines.sources.parsed import Parsed, Rows

_ZONE = "Europe/Budapest"
_INTERVAL = ".*elszamolasiido?szak.*"  # Windows-1252 has no long o, and saves a question mark
_PRODUCTS = {
    "afrr": "afrraktivalt",
    "mfrr": "mfrr",
    "netting": "gcc",
    "schedule": "rendszeriranyitoimenetrend",
    "help": "nemzetkozi",
}
_CLOCK = re.compile(r"(\d{1,2})([:+])(\d\d)\D+\d{1,2}[:+](\d\d)", re.A)
_DATE = r"(\d{4})\D{1,2}(\d\d)\D{1,2}(\d\d)"


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, "datum", _INTERVAL)
    rows = [rows for table in tables for rows in _sheet(table, document.origin)]
    return Parsed("MAVIR workbook", rows) if rows else None


def _sheet(table: Table, origin: str) -> list[Rows]:
    table.join_wrapped_header()
    side = _side(table)
    days = table.dates(table.require("datum", "the date"))
    period = {"market": "HU", "minutes": 15, "currency": "HUF", "start_utc": _starts(table, days)}
    price = table.require(f"({side})?merlegkori.*egysegara.*", "the imbalance price (egységára)")
    imbalance = {
        "short_price_per_mwh" if side == "pozitiv" else "long_price_per_mwh": _per_mwh(
            table.numbers(price)
        ),
        "system_imbalance_mwh": _system_imbalance(table),
    }
    # Taken before the activations are read, so that a bad cost does not lose a sound price.
    located = table.located | {"problem": table.problems.copy()}
    run, published_utc = _run(table, origin), _published_utc(table, origin)
    rows = [Rows("imbalance_versions", run, period | located | imbalance, published_utc)]
    if activations := _activations(table, side, days):
        columns = period | table.located | activations
        rows.append(Rows("activation_versions", run, columns, published_utc))
    return rows


def _side(table: Table) -> str:
    for text in (" ".join(table.names), normalise(table.preamble)):
        sides = [side for side in ("pozitiv", "negativ") if side in text]
        if len(sides) == 1:
            return sides[0]
    raise FileError("its headings do not say whether it is the Poz or the Neg workbook")


def _starts(table: Table, days: np.ndarray) -> np.ndarray:
    column = table.require(_INTERVAL, "the quarter-hour")
    read = {cell: _quarter_hour(str(cell)) for cell in set(table.cells(column))}
    minutes, is_marked = (
        np.array([read[cell] for cell in table.cells(column)], int).reshape(-1, 2).T
    )
    table.flag_cells(minutes < 0, column, "is not a quarter-hour")
    clock = np.where(minutes < 0, np.datetime64("NaT"), days + minutes.astype("timedelta64[m]"))
    if is_marked.any():  # the repeated autumn hour is written 02+00
        early, late = instants(clock, _ZONE)
        return np.asarray(np.where(is_marked, late, early))
    return to_utc(Moments(clock, np.full(len(clock), np.nan)), _ZONE)


def _quarter_hour(text: str) -> tuple[int, bool]:
    """Minutes from midnight, or -1; and whether it is marked as the repeated hour."""
    match = _CLOCK.search(text)
    if not match or int(match[1]) > 23 or (int(match[4]) - int(match[3])) % 60 != 15:
        return -1, False
    return int(match[1]) * 60 + int(match[3]), match[2] == "+"


def _system_imbalance(table: Table) -> Floats:
    """The direction column, which prices follow since 2022, is positive when long."""
    direction = table.find("rendszerirany(kwh)?")
    if direction is not None:
        return _mwh(-table.numbers(direction))
    return _mwh(table.numbers(table.require("rendszerallapot(kwh)?", "the system's direction")))


def _activations(table: Table, side: str, days: np.ndarray) -> dict[str, Any]:
    # Before 2020, the downward cost is what the operator paid, not what it was paid.
    sign = np.where((side == "negativ") & (days < np.datetime64("2020-01-01")), -1, 1)
    columns: dict[str, Any] = {"direction": "up" if side == "pozitiv" else "down"}
    for product, name in _PRODUCTS.items():
        energy, cost = (table.find(f"{side}{name}.*{unit}") for unit in ("kwh", "huf"))
        if product in ("afrr", "mfrr") and (energy is None or cost is None):
            return {}
        columns[f"{product}_energy_mwh"] = _mwh(table.numbers(energy))
        columns[f"{product}_cost"] = sign * table.numbers(cost) + 0.0
    avoided = table.find("(elkerultaktivalas|legolcsobbfrr).*")
    return columns | {"avoided_activation_price_per_mwh": _per_mwh(table.numbers(avoided))}


def _run(table: Table, origin: str) -> str:
    """The span does not tell: a settled workbook, too, may run on past its month."""
    return "preliminary" if "elozetes" in normalise(origin + table.preamble) else "settled"


def _published_utc(table: Table, origin: str) -> datetime | None:
    stated = re.search(rf"pontja\W*{_DATE}\W+(\d\d?):(\d\d):(\d\d)", table.preamble)
    stated = stated or re.search(r"egysegar_\D*\d{6}_\D*(\d{4})(\d\d)(\d\d)()()()", origin)
    if not stated:
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in stated.groups())
    try:
        return local_to_utc(datetime(year, month, day, hour, minute, second), _ZONE)
    except (ValueError, OverflowError):
        raise FileError(f"it gives an impossible run time, {stated[0]!r}") from None


def _mwh(kwh: Floats) -> Floats:
    return (kwh / 1000).round(9) + 0.0


def _per_mwh(per_kwh: Floats) -> Floats:
    return (per_kwh * 1000).round(6)
