"""A workbook's cells. The reader fills in each sheet's rectangle, so that is measured first."""

import io
import re
import zipfile
from functools import reduce
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from pipelines.errors import FileError
from pipelines.reading import limits
from pipelines.reading.bounds import most_cells, refuse_over
from pipelines.reading.containers import DAMAGE, ZIP

_FAR_PLACE = re.compile(rb' r="(?:[A-Z][A-Z]|[A-Z]\d{6})')
_PLACE = re.compile(rb' r="([A-Z]{1,6})(\d{1,12})"[^<>/]{0,200}>')
# A cell that gives its own place, with its attributes, and a text that is the whole of its content.
_SIMPLE_CELL = re.compile(
    rb"<c( r=[^<>/]*)>(?:<v>([^<]*)</v>|<v ?/>|<is><t[^<>]*>\s*(?:</t>)?</is>)?</c>"
)
_SHARED_INDEX = re.compile(rb' t="s"[^<>]{0,200}><v>(\d{1,9})<')
_BLANK_TEXT = re.compile(rb"<t[^<>]*>\s*(?:</t>)?</si>")


def read_workbook(body: bytes) -> dict[str, list[list[Any]]]:
    """Each sheet's rows, by its name."""
    try:
        safe = _without_padding(body) if body.startswith(ZIP) else body
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(safe))
        refuse_over(len(workbook.sheet_names), limits.SHEETS, "sheets")
        sheets, cell_count = {}, 0
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            cell_count += (last_row + 1) * (last_column + 1)
            _refuse_vast(cell_count, len(body))
            sheets[name] = sheet.to_python(skip_empty_area=False)
        return sheets
    except BaseException as error:
        # A panic in the reader's Rust code arrives as a class that cannot be imported.
        is_damage = isinstance(error, (CalamineError, OverflowError, RuntimeError, *DAMAGE))
        if is_damage or type(error).__name__ == "PanicException":
            raise FileError(f"it is a damaged or protected workbook ({error})") from None
        raise


def _refuse_vast(cell_count: int, size_bytes: int) -> None:
    if cell_count > most_cells(size_bytes):
        raise FileError(
            f"its sheets span {cell_count:,} cells, nearly all blank; delete the stray cells far to"
            " the right of the table or far below it"
        )
    refuse_over(cell_count, limits.WORKBOOK_CELLS, "cells")


def _without_padding(body: bytes) -> bytes:
    """The workbook, less the blank cells of any sheet that they make too large to read."""
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    texts = parts.get("xl/sharedStrings.xml", b"").split(b"<si>")[1:]
    sheets = {name: xml for name, xml in parts.items() if "worksheets/" in name}
    _refuse_repeated_texts(list(sheets.values()), texts)
    room_cells = min(most_cells(len(body)), limits.WORKBOOK_CELLS)
    padded = [name for name, xml in sheets.items() if _span_cells(xml) > room_cells]
    if not padded:
        return body
    blanks = {b"%d" % index for index, text in enumerate(texts) if _BLANK_TEXT.match(text)}

    def unless_blank(cell: re.Match[bytes]) -> bytes:
        value = (cell[2] or b"").strip()
        return b"" if not value or (b't="s"' in cell[1] and value in blanks) else cell[0]

    for name in padded:
        parts[name] = _SIMPLE_CELL.sub(unless_blank, parts[name])
        _refuse_vast(_span_cells(parts[name]), len(body))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return file.getvalue()


def _refuse_repeated_texts(sheets: list[bytes], texts: list[bytes]) -> None:
    """A text is stored once, but the reader copies it into every cell that shows it."""
    long = {n: len(text) for n, text in enumerate(texts) if len(text) > limits.LABEL_CHARACTERS}
    uses = (int(use[1]) for xml in sheets for use in _SHARED_INDEX.finditer(xml))
    if long and sum(long.get(index, 0) for index in uses) > limits.FILE_BYTES:
        raise FileError(
            f"its cells repeat long texts to over {limits.megabytes(limits.FILE_BYTES)}; delete"
            " those cells"
        )


def _span_cells(xml: bytes) -> int:
    """0 for a sheet that is plainly small, which saves looking at each cell."""
    if not _FAR_PLACE.search(xml):
        return 0
    places = _PLACE.findall(xml)
    width = max(map(_column_number, {letters for letters, _ in places}), default=0)
    return width * max((int(row) for _, row in places), default=0)


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: number * 26 + letter - ord("A") + 1, letters, 0)
