"""Small conveniences over a DuckDB connection."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from typing import Any

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines.local_time import month_end
from pipelines.warehouse import schema

MarketMonth = tuple[str, date]


@cache
def model(name: str) -> str:
    return (schema.SQL / "models" / f"{name}.sql").read_text("utf-8")


@contextmanager
def registered(db: DuckDBPyConnection, name: str, rows: pd.DataFrame | pa.Table) -> Iterator[None]:
    """The rows as a table for the length of the block, with NaN as null."""
    db.register(
        name,
        rows if isinstance(rows, pa.Table) else pa.Table.from_pandas(rows, preserve_index=False),
    )
    try:
        yield
    finally:
        db.unregister(name)


def insert(db: DuckDBPyConnection, table: str, rows: pd.DataFrame | pa.Table) -> None:
    """Append the columns that the table declares. Any that the rows lack are null."""
    if len(rows):
        given = rows.column_names if isinstance(rows, pa.Table) else list(rows)
        names = [name for name in schema.tables()[table].column_names if name in given]
        with registered(
            db, "_rows", rows.select(names) if isinstance(rows, pa.Table) else rows[names]
        ):
            db.execute(f"INSERT INTO {table} BY NAME FROM _rows")


def arrow(db: DuckDBPyConnection, query: str, *parameters: Any) -> pa.Table:
    return db.sql(query, params=parameters or None).to_arrow_table()


def frame(db: DuckDBPyConnection, query: str, *parameters: Any) -> pd.DataFrame:
    return arrow(db, query, *parameters).to_pandas(date_as_object=False)


def focus_on(db: DuckDBPyConnection, market_months: Iterable[MarketMonth]) -> None:
    """Make the models' `stale` mean these months."""
    codes, months = zip(*market_months, strict=True)
    db.execute("SET VARIABLE first_day = ?", [min(months)])
    db.execute("SET VARIABLE last_day = ?", [month_end(max(months))])
    db.execute(
        "CREATE OR REPLACE TEMP TABLE _stale AS SELECT unnest(?) AS market, unnest(?) AS month",
        [list(codes), list(months)],
    )
    build_temporary(db, "_rates")
    db.execute(model("_macros"))


def build_temporary(db: DuckDBPyConnection, name: str) -> None:
    db.execute(f"CREATE OR REPLACE TEMP TABLE {name} AS {model(name)}")
