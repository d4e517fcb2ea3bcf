"""The one table reader: every CSV and workbook importer gets its columns from here."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError
from pipelines.reading.dates import Moments, read_moments
from pipelines.reading.document import Document
from pipelines.reading.numbers import mark_shown_by, read_numbers
from pipelines.reading.sheets import Sheet
from pipelines.reading.text import normalise, quoted


class Table:
    """The rows under a header. Reading a column notes each unreadable cell in `problems`."""

    def __init__(self, sheet: Sheet, header_row: int) -> None:
        self.sheet = sheet
        self.preamble = " ".join(str(c) for row in sheet.rows[:header_row] for c in row if c != "")
        header = sheet.rows[header_row]
        self.headings = [str(cell).strip().removesuffix(".0") for cell in header]
        self.names = [normalise(heading) for heading in self.headings]
        numbered = [
            (number, row)
            for number, row in enumerate(sheet.rows[header_row + 1 :], header_row + 2)
            if row != header and _has_content(row)
        ]
        self._set_rows(numbered)

    def _set_rows(self, numbered: list[tuple[int, list[Any]]]) -> None:
        self._numbered, width = numbered, len(self.names)
        rows = [row for _, row in numbered]
        self.row_numbers = np.array([number for number, _ in numbered], int)
        self.problems = np.full(len(rows), None, object)
        self._columns: list[tuple[Any, ...]] = list(zip_longest(*rows, fillvalue=""))
        self._columns += [("",) * len(rows)] * (width - len(self._columns))
        if self.sheet.delimiter and rows:
            self.flag(
                np.array([len(row) > width and _has_content(row[width:]) for row in rows]),
                "the row has more cells than the header",
            )
            if self.sheet.ends_mid_line and len(rows[-1]) < min(map(len, rows[:-1]), default=width):
                self.problems[-1] = "the file ends in the middle of this row"

    def __len__(self) -> int:
        return len(self.row_numbers)

    def join_wrapped_header(self) -> None:
        """Take a first row with nothing in its first cells as the rest of the headings."""
        if len(self) and not _has_content(self._numbered[0][1][:3]):
            for column, rest in enumerate(self._numbered[0][1][: len(self.names)]):
                self.headings[column] = f"{self.headings[column]} {rest}".strip()
                self.names[column] = normalise(self.headings[column])
            self._set_rows(self._numbered[1:])

    def matching(self, pattern: str) -> list[int]:
        """The columns whose whole normalised name matches."""
        return [index for index, name in enumerate(self.names) if re.fullmatch(pattern, name)]

    def find(self, pattern: str) -> int | None:
        found = self.matching(pattern)
        if len(found) > 1:
            first, second = (quoted(self.headings[index]) for index in found[:2])
            raise FileError(f"the columns {first} and {second} could mean the same; keep one")
        return found[0] if found else None

    def require(self, pattern: str, description: str) -> int:
        column = self.find(pattern)
        if column is None:
            raise FileError(f"it has no column for {description}")
        return column

    def cells(self, column: int) -> Sequence[Any]:
        return self._columns[column]

    def texts(self, column: int) -> np.ndarray:
        return np.array([str(cell).strip() for cell in self._columns[column]], object)

    def numbers(self, column: int | None) -> Floats:
        """NaN for a blank cell, and throughout for a column that is not there."""
        if column is None:
            return np.full(len(self), np.nan)
        with self._naming(column):
            values, is_bad = read_numbers(self._columns[column], lambda: self._decimal_mark)
        self.flag_cells(is_bad, column, "is not a number")
        return values

    def whole_numbers(self, column: int) -> Floats:
        values = self.numbers(column)
        is_bad = (values % 1 > 0) | (np.abs(values) >= 2**31)
        self.flag_cells(is_bad, column, "is not a whole number")
        return np.where(is_bad, np.nan, values)

    def moments(
        self, column: int, cells: Sequence[Any] | None = None, *, is_day_first: bool = False
    ) -> Moments:
        """The column's times, or those of cells cut from it."""
        with self._naming(column):
            moments = read_moments(
                self._columns[column] if cells is None else cells, is_day_first=is_day_first
            )
        self.flag_cells(moments.is_bad, column, "is not a date or time")
        return moments

    def dates(self, column: int, *, is_day_first: bool = False) -> np.ndarray:
        return self.moments(column, is_day_first=is_day_first).clock.astype("datetime64[D]")

    def flag(self, is_bad: Flags, problem: str) -> None:
        for row in np.flatnonzero(is_bad):
            self.problems[row] = self.problems[row] or problem

    def flag_cells(self, is_bad: Flags, column: int, complaint: str) -> None:
        for row in np.flatnonzero(is_bad):
            problem = (
                f"{quoted(self._columns[column][row])} under {quoted(self.headings[column])}"
                f" {complaint}"
            )
            self.problems[row] = self.problems[row] or problem

    @property
    def located(self) -> dict[str, Any]:
        """The columns by which a bad row is found again."""
        return {"row_number": self.row_numbers, "problem": self.problems}

    @cached_property
    def _decimal_mark(self) -> str | None:
        texts = {cell for cell in chain.from_iterable(self._columns) if isinstance(cell, str)}
        has_commas = any(re.search(r"\d,\d", text) for text in texts)
        return mark_shown_by(texts) or (None if has_commas or self.sheet.delimiter == ";" else ".")

    @contextmanager
    def _naming(self, column: int) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            raise FileError(f"in column {quoted(self.headings[column])}, {error}") from None


def find_tables(document: Document, *patterns: str) -> list[Table]:
    """Each sheet's table whose header has a name matching every pattern."""
    tables = []
    for sheet in document.sheets:
        for index, names in enumerate(sheet.leading_names):
            if all(any(re.fullmatch(pattern, name) for name in names) for pattern in patterns):
                tables.append(Table(sheet, index))
                break
    return tables


def _has_content(row: list[Any]) -> bool:
    for cell in row:  # noqa: SIM110  (a generator would triple the cost, once for every row)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False
