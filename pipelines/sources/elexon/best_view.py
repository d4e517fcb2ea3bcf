"""Elexon's Best View Prices workbook: a sheet for each price and a column for each period."""

import numpy as np

from pipelines.errors import FileError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise
from pipelines.sources.elexon.columns import GB_PERIOD
from pipelines.sources.parsed import Parsed, Rows

_PRICES = {"sbp": "short_price_per_mwh", "ssp": "long_price_per_mwh"}
_RUNS = {"BM": "preliminary", "II": "initial", "SF": "settled"}
_RUNS |= {run: run for run in ("R1", "R2", "R3", "RF", "DF")}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, "date", "run", "10?", "20?")
    if not tables:
        return None
    known = [table for table in tables if normalise(table.sheet.name) in _PRICES]
    if not known:
        raise FileError("it has Best View prices, but no sheet named SBP or SSP to say which")
    return Parsed("Elexon Best View workbook", [rows for table in known for rows in _sheet(table)])


def _sheet(table: Table) -> list[Rows]:
    dates = table.dates(table.require("date", "the date"), is_day_first=True)
    run_column = table.require("run", "the settlement run")
    codes = np.array([code.upper() for code in table.texts(run_column)], object)
    table.flag_cells(~np.isin(codes, list(_RUNS)), run_column, "is not a settlement run")
    runs = np.array([_RUNS.get(code, "preliminary") for code in codes])

    # One bad cell costs its own period, not the day.
    periods, prices, problems = [], [], []
    for column in table.matching(r"\d{1,2}"):
        own = table.apart()
        periods.append(int(table.names[column]))
        prices.append(own.numbers(column))
        problems.append(own.problems)
    price, problem = np.array(prices), np.array(problems)
    is_given = ~np.isnan(price) | (problem != table.problems)

    rows = []
    for run in np.unique(runs):
        period, row = np.nonzero(is_given & (runs == run))
        columns = GB_PERIOD | {
            "row_number": table.row_numbers[row],
            "problem": problem[period, row],
            "settlement_date": dates[row],
            "settlement_period": np.array(periods)[period],
            _PRICES[normalise(table.sheet.name)]: price[period, row],
        }
        rows.append(Rows("imbalance_versions", str(run), columns))
    return rows
