"""A query's result as CSV, JSON, Parquet or a workbook. Text stays text in a spreadsheet."""

import csv
import json
import math
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from duckdb import DuckDBPyRelation

from pipelines.errors import UserError
from reports.spreadsheet import as_text

SUFFIXES = (".csv", ".json", ".parquet", ".xlsx")
_SHEET_ROWS, _CELL_LETTERS = 1_048_576, 32_767


def headings(result: DuckDBPyRelation) -> list[str]:
    return [column[0] for column in result.description]


def write_csv(result: DuckDBPyRelation, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(as_text, headings(result)))
    for row in result.iter_rows():
        writer.writerow(
            str(value).lower() if isinstance(value, bool) else as_text(value) for value in row
        )


def write_json(result: DuckDBPyRelation, file: TextIO) -> None:
    names = headings(result)
    if len(set(names)) < len(names):
        raise UserError(
            "Two columns have the same name, and JSON would keep only one: rename one with AS."
        )
    file.write("[")
    for index, row in enumerate(result.iter_rows()):
        record = _for_json(dict(zip(names, row, strict=True)))
        file.write(("," if index else "") + "\n" + json.dumps(record, ensure_ascii=False))
    file.write("\n]\n")


def export(result: DuckDBPyRelation, path: Path) -> None:
    """In the format that the suffix names. A failure leaves any earlier file as it was."""
    suffix = path.suffix.lower()
    draft = path.with_name(f".{path.name}.draft")
    try:
        if suffix == ".parquet":
            _write_parquet(result, draft)
        elif suffix == ".xlsx":
            _write_workbook(result, draft)
        else:
            # Excel needs the byte-order mark to read UTF-8.
            with draft.open(
                "w", encoding="utf-8-sig" if suffix == ".csv" else "utf-8", newline=""
            ) as file:
                (write_csv if suffix == ".csv" else write_json)(result, file)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _write_parquet(result: DuckDBPyRelation, path: Path) -> None:
    from pyarrow.parquet import ParquetWriter

    batches: Any = result.to_arrow_reader()
    with ParquetWriter(path, batches.schema, compression="zstd") as writer:
        for batch in batches:
            writer.write_batch(batch)


def _write_workbook(result: DuckDBPyRelation, path: Path) -> None:
    from xlsxwriter import Workbook

    with (
        path.open("wb") as file,
        Workbook(file, {"constant_memory": True, "remove_timezone": True}) as workbook,
    ):
        sheet = workbook.add_worksheet()
        formats = {
            datetime: workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
            date: workbook.add_format({"num_format": "yyyy-mm-dd"}),
        }
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(headings(result)):
            sheet.set_column(column, column, max(len(name) + 2, 19))
            sheet.write_string(0, column, name)
        for number, row in enumerate(result.iter_rows(), 1):
            if number == _SHEET_ROWS:
                raise UserError(
                    f"A worksheet holds {_SHEET_ROWS:,} rows; export to .csv or .parquet."
                )
            for column, value in enumerate(row):
                if type(value) in formats:
                    sheet.write_datetime(number, column, value, formats[type(value)])
                elif _is_exact_number(value):
                    sheet.write(number, column, value)
                elif value is not None and sheet.write_string(number, column, str(value)):
                    raise UserError(
                        f"A cell holds {_CELL_LETTERS:,} letters; export to .csv or .parquet."
                    )


def _is_exact_number(value: Any) -> bool:
    # A spreadsheet keeps 15 digits, so a longer identifier must go in as text.
    if isinstance(value, int):
        return abs(value) < 10**15
    return isinstance(value, float | Decimal) and math.isfinite(value)


def _for_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)
