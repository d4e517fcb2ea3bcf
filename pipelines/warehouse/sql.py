"""Small conveniences over a DuckDB connection."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines.warehouse import schema


@cache
def read_query(path: Path) -> str:
    return path.read_text("utf-8")


@contextmanager
def registered(db: DuckDBPyConnection, name: str, rows: pd.DataFrame | pa.Table) -> Iterator[None]:
    """The rows as a table for the length of the block, with NaN as null."""
    db.register(name, rows if isinstance(rows, pa.Table) else _columns(rows, list(rows)))
    try:
        yield
    finally:
        db.unregister(name)


def insert(db: DuckDBPyConnection, table: str, rows: pd.DataFrame | pa.Table) -> None:
    """Append the columns that the table declares. Any that the rows lack are null."""
    if len(rows):
        given = rows.column_names if isinstance(rows, pa.Table) else list(rows)
        names = [name for name in schema.tables()[table].column_names if name in given]
        with registered(db, "_rows", _columns(rows, names)):
            db.execute(f"INSERT INTO {table} BY NAME FROM _rows")


def _columns(rows: pd.DataFrame | pa.Table, names: list[str]) -> pa.Table:
    # For a few rows, Table.from_pandas takes longer to describe the frame than to convert it.
    return pa.table({name: rows[name] for name in names})


def row_counts(db: DuckDBPyConnection, tables: Iterable[str]) -> dict[str, int]:
    counts = (f"SELECT '{name}', count(*) FROM {name}" for name in tables)
    return dict(db.execute(" UNION ALL ".join(counts)).fetchall())


def arrow(db: DuckDBPyConnection, query: str, *parameters: Any) -> pa.Table:
    return db.sql(query, params=parameters or None).to_arrow_table()


def frame(db: DuckDBPyConnection, query: str, *parameters: Any) -> pd.DataFrame:
    return arrow(db, query, *parameters).to_pandas(date_as_object=False)
