"""A party's own table of contracted and metered volumes. What it leaves unclear is refused."""

import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from pipelines.errors import FileError, MissingColumnError, UnsaidError
from pipelines.ingest.files import read_file
from pipelines.markets import Market
from pipelines.portfolio.columns import PATTERNS, take_unit_from_cells, volume_column
from pipelines.reading.days import period_columns, read_days
from pipelines.reading.document import Document
from pipelines.reading.finding import any_tables, find_tables, tables_headed
from pipelines.reading.options import Options
from pipelines.reading.parts import parts_by, unfiltered_head
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.reading.time_columns import (
    ANY_TIME,
    HOUR,
    TimeColumns,
    has_times_of_day,
    time_columns,
)
from pipelines.reading.times import read_times
from pipelines.reading.units import Unit, unit_of, units_stated
from pipelines.reading.zones import zone_column, zone_of_days

_Times = tuple[pd.DataFrame, str, np.ndarray]  # with how they were read, and each row's problem


@dataclass(frozen=True)
class Readings:
    """One file's volumes."""

    # Each has `row`, `problem`, `time` as written, `minutes` where known, a column for each volume,
    # and either `start_utc` or `settlement_date` and `settlement_period`.
    rows: pd.DataFrame
    headings: dict[str, str]  # of "contracted", "metered", both, or "shortfall"
    units: dict[str, Unit]
    times_reading: str
    is_simulated: bool

    def mwh(self, meaning: str, row_minutes: pd.Series) -> pd.Series:
        """For the rows whose lengths are given."""
        figures = self.rows.loc[row_minutes.index, meaning].to_numpy(float)
        energy = self.units[meaning].to_mwh(figures, row_minutes.to_numpy(float))
        return pd.Series(energy, row_minutes.index)

    def described(self, meaning: str) -> str:
        word = "as the shortfall" if meaning == "shortfall" else meaning
        return f"{quoted(self.headings[meaning])} {word} in {self.units[meaning]}"


class VolumeFile:
    """A file that is opened once, and may be read under several sets of options."""

    def __init__(self, path: Path, meanings: tuple[str, ...]) -> None:
        arrivals = read_file(path)
        if len(arrivals) > 1:
            raise FileError("it holds several files; give one")
        self.path, self._meanings = path, meanings
        self._document = Document(arrivals[0].origin, arrivals[0].body)
        self._find = partial(_table, meanings=meanings)
        self._is_second = meanings == ("contracted",)
        self._last_times: tuple[object, _Times] | None = None

    def has(self, heading: str, options: Options) -> bool:
        try:
            self._find(unfiltered_head(self._under(options))).headed(heading)
        except MissingColumnError:
            return False
        return True

    def read(self, market: Market, options: Options) -> dict[str, Readings]:
        """Each party's volumes. Without a column of parties there is one, with a blank name."""
        document = self._under(options)
        if "party" not in options.columns:
            return {"": self._readings(self._find(document), market, options)}
        parties: dict[str, Readings] = {}
        for name, table in parts_by(document, self._find, options.columns["party"]):
            if not name:  # such as a row of totals, which need not be readable
                rows = pd.DataFrame({"row": table.row_numbers, "time": ""})
                blank = rows.assign(**dict.fromkeys(self._meanings, np.nan))
                parties[name] = Readings(blank, {}, {}, "", document.is_simulated)
                continue
            try:
                parties[name] = self._readings(table, market, options)
            except FileError as error:
                # What the first party leaves unsaid, the whole file probably does.
                if any(parties) or not isinstance(error, UnsaidError | MissingColumnError):
                    error.args = (f"for the party {quoted(name)}, {error}",)
                raise
        if not any(parties):
            raise FileError(f"the column {quoted(options.columns['party'])} names no party")
        if len({"period ends" in parties[name].times_reading for name in parties if name}) > 1:
            raise UnsaidError(
                "only some parties' times run to 24:00; pass --stamp end if all are period ends",
                stamp="end",
            )
        return parties

    def _under(self, options: Options) -> Document:
        self._document = self._document.with_options(options)  # keeps what was parsed
        return self._document

    def _readings(self, table: Table, market: Market, options: Options) -> Readings:
        meanings, is_alone = self._meanings, len(self._meanings) == 1
        by_period = period_columns(table, options.columns.get(meanings[-1]))
        if by_period and not has_times_of_day(table, options.columns.get("date")):
            if not is_alone:
                raise MissingColumnError(
                    "it has a day a row, and so no column for the contracted volume; give the"
                    " contracts with --contracted FILE"
                )
            columns = {meanings[0]: by_period[0]}
            days = read_days(
                table, by_period, market.time_zone, options, must_agree=not self._is_second
            )
            rows, reading = days.rows.rename(columns={"figure": meanings[0]}), days.reading
            _look_elsewhere_for_unit(table, by_period[0])
        else:
            columns = {
                each: volume_column(table, each, options, is_alone=is_alone) for each in meanings
            }
            if len(set(columns.values())) < len(columns):
                raise FileError("one column cannot be both the contracted and the metered volume")
            times, reading, problems = self._times(table, market, options, list(columns.values()))
            table.problems = np.where(pd.isna(table.problems), problems, table.problems)
            figures = {meaning: table.numbers(column) for meaning, column in columns.items()}
            rows = times.assign(**figures, row=table.row_numbers, problem=table.problems)
            for column in columns.values():
                take_unit_from_cells(table, column, options)
        is_blank = rows[list(meanings)].isna().any(axis=1) & rows["problem"].isna()
        rows["problem"] = rows["problem"].astype(object).mask(is_blank, "a volume is blank")
        is_only_file = not is_alone or meanings == ("shortfall",)
        units = {
            meaning: unit_of(table, column, options.unit, must_agree=is_only_file)
            for meaning, column in columns.items()
        }
        headings = {meaning: table.words(column) for meaning, column in columns.items()}
        return Readings(rows, headings, units, reading, self._document.is_simulated)

    def _times(self, table: Table, market: Market, options: Options, figures: list[int]) -> _Times:
        """Reading times is most of the work, and a party's are usually those of the one before."""
        columns = time_columns(table, options.columns)
        timing = [*sorted(columns.used), zone_column(table)]
        key = options, [table.cells(column) for column in timing if column is not None]
        if self._last_times is None or self._last_times[0] != key:
            own = table.apart()
            own.problems[:] = None
            times, reading = _read_times(own, columns, market, options, self._is_second, figures)
            self._last_times = key, (pd.DataFrame(times), reading, own.problems)
        return self._last_times[1]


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


def _read_times(
    table: Table,
    columns: TimeColumns,
    market: Market,
    options: Options,
    is_second: bool,
    figures: list[int],
) -> tuple[dict[str, object], str]:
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
    times = read_times(
        table, columns, market.time_zone, options, must_agree=not is_second, figures=figures
    )
    return {"time": written, "start_utc": times.start_utc, "minutes": times.minutes}, times.reading


def _numbered(
    table: Table, columns: TimeColumns, market: Market, options: Options
) -> dict[str, object]:
    """These are matched to the market's own numbers. See numbering.py."""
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
    days = table.dates(columns.date)
    zone_of_days(table, days, market.time_zone)  # refuses a column that names another clock
    return {
        "settlement_date": days,
        "settlement_period": table.whole_numbers(columns.number),
        "minutes": 60.0 if is_hour else float(options.period_minutes or np.nan),
    }
