"""Finding the tables in a document, and the row that heads each."""

import re
from collections.abc import Sequence

from pipelines.reading.dates import halves, is_moment, read_time_of_day
from pipelines.reading.document import Document
from pipelines.reading.numbers import is_number
from pipelines.reading.sheets import Row
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise

_NO_HEADER = -1


def find_tables(document: Document, *patterns: str) -> list[Table]:
    """Each sheet's table whose header has a name matching every pattern."""
    tables = []
    for sheet in document.sheets:
        for index, names in enumerate(sheet.leading_names):
            if all(any(re.fullmatch(pattern, name) for name in names) for pattern in patterns):
                tables.append(Table(sheet, index, document.options.dates))
                break
    return opened(document, tables)


def tables_headed(document: Document, headings: list[str]) -> list[Table]:
    """Each sheet's table that has all these headings."""
    patterns = [normalise(heading) for heading in headings if not heading.startswith("#")]
    return find_tables(document, *patterns) if any(patterns) else []


def any_tables(document: Document) -> list[Table]:
    """Each sheet's table, whatever its headings: they stand above the first row of data."""
    tables = []
    for sheet in document.sheets:
        leading = sheet.rows[: len(sheet.leading_names)]
        first = _first_row_of_data(leading)
        # A title may be repeated over every column, or give the table's date.
        widths = [
            0 if 0 < sum(map(is_moment, cells)) <= 2 else len(cells)
            for cells in ({cell for cell in row if str(cell).strip()} for row in leading[:first])
        ]
        if leading and first == 0:
            tables.append(Table(sheet, _NO_HEADER, document.options.dates))
        elif max(widths, default=0) > 1 or (any(widths) and first < len(leading)):
            # A title is narrower than the header, and a row of units comes after it.
            header_row = next(n for n, width in enumerate(widths) if width >= 0.7 * max(widths))
            tables.append(Table(sheet, header_row, document.options.dates))
    return opened(document, tables)


def opened(document: Document, tables: list[Table]) -> list[Table]:
    """The tables as the user's options leave them. The document keeps a note of each."""
    for heading, value in document.options.where.items():
        having = [each for each in tables if normalise(heading) in each.names]
        tables = [table.with_value(heading, value) for table in having or tables]
    for table in tables:
        table.day = document.options.date
    document.opened.extend(tables)
    return tables


def _first_row_of_data(rows: Sequence[Row]) -> int:
    """It has a date and a figure or, if no row has, only figures and times of day."""
    for test in (_is_data, _is_undated_data):
        if (first := next((n for n, row in enumerate(rows) if test(row)), None)) is not None:
            return first
    return len(rows)


def _is_data(row: Row) -> bool:
    cells = set(row)
    return any(map(is_moment, cells)) and any(map(is_number, cells))


def _is_undated_data(row: Row) -> bool:
    cells = [cell for cell in row if str(cell).strip()]
    return len(cells) > 1 and all(is_number(c) or read_time_of_day(halves(c)[0]) for c in cells)
