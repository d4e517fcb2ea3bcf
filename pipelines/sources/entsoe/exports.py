"""The Transparency Platform's exports of prices and volumes, from its old site and its new."""

import re
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Flags
from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets
from pipelines.reading import limits
from pipelines.reading.bounds import refuse_over
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.intervals import holds_intervals, intervals
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.sources.entsoe import export_figures, export_times, table_rows
from pipelines.sources.entsoe.areas import Area, UnknownAreaError, find_area
from pipelines.sources.entsoe.export_figures import TableFigure
from pipelines.sources.entsoe.table_rows import VOLUME
from pipelines.sources.parsed import Parsed
from pipelines.sources.unsaid import given_market

_TIME = "(mtu|isp|imbalancesettlementperiod|time(interval)?)((cet|eet|wet|utc).*)?"
# The name runs to a unit, a dash or the end. Cut any shorter, DE (Amprion) would be all of DE.
_AREA = re.compile(
    r"\b(?:BZN|SCA|CTA|MBA|IPA|IBA|LFA|CTY)[|_ ]\s*(.+?)\s*(?:[(\[][^)\]]*(?:/|MW)| - |$)", re.I
)
_SERIES = ("area", "sequence", "reservetype", "source", "typeofproduct", "pricetype")
Part = tuple[TableFigure, Area, Flags]  # the rows in which a figure is one area's


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, export_figures.TELLING_HEADINGS)
    # Other publishers head a column "Time" too, but only ENTSO-E fills it with intervals.
    tables = [
        table
        for table in tables
        if not table.matching("time.*")
        or any(holds_intervals(table, c) for c in table.matching(_TIME))
    ]
    parsed = Parsed("ENTSO-E web export", [])
    for table in tables:
        _read(table, markets, document.options, parsed)
    return parsed if tables else None


def _read(table: Table, markets: Markets, options: Options, parsed: Parsed) -> None:
    time = table.require(_TIME, "the interval")
    figures = export_figures.read_figures(table)
    has_data = np.any([figure.is_given for figure in figures], axis=0) | table.problems.astype(bool)
    has_data &= table_rows.is_first_auction(table)
    if not has_data.any():
        raise UnusedError("it is an ENTSO-E export with no values")
    # Its own zone is not known yet, but all of Europe's clocks change together.
    starts, minutes = intervals(table, time, "Europe/Brussels")
    is_placed = has_data & ~starts.is_bad
    if not is_placed.any():
        raise FileError(
            f"no interval is readable (row {table.row_numbers[0]}: {table.problems[0]})"
        )
    parts = _parts(table, figures, markets, options, is_placed, parsed.notes)
    own_zone = markets[parts[0][1].market].time_zone
    zone, note = export_times.time_zone(table, time, starts, has_data, own_zone, options.clock)
    if note:
        parsed.notes.append(note)
    series = np.sum([table.texts(table.find(name)) + "|" for name in _SERIES], axis=0)
    start_utc = export_times.starts_utc(table, time, starts, zone, series, has_data)
    period = table.located | {"start_utc": start_utc, "minutes": minutes}
    priced = {figure.columns: _price_columns(table, figure, options) for figure in figures}
    runs = {f.columns: table_rows.runs(table, _status(table, f.columns[-1])) for f in figures}
    for figure, area, is_own in parts:
        market, rows = markets[area.market], has_data & is_own
        columns = period | area.columns | figure.columns_for(area)
        is_volume = figure.quantity == "imbalance_volume"
        columns |= {"currency": market.currency} if is_volume else priced[figure.columns]
        if is_volume:
            columns[VOLUME] = table_rows.rightly_signed(
                table, columns[VOLUME], market, start_utc, rows, parsed.notes
            )
        found = table_rows.rows_by_run(table, area, columns, rows, runs[figure.columns])
        parsed.rows.extend(found)
        if found:
            parsed.notes.extend(area.notes)


def _parts(
    table: Table,
    figures: list[TableFigure],
    markets: Markets,
    options: Options,
    is_placed: Flags,
    notes: list[str],
) -> list[Part]:
    """The figures that some market takes. For each of the others, a note says why not."""
    parts, refusals = [], []
    for figure in figures:
        labels = _labels(table, figure)
        known = dict.fromkeys(labels[is_placed])
        refuse_over(len(known), limits.AREAS, "areas")
        # A row that is unreadable anyway, such as a footer, must not fail the file by its area.
        labels = np.where(pd.Series(labels).isin(known), labels, next(iter(known)))
        for label in known:
            is_own, named = labels == label, _AREA.search(label)
            name = named[1] if named else label
            cause = "it does not name its area, such as BZN|HU"
            try:
                area = (
                    find_area(markets, name, figure.quantity)
                    if name
                    else Area(given_market(options, markets, cause), figure.quantity, "")
                )
            except UnknownAreaError as error:
                if len(known) == 1:
                    raise FileError(str(error) if named else cause) from None
                refusals.append(str(error))
            except UnusedError as error:
                if (figure.is_given & is_own).any():
                    refusals.append(str(error))
            else:
                parts.append((figure, area, is_own))
    if not parts or (refusals and not any((each.is_given & own).any() for each, _, own in parts)):
        raise UnusedError("; ".join(refusals) or "it is an ENTSO-E export with no values")
    notes.extend(refusals)
    return parts


def _labels(table: Table, figure: TableFigure) -> np.ndarray:
    """Each row's area: in a column of its own, the figure's heading, or any heading."""
    if (column := table.find("area")) is not None:
        return table.texts(column)
    headings = [table.headings[column] for column in figure.columns]
    if len({named[1].upper() for each in headings if (named := _AREA.search(each))}) > 1:
        raise FileError("it has prices for more than one area; export one area at a time")
    return np.full(len(table), next(filter(_AREA.search, headings + table.headings), ""), object)


def _price_columns(table: Table, figure: TableFigure, options: Options) -> dict[str, Any]:
    named = re.search(r"([A-Z]{3})[ _]*/[ _]*MWH", table.headings[figure.columns[-1]].upper())
    default = named[1] if named and named[1] != "NCY" else options.currency or ""
    cells = table.texts(table.find("currency"))
    currencies = [cell.upper() if re.fullmatch("[A-Za-z]{3}", cell) else default for cell in cells]
    provider = {"provider": "exchange"} if figure.quantity == "reference_price" else {}
    return {"currency": np.array(currencies, object)} | provider


def _status(table: Table, column: int) -> int | None:
    """Prices and volumes each have the next Status column to their right."""
    return next((index for index in table.matching(r"status\d?") if index > column), None)
