"""Imbalance and day-ahead exports of the Transparency Platform, from its old site and its new."""

import re
from typing import Any

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError, UnusedError
from pipelines.markets import Market, Markets
from pipelines.reading.document import Document
from pipelines.reading.numbers import BLANKS
from pipelines.reading.tables import Table, find_tables
from pipelines.reading.text import normalise
from pipelines.sources.entsoe import export_figures, export_times
from pipelines.sources.entsoe.areas import Area, UnknownAreaError, find_area, in_reversed_days
from pipelines.sources.entsoe.export_figures import Figure
from pipelines.sources.parsed import Parsed, Rows

_TIME = "(mtu|isp|imbalancesettlementperiod|time(interval)?)((cet|eet|wet|utc).*)?"
# The name runs to a unit, a dash or the end. Cut any shorter, DE (Amprion) would be all of DE.
_AREA = re.compile(
    r"\b(?:BZN|SCA|CTA|MBA|IPA|IBA|LFA|CTY)[|_ ]\s*(.+?)\s*(?:[(\[][^)\]]*(?:/|MW)| - |$)", re.I
)
_OTHER_AUCTION = re.compile("(sequence)*[2-9]")
_VOLUME = "system_imbalance_mwh"
Part = tuple[Figure, Area, Flags]  # the rows in which a figure is one area's


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, export_figures.TELLING_HEADINGS)
    parsed = Parsed("ENTSO-E web export", [])
    for table in tables:
        _read(table, markets, parsed)
    parsed.notes[:] = dict.fromkeys(parsed.notes)
    return parsed if tables else None


def _read(table: Table, markets: Markets, parsed: Parsed) -> None:
    time, sequence = table.require(_TIME, "the interval"), table.find("sequence")
    figures = export_figures.read_figures(table)
    used_columns = {time, sequence, *(column for each in figures for column in each.columns)}
    unused = export_figures.unused_notes(table, used_columns)
    has_data = np.any([figure.is_given for figure in figures], axis=0) | table.problems.astype(bool)
    sequences = _texts(table, sequence)
    has_data &= np.array(
        [not _OTHER_AUCTION.fullmatch(normalise(text)) for text in sequences], bool
    )
    if not has_data.any():
        raise UnusedError("; ".join(["it is an ENTSO-E export with no values", *unused]))
    starts, minutes = export_times.intervals(table, time)
    is_placed = has_data & ~starts.is_bad
    if not is_placed.any():
        raise FileError(
            f"no interval is readable (row {table.row_numbers[0]}: {table.problems[0]})"
        )
    parts = _parts(table, figures, markets, is_placed, parsed.notes)
    own_zone = markets[parts[0][1].market].time_zone
    zone, note = export_times.time_zone(table, time, starts, has_data, own_zone)
    parsed.notes.extend([note] if note else [])
    series = _texts(table, table.find("area")) + " " + sequences
    start_utc = export_times.starts_utc(table, time, starts, zone, series, has_data)
    period = table.located | {"start_utc": start_utc, "minutes": minutes}
    for figure, area, is_own in parts:
        market, rows = markets[area.market], has_data & is_own
        columns = period | area.columns | figure.values | _price_columns(table, figure, market)
        if figure.quantity == "imbalance_volume":
            columns[_VOLUME] = _rightly_signed(table, figure, market, start_utc, rows, parsed.notes)
        if area.is_partial_volume:  # that table has no place for a row without its figure
            rows &= ~np.isnan(columns[_VOLUME]) | table.problems.astype(bool)
        parsed.notes.extend(area.notes if rows.any() else [])
        runs = _runs(table, figure.columns[-1])
        for run in sorted(set(runs[rows])):
            chosen = {
                name: np.broadcast_to(value, len(table))[rows & (runs == run)]
                for name, value in columns.items()
            }
            parsed.rows.append(Rows(area.table, run, chosen))
    parsed.notes.extend(unused)


def _parts(
    table: Table, figures: list[Figure], markets: Markets, is_placed: Flags, notes: list[str]
) -> list[Part]:
    """The figures that some market takes. For each of the others, a note says why not."""
    parts, refusals = [], []
    for figure in figures:
        labels = _labels(table, figure)
        known = dict.fromkeys(labels[is_placed])
        # A row that is unreadable anyway, such as a footer, must not fail the file by its area.
        labels = np.where(np.isin(labels, list(known)), labels, next(iter(known)))
        for label in known:
            is_own, named = labels == label, _AREA.search(label)
            try:
                area = find_area(markets, named[1] if named else label, figure.quantity)
            except UnknownAreaError as error:
                cause = str(error) if named else "it does not name its area, such as BZN|HU"
                raise FileError(cause) from None
            except UnusedError as error:
                refusals += [str(error)] * bool((figure.is_given & is_own).any())
            else:
                parts.append((figure, area, is_own))
    if not parts or (refusals and not any((each.is_given & own).any() for each, _, own in parts)):
        raise UnusedError("; ".join(refusals) or "it is an ENTSO-E export with no values")
    notes.extend(refusals)
    return parts


def _labels(table: Table, figure: Figure) -> np.ndarray:
    """Each row's area: in a column of its own, the figure's heading, or any heading."""
    if (column := table.find("area")) is not None:
        return table.texts(column)
    headings = [table.headings[column] for column in figure.columns]
    if len({named[1].upper() for each in headings if (named := _AREA.search(each))}) > 1:
        raise FileError("it has prices for more than one area; export one area at a time")
    return np.full(len(table), next(filter(_AREA.search, headings + table.headings), ""), object)


def _rightly_signed(
    table: Table,
    figure: Figure,
    market: Market,
    start_utc: np.ndarray,
    rows: Flags,
    notes: list[str],
) -> Floats:
    """On reversed days a volume has the usual sign only if it has a Difference beside it."""
    volume_mwh = figure.values[_VOLUME]
    is_reversed = rows & figure.is_given & in_reversed_days(market, start_utc)
    if not is_reversed.any():
        return volume_mwh
    cause = f"ENTSO-E swapped surplus and deficit in {market.name} on some of its days"
    if (difference := table.find("difference.*")) is None:
        notes.append(f"{cause}, and their volumes are not used: only 'Difference' shows the sign")
        return np.where(is_reversed, np.nan, volume_mwh)
    is_reversed &= np.array([text.lower() in BLANKS for text in table.texts(difference)])
    if is_reversed.any():
        notes.append(f"{cause}, so their volumes with no 'Difference' were reversed")
    return np.where(is_reversed, -volume_mwh, volume_mwh) + 0.0


def _price_columns(table: Table, figure: Figure, market: Market) -> dict[str, Any]:
    if figure.quantity == "imbalance_volume":
        return {"currency": market.currency}
    named = re.search(r"([A-Z]{3})[ _]*/[ _]*MWH", table.headings[figure.columns[-1]].upper())
    default = named[1] if named and named[1] != "NCY" else ""
    cells = _texts(table, table.find("currency"))
    currencies = [cell.upper() if re.fullmatch("[A-Za-z]{3}", cell) else default for cell in cells]
    provider = {"provider": "exchange"} if figure.quantity == "reference_price" else {}
    return {"currency": currencies} | provider


def _runs(table: Table, column: int) -> np.ndarray:
    """Prices and volumes each have the next Status column to their right."""
    status = next((index for index in table.matching(r"status\d?") if index > column), None)
    words = [normalise(word) for word in _texts(table, status)]
    return np.where(np.isin(words, ("estimated", "intermediate")), "preliminary", "settled").astype(
        object
    )


def _texts(table: Table, column: int | None) -> np.ndarray:
    return np.full(len(table), "", object) if column is None else table.texts(column)
