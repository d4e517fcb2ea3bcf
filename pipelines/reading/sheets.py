"""A CSV file, a workbook or a list of JSON records as grids of cells."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from pipelines import limits
from pipelines.errors import FileError
from pipelines.reading.containers import DAMAGE, ZIP
from pipelines.reading.text import normalise

_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_LINES = 60
_HEADER_SEARCH_ROWS = 30


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[Any]]
    delimiter: str | None = None  # None in a workbook
    ends_mid_line: bool = False

    @cached_property
    def leading_names(self) -> list[list[str]]:
        """The normalised cells of each row that could be the header."""
        return [[normalise(cell) for cell in row] for row in self.rows[:_HEADER_SEARCH_ROWS]]


def workbook_sheets(body: bytes) -> list[Sheet]:
    try:
        _refuse_vast_sheets(body)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(body))
        return [
            _split_if_pasted(
                Sheet(name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False))
            )
            for name in workbook.sheet_names
        ]
    except BaseException as error:
        # A panic in the reader's Rust code arrives as a class that cannot be imported.
        is_damage = isinstance(error, (CalamineError, OverflowError, RuntimeError, *DAMAGE))
        if is_damage or type(error).__name__ == "PanicException":
            raise FileError(f"it is a damaged or protected workbook ({error})") from None
        raise


def _refuse_vast_sheets(body: bytes) -> None:
    """The reader fills in the whole rectangle, so one stray cell could exhaust memory."""
    if not body.startswith(ZIP):
        return
    with zipfile.ZipFile(io.BytesIO(body)) as parts:
        for name in parts.namelist():
            xml = parts.read(name) if "worksheets/" in name else b""
            if re.search(rb' r="(?:[A-Z][A-Z]|[A-Z]\d{8})', xml):
                cells = re.findall(rb' r="([A-Z]+)(\d{1,12})"[^>/]*>', xml)
                width = max((_column_number(letters) for letters, _ in cells), default=0)
                if width * max((int(row) for _, row in cells), default=0) > limits.SHEET_CELLS:
                    raise FileError(f"a sheet is over the limit of {limits.SHEET_CELLS:,} cells")


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: number * 26 + letter - ord("A") + 1, letters[:6], 0)


def text_sheet(text: str) -> Sheet:
    sheet = _split(text, "")
    # Excel saves a line that it held in one cell with quotes around the whole of it.
    return _split_if_pasted(sheet) if '"' in text[:2000] else sheet


def _split(text: str, name: str) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\s*?[\r\n]', text)
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise FileError(f"line {reader.line_num} is not valid CSV ({error})") from None
    return Sheet(name, rows, delimiter, ends_mid_line=not text.endswith(("\n", "\r")))


def record_sheets(content: Any) -> list[Sheet]:
    """A list of records, alone or under any key, as a table headed by their field names."""
    lists = content if isinstance(content, dict) else {"": content}
    sheets = []
    for name, records in lists.items():
        if records and isinstance(records, list) and all(isinstance(r, dict) for r in records):
            fields = list(dict.fromkeys(key for record in records for key in record))
            rows = [[_cell(record.get(key)) for key in fields] for record in records]
            sheets.append(Sheet(name, [fields, *rows]))
    return sheets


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
