"""How a derived table is declared. Build order, clearing and lineage all follow from this."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from analytics.sums import Assumptions
from pipelines.expectations.suite import Suite
from pipelines.markets import Markets
from pipelines.support.workers import Workers
from pipelines.warehouse import schema
from pipelines.warehouse.months import MarketMonth
from pipelines.warehouse.sql import read_query

# A table's name, and rows to add to it or the query that gives them.
Piece = tuple[str, pd.DataFrame | pa.Table | str]


@dataclass(frozen=True)
class Batch:
    """The months that a model is to build. In its queries, `in_months('table')` means these."""

    db: DuckDBPyConnection
    months: list[MarketMonth]
    markets: Markets
    assumptions: Assumptions
    workers: Workers

    @property
    def codes(self) -> list[str]:
        return sorted({code for code, _ in self.months})


@dataclass(frozen=True, eq=False)
class Model:
    """A table whose name starts with `_` is a working table: it lasts for one batch only."""

    writes: tuple[str, ...]
    reads: tuple[str, ...]
    build: Callable[[Batch], Iterable[Piece]]
    suites: tuple[Suite, ...] = ()
    is_by_month: bool = True  # otherwise a row spans months, and a market is built whole


def query_path(name: str) -> Path:
    return schema.SQL / "models" / f"{name}.sql"


def sql_model(path: Path, reads: tuple[str, ...], *suites: Suite, table: str = "") -> Model:
    """A table that one query fills. Unless one is given, the file is named after the table."""

    def build(batch: Batch) -> Iterator[Piece]:
        yield table or path.stem, read_query(path)

    return Model((table or path.stem,), reads, build, suites)
