"""A table in parts, one for each name in a column, such as each party's rows."""

import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from pipelines.errors import FileError
from pipelines.reading import limits
from pipelines.reading.bounds import refuse_over
from pipelines.reading.document import Document
from pipelines.reading.numbers import mark_shown_by
from pipelines.reading.sheets import Sheet, label_of
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted

Finder = Callable[[Document], Table]
NamedTables = Iterator[tuple[str, Table]]
_HEAD_CHARACTERS = 100_000
_SAMPLE_ROWS = 20_000


def parts_by(document: Document, find: Finder, heading: str) -> NamedTables:
    """Each name in alphabetical order, with its rows in the file's order. A name may be blank."""
    if _is_long(document):
        yield from _parts_of_long_text(document, find, heading)
        return
    table = find(document)
    names = pd.Series([_name(cell) for cell in table.cells(table.headed(heading))])
    for name, rows in _rows_by_name(names).items():
        is_own = np.zeros(len(table), bool)
        is_own[rows] = True
        yield name, table.where(is_own)


def unfiltered_head(document: Document) -> Document:
    """Enough to show the headings and some cells, whatever `--where` says."""
    options = replace(document.options, where={})
    if not _is_long(document):
        _ = document.sheets  # so that both share them
        return document.with_options(options)
    head = document.text[:_HEAD_CHARACTERS]
    return Document(document.origin, head[: max(map(head.rfind, "\r\n")) + 1].encode(), options)


def _is_long(document: Document) -> bool:
    return len(document.body) > limits.WHOLE_TABLE_BYTES and document.kind == "text"


def _name(cell: Any) -> str:
    """A spreadsheet holds the name 7 as the number 7.0."""
    return label_of(cell).removesuffix(".0" if isinstance(cell, float) else "")


def _rows_by_name(names: pd.Series) -> dict[str, np.ndarray]:
    refuse_over(names.nunique(), limits.PARTIES, "parties")
    return dict(sorted(names.groupby(names).indices.items()))


class _Part(Table):
    """Some rows of a long file, whose other rows may show the decimal mark."""

    def __init__(self, head: Table, cells: pa.Table, rows: np.ndarray, mark: str | None) -> None:
        columns = (column.to_numpy().tolist() for column in cells.take(rows).columns)
        sheet = Sheet("", [tuple(head.header), *zip(*columns, strict=True)], head.sheet.delimiter)
        super().__init__(sheet, 0, head.date_order)
        self.row_numbers = rows[self.row_numbers - 2] + head.row_numbers[0]
        self.sheet = head.sheet  # a title may give the zone or the date
        self.preamble, self.day = head.preamble, head.day
        self.units, self._mark = list(head.units), mark

    def _decimal_mark(self, is_grouped: bool) -> str | None:
        return self._mark or super()._decimal_mark(is_grouped)


def _parts_of_long_text(document: Document, find: Finder, heading: str) -> NamedTables:
    """Python's cells take ten times the file's size, so Arrow holds all but one part's."""
    head = find(unfiltered_head(document))
    cells = _cells(document, head)
    names = _labels(cells[head.headed(heading)])
    is_wanted = pd.Series(True, names.index)
    for own, value in document.options.where.items():
        is_wanted &= _labels(cells[head.headed(own)]).str.lower() == value.lower()
        if not is_wanted.any():
            raise FileError(f"no row has {quoted(value)} under {quoted(own)}")
    sample = cells.take(np.arange(0, len(cells), len(cells) // _SAMPLE_ROWS + 1))
    mark = mark_shown_by({cell for column in sample.columns for cell in column.to_pylist()})
    # Taking rows from a column in chunks would join the chunks again each time.
    cells = cells.combine_chunks()
    for name, rows in _rows_by_name(names.where(is_wanted)).items():
        if len(part := _Part(head, cells, rows, mark)):
            yield name, part


def _cells(document: Document, head: Table) -> pa.Table:
    """As text, so that each cell is read by the same rules as in a short file."""
    names = [str(column) for column in range(len(head.header))]
    try:
        return csv.read_csv(
            io.BytesIO(document.text.encode()),
            csv.ReadOptions(
                column_names=names, skip_rows=int(head.row_numbers[0]) - 1, use_threads=False
            ),
            csv.ParseOptions(
                delimiter=head.sheet.delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid as error:
        raise FileError(
            f"in a file of over {limits.megabytes(limits.WHOLE_TABLE_BYTES)} each row needs as"
            f" many cells as the header ({str(error)[:200]})"
        ) from None


def _labels(column: pa.ChunkedArray) -> pd.Series:
    cut = pc.utf8_slice_codeunits(pc.utf8_trim_whitespace(column), 0, limits.LABEL_CHARACTERS)
    return cut.to_pandas()
