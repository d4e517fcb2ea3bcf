"""A CSV file, a workbook, a web page or a list of JSON records as grids of cells."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from lxml import etree

from pipelines.errors import FileError
from pipelines.reading import limits
from pipelines.reading.bounds import most_cells, refuse_over
from pipelines.reading.text import normalise
from pipelines.reading.workbooks import read_workbook

Row = Sequence[Any]
_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_LINES = 60
_HEADER_SEARCH_ROWS = 30
_SHARED_CELLS = 100_000


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Row]
    delimiter: str | None = None  # None in a workbook
    ends_mid_line: bool = False

    @cached_property
    def leading_names(self) -> list[list[str]]:
        """The distinct cells, normalised, of each row that could be the header."""
        return [
            [normalise(label_of(cell)) for cell in dict.fromkeys(row)]
            for row in self.rows[:_HEADER_SEARCH_ROWS]
        ]


def label_of(cell: Any) -> str:
    return str(cell).strip()[: limits.LABEL_CHARACTERS]


def workbook_sheets(body: bytes) -> list[Sheet]:
    return [_split_if_pasted(Sheet(name, rows)) for name, rows in read_workbook(body).items()]


def html_sheets(text: str) -> list[Sheet]:
    """Some sites give a web page's table the name of a workbook, as Nord Pool's .xls files do."""
    refuse_over(text.count("<"), limits.TREE_NODES, "tags")
    page = etree.HTML(text.encode(), etree.HTMLParser(encoding="utf-8", no_network=True))
    tables = [] if page is None else [t for t in page.iter("table") if t.find(".//table") is None]
    refuse_over(len(tables), limits.SHEETS, "tables")
    return [
        Sheet(
            f"table {number}",
            [[_text_of(cell) for cell in row.iterchildren("td", "th")] for row in table.iter("tr")],
        )
        for number, table in enumerate(tables, 1)
    ]


def _text_of(cell: etree._Element) -> str:
    return " ".join("".join(map(str, cell.itertext())).split())


def text_sheet(text: str) -> Sheet:
    sheet = _split(text, "")
    # Excel saves a line that it held in one cell with quotes around the whole of it.
    return _split_if_pasted(sheet) if '"' in text[:2000] else sheet


def _split(text: str, name: str) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\s*?[\r\n]', text)
    delimiter = declared[1] if declared else _delimiter(text)
    refuse_over(max(map(text.count, "\r\n")), limits.TEXT_LINES, "lines")
    refuse_over(text.count(delimiter), limits.TEXT_CELLS, "cells")
    # StringIO would take four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    # Most cells of a long table repeat, and a string for each would be most of its memory.
    shared = lru_cache(_SHARED_CELLS)(str)
    try:
        rows = [tuple(map(shared, row)) for row in reader]
    except csv.Error as error:
        raise FileError(f"line {reader.line_num} is not valid CSV ({error})") from None
    return Sheet(name, rows, delimiter, ends_mid_line=not text.endswith(("\n", "\r")))


def record_sheets(content: Any) -> list[Sheet]:
    """A list of records, alone or under any key, as a table headed by their field names."""
    lists = content if isinstance(content, dict) else {"": content}
    tables = {
        name: (list(dict.fromkeys(key for record in records for key in record)), records)
        for name, records in lists.items()
        if records and isinstance(records, list) and all(isinstance(r, dict) for r in records)
    }
    refuse_over(len(tables), limits.SHEETS, "sheets or lists of records")
    cell_count = sum(len(fields) * len(records) for fields, records in tables.values())
    value_count = sum(sum(map(len, records)) for _, records in tables.values())
    if cell_count > most_cells(value_count):
        raise FileError(
            "its records have different keys, so they make no table; give every record the same"
            ' few fields, such as {"start": "2024-01-31 00:00", "price": 50}'
        )
    return [
        Sheet(name, [fields, *([_cell(record.get(key)) for key in fields] for record in records)])
        for name, (fields, records) in tables.items()
    ]


def _cell(value: Any) -> Any:
    if type(value) is int and abs(value) < 2**53:
        return float(value)
    return "" if value is None else value if type(value) is float else str(value)


def _delimiter(text: str) -> str:
    """The one that splits the most lines alike. Decimal commas can tie, so the comma comes late."""
    lines = re.sub(r'"[^"\r\n]*"', "", text[:100_000]).splitlines()[:_SAMPLE_LINES]

    def agreement(delimiter: str) -> int:
        counts = [line.count(delimiter) for line in lines if delimiter in line]
        return max(map(counts.count, counts), default=0)

    best = max(map(agreement, _DELIMITERS))
    # A title or a ragged line may tip the count, so near enough is as good.
    return next(mark for mark in _DELIMITERS if agreement(mark) >= 0.6 * best)


def _split_if_pasted(sheet: Sheet) -> Sheet:
    """Excel leaves each line in one cell when it opens a CSV file of another locale."""
    if any(cell != "" for row in sheet.rows for cell in row[1:]):
        return sheet
    text = "".join(f"{row[0] if row else ''}\n" for row in sheet.rows)
    return _split(text, sheet.name)
