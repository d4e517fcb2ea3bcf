"""A Parquet file as a grid of cells."""

from datetime import date, datetime, time
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pipelines.errors import FileError
from pipelines.reading import limits
from pipelines.reading.bounds import refuse_over

PARQUET = b"PAR1"


def read_parquet(body: bytes) -> list[Any]:
    """The header and the rows. Its size is checked before it is unpacked."""
    try:
        about = pq.ParquetFile(pa.BufferReader(body)).metadata
        refuse_over(about.num_columns, limits.COLUMNS, "columns")
        refuse_over(about.num_rows, limits.TEXT_LINES, "rows")
        refuse_over(about.num_rows * about.num_columns, limits.TEXT_CELLS, "cells")
        groups = (about.row_group(number) for number in range(about.num_row_groups))
        refuse_over(sum(g.total_byte_size for g in groups), limits.UNZIPPED_BYTES, "bytes unpacked")
        flat = [f.name for f in about.schema.to_arrow_schema() if not pa.types.is_nested(f.type)]
        # As a dictionary, a text that repeats is held only once.
        table = pq.ParquetFile(pa.BufferReader(body), read_dictionary=flat).read(flat)
        columns = [_cells(column) for column in table.columns]
    except (pa.ArrowException, OSError, OverflowError, ValueError) as error:
        raise FileError(f"it is a damaged Parquet file ({error})") from None
    header = ["" if name.startswith("__index_level_") else name for name in table.column_names]
    return [header, *zip(*columns, strict=True)]


def _cells(column: pa.ChunkedArray) -> np.ndarray:
    if pa.types.is_float32(column.type):  # or 95.1 would become 95.0999985
        column = column.cast(pa.string()).cast(pa.float64())
    codes, values = pd.factorize(column.to_pandas(integer_object_nulls=True))
    cells: np.ndarray = np.array([*map(_cell, values), ""], object)[codes]  # -1 is a blank
    return cells


def _cell(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, date | time):
        return value
    is_number = isinstance(value, float | int | np.number) and not isinstance(value, bool)
    return float(value) if is_number and abs(value) < 2**53 else str(value)
