"""A party's own table of contracted and metered volumes. What it leaves unclear is refused."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from pipelines.errors import FileError, MissingColumnError
from pipelines.ingest.files import read_file
from pipelines.markets import Market
from pipelines.portfolio.columns import PATTERNS, PRODUCED, volume_column
from pipelines.reading.days import period_columns, read_days
from pipelines.reading.document import Document
from pipelines.reading.options import Options
from pipelines.reading.tables import Table, any_tables, find_tables, tables_headed
from pipelines.reading.text import quoted
from pipelines.reading.time_columns import ANY_TIME, HOUR, TimeColumns, time_columns
from pipelines.reading.times import read_times
from pipelines.reading.units import Unit, unit_of, units_stated


@dataclass(frozen=True)
class Readings:
    """One file's volumes."""

    # Each has `row`, `problem`, `time` as written, `minutes` where known, a column for each volume,
    # and either `start_utc` or `settlement_date` and `settlement_period`.
    rows: pd.DataFrame
    headings: dict[str, str]  # of "contracted", "metered" or both
    units: dict[str, Unit]
    times_reading: str
    is_simulated: bool

    def mwh(self, meaning: str, row_minutes: pd.Series) -> pd.Series:
        """For the rows whose lengths are given."""
        figures = self.rows.loc[row_minutes.index, meaning].to_numpy(float)
        energy = self.units[meaning].to_mwh(figures, row_minutes.to_numpy(float))
        return pd.Series(energy, row_minutes.index)

    def described(self, meaning: str) -> str:
        return f"{quoted(self.headings[meaning])} {meaning} in {self.units[meaning]}"


@dataclass(frozen=True)
class Volumes:
    meter: Readings
    contracts: Readings | None  # None if they are in the same file
    role: str

    @property
    def is_simulated(self) -> bool:
        return self.meter.is_simulated or bool(self.contracts and self.contracts.is_simulated)

    @property
    def reading(self) -> str:
        meter, contracts = self.meter, self.contracts
        own = ", ".join(map(meter.described, meter.headings))
        text = f"Read as a {self.role}'s volumes, with {own}, and {meter.times_reading}."
        if contracts:
            text += (
                f" The second file has {contracts.described('contracted')}, and"
                f" {contracts.times_reading}. A contract longer than a period is spread evenly."
            )
        units = (unit for sheet in (meter, contracts) if sheet for unit in sheet.units.values())
        if any(unit.is_power for unit in units):
            text += " Power is taken as the mean over each row."
        return text


def read_volumes(
    path: Path, market: Market, options: Options, contracts_path: Path | None = None
) -> Volumes:
    if contracts_path is None:
        meter, contracts = _read(path, ("contracted", "metered"), market, options), None
    else:
        # The names of time columns are the meter's, and the other options may be for either file.
        own = {name: heading for name, heading in options.columns.items() if name != "contracted"}
        meter = _read(path, ("metered",), market, replace(options, columns=own))
        theirs = {name: heading for name, heading in options.columns.items() if name not in own}
        try:
            contracts = _read(
                contracts_path, ("contracted",), market, replace(options, columns=theirs)
            )
        except FileError as error:
            raise FileError(f"in the contracts' file {contracts_path}, {error}") from None
        stated = (unit for each in (meter, contracts) for unit in each.units.values())
        if options.unit and options.unit not in (str(unit).lower() for unit in stated):
            raise FileError(f"both files give their units, and neither is --unit {options.unit}")
    return Volumes(meter, contracts, _role(meter, contracts or meter, options))


def _read(path: Path, meanings: tuple[str, ...], market: Market, options: Options) -> Readings:
    arrivals = read_file(path)
    if len(arrivals) > 1:
        raise FileError("it holds several files; give one")
    document = Document(arrivals[0].origin, arrivals[0].body, options)
    table, is_alone = _table(document, meanings), len(meanings) == 1
    is_second = meanings == ("contracted",)
    if by_period := period_columns(table, options.columns.get(meanings[-1])):
        if not is_alone:
            raise MissingColumnError(
                "it has a day a row, and so no column for the contracted volume; give the contracts"
                " with --contracted FILE"
            )
        columns = {meanings[0]: by_period[0]}
        days = read_days(table, by_period, market.time_zone, options, must_agree=not is_second)
        rows, reading = days.rows.rename(columns={"figure": meanings[0]}), days.reading
        _look_elsewhere_for_unit(table, by_period[0])
    else:
        columns = {
            each: volume_column(table, each, options, is_alone=is_alone) for each in meanings
        }
        if len(set(columns.values())) < len(columns):
            raise FileError("one column cannot be both the contracted and the metered volume")
        times, reading = _times(table, market, options, is_second)
        figures = {meaning: table.numbers(column) for meaning, column in columns.items()}
        rows = pd.DataFrame(times | figures).assign(row=table.row_numbers, problem=table.problems)
    is_blank = rows[list(meanings)].isna().any(axis=1) & rows["problem"].isna()
    rows["problem"] = rows["problem"].astype(object).mask(is_blank, "a volume is blank")
    units = {
        meaning: unit_of(table, column, options.unit, must_agree=not is_alone)
        for meaning, column in columns.items()
    }
    headings = {meaning: table.words(column) for meaning, column in columns.items()}
    return Readings(rows, headings, units, reading, document.is_simulated)


def _table(document: Document, meanings: tuple[str, ...]) -> Table:
    tables = (
        tables_headed(document, list(document.options.columns.values()))
        or find_tables(document, *(PATTERNS[each] for each in meanings), ANY_TIME)
        or any_tables(document)
    )
    if len(tables) != 1:
        sheets = " and ".join(quoted(table.sheet.name) for table in tables[:2])
        raise FileError(
            f"the sheets {sheets} both hold volumes; keep one"
            if tables
            else f"it needs columns for the time and for {' and '.join(meanings)} volume"
        )
    tables[0].take_units_row()
    if not len(tables[0]):
        raise FileError("it has a header but no rows")
    return tables[0]


def _look_elsewhere_for_unit(table: Table, column: int) -> None:
    """Over a day's columns stand only their times, so the unit may have a column to itself."""
    if not units_stated(table, column) and (own := table.find("units?|uom")) is not None:
        table.units[column] = " ".join(dict.fromkeys(table.texts(own)))


def _times(
    table: Table, market: Market, options: Options, is_second: bool
) -> tuple[dict[str, object], str]:
    columns = time_columns(table, options.columns)
    parts = (each for each in (columns.date, columns.time) if each is not None)
    written = [" ".join(cells) for cells in zip(*map(table.texts, parts), strict=True)]
    if columns.number is not None:
        numbers = (text.removesuffix(".0") for text in table.texts(columns.number))
        written = [f"{day}, period {n}" for day, n in zip(written, numbers, strict=True)]
        if not is_second:
            reading = "times as local date and settlement period"
            return _numbered(table, columns, market, options) | {"time": written}, reading
    elif is_second:
        options = replace(
            options, period_minutes=None if len(table) > 1 else options.period_minutes
        )
    elif len(table) == 1 and not options.period_minutes and "end" in (options.stamp, columns.stamp):
        options = replace(options, period_minutes=market.period_minutes)
    times = read_times(table, columns, market.time_zone, options, must_agree=not is_second)
    return {"time": written, "start_utc": times.start_utc, "minutes": times.minutes}, times.reading


def _numbered(
    table: Table, columns: TimeColumns, market: Market, options: Options
) -> dict[str, object]:
    """These are matched to the market's own numbers. See portfolio_numbering.py."""
    assert columns.date is not None
    assert columns.number is not None
    heading, name = quoted(table.headings[columns.number]), table.names[columns.number]
    is_hour = re.fullmatch(HOUR, name)
    if is_hour and options.period_minutes not in (None, 60):
        raise FileError(
            f"the column {heading} contradicts --period-minutes {options.period_minutes}"
        )
    if is_hour and (options.clock == "utc" or re.search("utc|gmt|beginning", name)):
        raise FileError(
            f"the column {heading} does not count the hours of the local day from 1; give their"
            " start times"
        )
    if options.clock not in (None, "local", market.time_zone):
        raise FileError(
            f"the numbers under {heading} must be the market's own, counted from local midnight,"
            f" which contradicts --clock {options.clock}; give their start times"
        )
    return {
        "settlement_date": table.dates(columns.date),
        "settlement_period": table.whole_numbers(columns.number),
        "minutes": 60.0 if is_hour else float(options.period_minutes or np.nan),
    }


def _role(meter: Readings, contracts: Readings, options: Options) -> str:
    contracted, metered = contracts.rows["contracted"].sum(), meter.rows["metered"].sum()
    heading = meter.headings["metered"]
    if contracted * metered < 0:
        raise FileError(
            "the contracted and metered columns have opposite signs; give both the same sign"
        )
    if options.role is None and metered < 0:
        raise FileError(
            f"the column {quoted(heading)} is negative, so its sign is unclear; pass --role"
            " generator if positive is energy produced, or --role supplier if it is consumed"
        )
    return options.role or ("generator" if re.fullmatch(PRODUCED, heading.lower()) else "supplier")
