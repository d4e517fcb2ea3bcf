"""The one table reader: every CSV and workbook importer gets its columns from here."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from difflib import get_close_matches
from functools import cached_property
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Flags, Floats
from analytics.support.wording import some_of
from pipelines.errors import FileError, MissingColumnError
from pipelines.reading import limits
from pipelines.reading.bounds import most_cells, refuse_over
from pipelines.reading.dates import Moments, is_moment, read_moments
from pipelines.reading.numbers import is_number, mark_shown_by, read_numbers
from pipelines.reading.sheets import Row, Sheet, label_of
from pipelines.reading.text import normalise, quoted

_SAMPLE_CELLS = 200
_MOST_EMPTY_COLUMNS = 100  # after the last one with a value; any more are padding
_NAMES_OR_COUNTS_ROWS = re.compile(
    "|unnamed\\d+|index|id|.*(serial|identifier|number|code|zoneid|unitid|meterid|siteid)|no|nr|mprn|mpan.*"
    "|ean|pod|account|year|month|week|day|hour|(settlement)?period|sp|isp|pte|ptu|sequence"
)


class Table:
    """The rows under a header. Reading a column notes each unreadable cell in `problems`."""

    def __init__(self, sheet: Sheet, header_row: int, date_order: str | None = None) -> None:
        self.day: str | None = None  # as the user gives it, for a table of only times
        self.sheet, self.date_order = sheet, date_order
        self.has_decimal_commas = False  # as its publisher writes them, if no number shows it
        above = sheet.rows[: max(header_row, 0)]
        self.preamble = " ".join(str(cell) for row in above for cell in row if cell != "")
        header = sheet.rows[header_row] if header_row >= 0 else [""] * len(sheet.rows[0])
        numbered = [
            (number, row)
            for number, row in enumerate(sheet.rows[header_row + 1 :], header_row + 2)
            if row != header and _has_content(row)
        ]
        self._filled_width = _filled_width([row for _, row in numbered], len(header))
        self.header = header[: self._filled_width + _MOST_EMPTY_COLUMNS]
        self.headings = [label_of(cell).removesuffix(".0") for cell in self.header]
        self.names = [normalise(heading) for heading in self.headings]
        self._whole: Table | None = None  # of which this is a part
        self._read: set[int] = set()  # the columns that it, or any part of it, has been asked for
        self.units = [""] * len(self.header)  # see `take_units_row`
        self._set_rows(numbered)

    def _set_rows(self, numbered: list[tuple[int, Row]]) -> None:
        self._numbered, width = numbered, len(self.names)
        rows = [row for _, row in numbered]
        self.row_numbers = np.array([number for number, _ in numbered], int)
        self.problems = np.full(len(rows), None, object)
        self._columns = list(islice(zip_longest(*rows, fillvalue=""), self._filled_width))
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
                self.headings[column] = f"{self.headings[column]} {label_of(rest)}".strip()
                self.names[column] = normalise(self.headings[column])
            self._set_rows(self._numbered[1:])

    def take_units_row(self) -> None:
        """Take a first row of units, with no figure or time in it, out of the data."""
        row = self._numbered[0][1][: len(self.names)] if len(self) else []
        has_unit = any(re.search(r"\b[kmg]wh?\b", str(cell), re.I) for cell in row)
        if has_unit and not any(is_number(cell) or is_moment(cell) for cell in row):
            self.units[: len(row)] = map(label_of, row)
            self._set_rows(self._numbered[1:])

    def where(self, is_wanted: Flags) -> "Table":
        """Some of the rows, such as one market's, with the problems noted so far."""
        part = copy(self)
        part._set_rows([self._numbered[row] for row in np.flatnonzero(is_wanted)])
        part.problems = self.problems[is_wanted]
        part._whole = self._whole or self
        return part

    def apart(self) -> "Table":
        """The same rows, for a column whose bad cells must not cost the other columns theirs."""
        twin = copy(self)
        twin.problems, twin._whole = self.problems.copy(), self._whole or self
        return twin

    def with_value(self, heading: str, value: str) -> "Table":
        """The rows that hold a value in a column, whatever its case."""
        column = self.headed(heading)
        self.take_units_row()
        texts = [text.removesuffix(".0") for text in self.texts(column)]
        is_wanted = np.array([text.casefold() == value.casefold() for text in texts], bool)
        if not is_wanted.any():
            held = some_of(map(quoted, dict.fromkeys(texts)))
            raise FileError(
                f"no row has {quoted(value)} under {quoted(heading)}, which holds {held}"
            )
        return self.where(is_wanted)

    def add_column(self, heading: str, cell: str) -> int:
        """One that holds the same in every row. The table's other parts do not get it."""
        width, problems = len(self.names), self.problems
        self.header, self.headings = [*self.header, heading], [*self.headings, heading]
        self.names, self.units = [*self.names, normalise(heading)], [*self.units, ""]
        self._filled_width, blanks = width + 1, ("",) * width
        self._set_rows([(n, (*(*row, *blanks)[:width], cell)) for n, row in self._numbered])
        self.problems = problems
        return width

    def unpivoted(self, rows: np.ndarray, columns: np.ndarray, into: int) -> "Table":
        """A row for each of some cells, with that cell moved into one column."""
        part = copy(self)
        self._read.update(columns.tolist())
        part._columns = [tuple(cells[row] for row in rows) for cells in self._columns]
        part._columns[into] = tuple(self._columns[c][r] for r, c in zip(rows, columns, strict=True))
        part.row_numbers, part.problems = self.row_numbers[rows], self.problems[rows]
        part._whole = self._whole or self
        return part

    def headed(self, heading: str) -> int:
        """The column that a user names: by its heading, or as #1 for the first."""
        if re.fullmatch(r"#[1-9]\d{0,3}", heading) and int(heading[1:]) <= len(self.names):
            return int(heading[1:]) - 1
        for fold in (str.strip, str.split, str.casefold, normalise):
            found = [
                n for n, own in enumerate(self.headings) if fold(own) == fold(heading) and fold(own)
            ]
            if len(found) > 1:
                numbers = " or ".join(f"#{column + 1}" for column in found)
                raise FileError(
                    f"several columns are headed {quoted(heading)}; name it as {numbers}"
                )
            if found:
                return found[0]
        close = get_close_matches(heading, self.headings, 1)
        nearest = f" (the nearest is {close[0]!r})" if close else ""
        raise MissingColumnError(f"it has no column headed {heading!r}{nearest}")

    def label(self, column: int) -> str:
        """How a user would name the column to `headed`."""
        heading = " ".join(self.headings[column].split())
        is_alone = sum(" ".join(each.split()) == heading for each in self.headings) == 1
        return heading if heading and heading.isprintable() and is_alone else f"#{column + 1}"

    def words(self, column: int) -> str:
        """The heading on one line, for reading what it says."""
        return " ".join(self.headings[column].split()) or self.label(column)

    def mostly(self, column: int, test: Callable[[Any], object]) -> bool:
        """Whether most of the first cells that are not blank pass a test."""
        cells = list(islice((c for c in self._columns[column] if str(c).strip()), _SAMPLE_CELLS))
        return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)

    def holds_times(self, column: int) -> bool:
        return self.mostly(column, is_moment)

    def holds_figures(self, column: int) -> bool:
        """Numbers that measure something, and do not name or count the row."""
        is_named_so = _NAMES_OR_COUNTS_ROWS.fullmatch(self.names[column])
        return not is_named_so and self.mostly(column, _looks_numeric)

    def unread_figures(self) -> list[int]:
        """None, if no column at all has been read."""
        others = set(range(self._filled_width)) - self._read if self._read else ()
        return sorted(filter(self.holds_figures, others))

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
            raise MissingColumnError(f"it has no column for {description}")
        return column

    def cells(self, column: int) -> Sequence[Any]:
        self._read.add(column)
        return self._columns[column]

    def texts(self, column: int | None) -> np.ndarray:
        """Labels, cut if they are absurdly long. Blank for a column that is not there."""
        if column is None:
            return np.full(len(self), "", object)
        self._read.add(column)
        return self.peek(column)

    def peek(self, column: int) -> np.ndarray:
        """The same, without counting the column as read."""
        most = limits.LABEL_CHARACTERS
        return np.array([str(cell).strip()[:most] for cell in self._columns[column]], object)

    def numbers(self, column: int | None) -> Floats:
        """NaN for a blank cell, and throughout for a column that is not there."""
        if column is None:
            return np.full(len(self), np.nan)
        with self._naming(column):
            values, is_bad = read_numbers(self.cells(column), self._decimal_mark)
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
                self.cells(column) if cells is None else cells,
                is_day_first=is_day_first,
                stated=self.date_order,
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

    def flag_skipped(self, is_skipped: Flags, column: int) -> None:
        self.flag_cells(is_skipped, column, "was skipped when the clocks went forward")

    @property
    def located(self) -> dict[str, Any]:
        """The columns by which a bad row is found again."""
        return {"row_number": self.row_numbers, "problem": self.problems}

    def _decimal_mark(self, is_grouped: bool) -> str | None:
        shown, has_commas = (self._whole or self)._marks
        if has_commas and self.has_decimal_commas:
            return shown or ","
        return shown or (None if has_commas or is_grouped or self.sheet.delimiter == ";" else ".")

    @cached_property
    def _marks(self) -> tuple[str | None, bool]:
        """The decimal mark that the table's numbers show, and whether any has a comma in it."""
        texts = {cell for cell in chain.from_iterable(self._columns) if isinstance(cell, str)}
        return mark_shown_by(texts), any(re.search(r"\d,\d", text) for text in texts)

    @contextmanager
    def _naming(self, column: int) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            error.args = (f"in column {quoted(self.label(column))}, {error}",)
            raise


def rows_of_each(labels: np.ndarray, things: str = "areas") -> dict[str, np.ndarray]:
    """The positions of each label, in alphabetical order. Each costs work, so they are limited."""
    groups: dict[str, np.ndarray] = pd.Series(labels).groupby(labels).indices
    refuse_over(len(groups), limits.AREAS, things)
    return groups


def _filled_width(rows: list[Row], header_width: int) -> int:
    """The columns up to the last value under the header. Every row is filled out to them."""
    width = 0
    for row in rows:
        if width == header_width:
            break
        if _has_content(rest := row[width:header_width]):
            width += max(n for n, cell in enumerate(rest, 1) if str(cell).strip())
    refuse_over(width, limits.COLUMNS, "columns")
    if width * len(rows) > most_cells(sum(map(len, rows))):
        raise FileError(
            f"its {len(rows):,} rows and {width:,} columns are nearly all blank; delete the stray"
            " cells far to the right of the table"
        )
    return width


def _looks_numeric(cell: Any) -> bool:
    """Accountants write a negative figure as (12.5) or 12.5-."""
    return is_number(cell) or is_number(str(cell).strip(" ()-"))


def _has_content(row: Row) -> bool:
    for cell in row:  # noqa: SIM110  (a generator would triple the cost, once for every row)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False
