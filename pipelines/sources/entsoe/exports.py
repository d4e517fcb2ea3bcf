"""Imbalance and day-ahead exports of the Transparency Platform, from its old site and its new."""

import re
from typing import Any

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets, market_of_area
from pipelines.reading.document import Document
from pipelines.reading.tables import Table, find_tables
from pipelines.reading.text import normalise, quoted
from pipelines.sources.entsoe import export_times
from pipelines.sources.parsed import Parsed, Rows

_TIME = "(mtu|isp|imbalancesettlementperiod|time(interval)?)((cet|eet|wet|utc).*)?"
_DAY_AHEAD = "dayaheadprice.*|price"
_IMBALANCE_PRICE = "(positive|negative)?imbalanceprice.*"
_VOLUME = "totalimbalance.*"
_AREA = re.compile(r"\b(?:BZN|SCA|CTA|MBA|IPA|IBA|LFA|CTY)[|_ ]\s*([\w()-]+(?: GER\))?)", re.I)
_OTHER_AUCTION = re.compile("(sequence)*[2-9]")
_SITUATIONS = {"deficit": 1.0, "surplus": -1.0, "balanced": 0.0}
Figures = list[tuple[str, int, dict[str, Any]]]  # with the column that each came from


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, f"dayaheadprice.*|{_IMBALANCE_PRICE}|{_VOLUME}|bzn.*")
    parsed = Parsed("ENTSO-E web export", [])
    for table in tables:
        _read(table, markets, parsed)
    return parsed if tables else None


def _read(table: Table, markets: Markets, parsed: Parsed) -> None:
    time = table.require(_TIME, "the interval")
    figures = _figures(table)
    has_data = np.any([_has_values(columns) for _, _, columns in figures], axis=0)
    has_data |= table.problems.astype(bool)
    sequences = _texts(table, table.find("sequence"))
    has_data &= np.array(
        [not _OTHER_AUCTION.fullmatch(normalise(text)) for text in sequences], bool
    )
    if not has_data.any():
        raise UnusedError("it is an ENTSO-E export with no values")
    starts, minutes = export_times.intervals(table, time)
    is_placed = has_data & ~starts.is_bad
    if not is_placed.any():
        raise FileError(
            f"no interval is readable (row {table.row_numbers[0]}: {table.problems[0]})"
        )
    codes = _markets(table, markets, is_placed)
    zone, note = export_times.time_zone(
        table, time, starts, has_data, markets[codes[is_placed][0]].time_zone
    )
    parsed.notes.extend([note] if note else [])
    series = np.array(
        [f"{code} {sequence}" for code, sequence in zip(codes, sequences, strict=True)]
    )
    period = table.located | {
        "market": codes,
        "start_utc": export_times.starts_utc(table, time, starts, zone, series, has_data),
        "minutes": minutes,
    }
    for dataset, column, values in figures:
        columns = period | values | {"currency": _currencies(table, column, codes, markets)}
        runs = _runs(table, column)
        for run in sorted(set(runs[has_data])):
            rows = has_data & (runs == run)
            chosen = {
                name: np.broadcast_to(value, len(table))[rows] for name, value in columns.items()
            }
            parsed.rows.append(Rows(dataset, run, chosen))


def _figures(table: Table) -> Figures:
    if any("#NAME?" in heading for heading in table.headings):
        raise FileError("Excel has turned its + and - price headings into #NAME?; export it again")
    figures: Figures = []
    if (column := table.find(_DAY_AHEAD)) is not None:
        figures.append(
            (
                "reference_versions",
                column,
                {"provider": "exchange", "price_per_mwh": table.numbers(column)},
            )
        )
    prices = {_side(table, column): column for column in table.matching(_IMBALANCE_PRICE)}
    if len(prices) < len(table.matching(_IMBALANCE_PRICE)):
        raise FileError("it has prices for more than one area; export one area at a time")
    if prices:
        values = {name: table.numbers(column) for name, column in prices.items()}
        figures.append(("imbalance_versions", max(prices.values()), values))
    if (column := table.find(_VOLUME)) is not None:
        figures.append(
            ("imbalance_versions", column, {"system_imbalance_mwh": _volumes(table, column)})
        )
    if not figures:
        raise UnusedError("it is an ENTSO-E export of a kind that is not used")
    return figures


def _side(table: Table, column: int) -> str:
    """A positive imbalance is a long party's here, the reverse of MAVIR's Poz."""
    heading = table.headings[column].lstrip("'= ").lower()
    if heading.startswith(("+", "positive")):
        return "long_price_per_mwh"
    if heading.startswith(("-", "\u2212", "\u2013", "negative")):
        return "short_price_per_mwh"
    raise FileError(f"the heading {quoted(table.headings[column])} has lost its + or - sign")


def _volumes(table: Table, column: int) -> Floats:
    if not re.search("mwh", table.names[column]):
        raise FileError(f"the heading {quoted(table.headings[column])} does not give MWh")
    situation = table.require("situation.*", "the Situation, which gives the volume its sign")
    size = table.numbers(column)
    sign = np.array([_SITUATIONS.get(word.lower(), np.nan) for word in table.texts(situation)])
    table.flag_cells(np.isnan(sign) & (size > 0), situation, "is not Surplus, Deficit or Balanced")
    table.flag_cells(size < 0, column, "is negative, though the Situation gives the sign")
    return np.where(size == 0, 0, sign * size) + 0.0


def _has_values(columns: dict[str, Any]) -> Flags:
    numbers = [values for values in columns.values() if isinstance(values, np.ndarray)]
    return np.asarray(~np.isnan(numbers).all(axis=0))


def _markets(table: Table, markets: Markets, has_data: Flags) -> np.ndarray:
    column = table.find("area")
    labels = (
        table.texts(column)
        if column is not None
        else np.full(len(table), " ".join(table.headings), object)
    )
    codes = {}
    for label in set(labels):
        area = _AREA.search(label)
        codes[label] = market_of_area(markets, area[1] if area else label)
        if codes[label] is None and label in labels[has_data]:
            if not area:
                raise FileError("it does not name its area, such as BZN|HU")
            raise FileError(
                f"its area {quoted(area[0])} is in no market; add one to imbalance.toml"
            )
    return np.array([codes[label] for label in labels], object)


def _currencies(table: Table, column: int, codes: np.ndarray, markets: Markets) -> list[str]:
    named = re.search(r"([A-Z]{3})[ _]*/[ _]*MWH", table.headings[column].upper())
    cells = _texts(table, table.find("currency"))
    if table.matching(_VOLUME) == [column]:
        return [markets[code].currency if code else "" for code in codes]
    default = named[1] if named and named[1] != "NCY" else ""
    return [cell.upper() if re.fullmatch("[A-Za-z]{3}", cell) else default for cell in cells]


def _runs(table: Table, column: int) -> np.ndarray:
    """Prices and volumes each have the next Status column to their right."""
    status = next((index for index in table.matching(r"status\d?") if index > column), None)
    words = [normalise(word) for word in _texts(table, status)]
    return np.where(np.isin(words, ("estimated", "intermediate")), "preliminary", "settled").astype(
        object
    )


def _texts(table: Table, column: int | None) -> np.ndarray:
    return np.full(len(table), "", object) if column is None else table.texts(column)
