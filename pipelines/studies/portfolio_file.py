"""A party's own table of contracted and metered volumes. What it leaves unclear is refused."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from pipelines.errors import FileError
from pipelines.ingest.files import read_file
from pipelines.markets import Market
from pipelines.reading.document import Document
from pipelines.reading.tables import Table, find_tables
from pipelines.reading.text import quoted
from pipelines.studies.portfolio_hints import Hints
from pipelines.studies.portfolio_times import ANY_TIME, read_times
from pipelines.studies.portfolio_units import Unit, unit_of

_CONTRACTED = ".*(contract|nominat|schedul|purchas|traded|menetrend).*"
_PRODUCED = ".*(generat|produc|output|export).*"
_METERED = f"(?!{_CONTRACTED})(.*(meter|actual|consum|demand|load|offtake|outturn).*|{_PRODUCED})"
_NOT_VOLUMES = re.compile("price|cost|forecast|perm?k?wh|(id|ref|name|type|date|party)$")


@dataclass(frozen=True)
class Volumes:
    # Each has a row number, a problem, its time as written and as read, and its two figures.
    rows: pd.DataFrame
    row_minutes: float | None  # None: each row is as long as the market's period
    contracted_unit: Unit
    metered_unit: Unit
    role: str
    reading: str
    is_simulated: bool

    def energy(self, row_minutes: pd.Series) -> pd.DataFrame:
        """The MWh of the rows whose lengths are given."""
        rows = self.rows.loc[row_minutes.index]
        metered_mwh = self.metered_unit.to_mwh(rows["metered"], row_minutes)
        excess_mwh = metered_mwh - self.contracted_unit.to_mwh(rows["contracted"], row_minutes)
        shortfall_mwh = excess_mwh if self.role == "supplier" else -excess_mwh
        return pd.DataFrame({"metered_mwh": metered_mwh, "shortfall_mwh": shortfall_mwh})


def read_volumes(path: Path, market: Market, hints: Hints) -> Volumes:
    arrivals = read_file(path)
    if len(arrivals) > 1:
        raise FileError("it holds several files; give one")
    document = Document(arrivals[0].origin, arrivals[0].body)
    tables = find_tables(document, _CONTRACTED, _METERED) or find_tables(document, ANY_TIME)
    if len(tables) != 1:
        sheets = " and ".join(quoted(table.sheet.name) for table in tables[:2])
        raise FileError(
            f"the sheets {sheets} both hold volumes; keep one"
            if tables
            else "it needs columns for the time and for contracted and metered volume"
        )
    (table,) = tables
    if not len(table):
        raise FileError("it has a header but no rows")
    contracted, metered = (
        _volume_column(table, _CONTRACTED, "contracted"),
        _volume_column(table, _METERED, "metered"),
    )
    units = [unit_of(table, column, hints.unit) for column in (contracted, metered)]
    times = read_times(table, market, hints)
    figures = {"contracted": table.numbers(contracted), "metered": table.numbers(metered)}
    role = _role(table, metered, figures["contracted"], figures["metered"], hints)
    table.flag(np.isnan(figures["contracted"] + figures["metered"]), "a volume is blank")
    rows = pd.DataFrame(times.columns | figures).assign(
        row=table.row_numbers, problem=table.problems
    )
    reading = (
        f"Read as a {role}'s volumes, with {quoted(table.headings[contracted])} contracted in"
        f" {units[0]}, {quoted(table.headings[metered])} metered in {units[1]}, and"
        f" {times.reading}."
    )
    if any(unit.is_power for unit in units):
        length = f"{times.row_minutes:g} minutes" if times.row_minutes else "settlement period"
        reading += f" Power is turned into energy over each row's {length}."
    return Volumes(
        rows, times.row_minutes, units[0], units[1], role, reading, document.is_simulated
    )


def _volume_column(table: Table, pattern: str, meaning: str) -> int:
    found = [
        column for column in table.matching(pattern) if not _NOT_VOLUMES.search(table.names[column])
    ]
    if not found:
        raise FileError(f"it has no column for the {meaning} volume; head one '{meaning} (MWh)'")
    if len(found) > 1:
        names = " and ".join(quoted(table.headings[column]) for column in found)
        raise FileError(f"the columns {names} could each be the {meaning} volume; keep one")
    return found[0]


def _role(
    table: Table, metered: int, contracted_figures: Floats, metered_figures: Floats, hints: Hints
) -> str:
    totals = np.nansum(contracted_figures), np.nansum(metered_figures)
    if totals[0] * totals[1] < 0:
        raise FileError(
            "the contracted and metered columns have opposite signs; give both the same sign"
        )
    if hints.role is None and totals[1] < 0:
        raise FileError(
            f"the column {quoted(table.headings[metered])} is negative, so its sign is unclear;"
            " pass --role generator if positive is energy produced, or --role supplier if it is"
            " consumed"
        )
    return hints.role or (
        "generator" if re.fullmatch(_PRODUCED, table.names[metered]) else "supplier"
    )
