"""What an import brought: for each market and figure, its dates and its number of rows."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.ingest.datasets import Dataset
from pipelines.warehouse.sql import registered


@dataclass(frozen=True)
class Arrived:
    market: str | None  # rates and lists belong to none
    figures: tuple[str, ...]
    first_date: date | None
    last_date: date | None
    row_count: int


class Tally:
    """Counts the sound rows of some receipts as they are merged. A row given twice counts once."""

    def __init__(self, db: DuckDBPyConnection, receipt_ids: Collection[int]) -> None:
        self._db, self._receipt_ids = db, list(receipt_ids)
        self._figures: list[str] = []
        db.execute(
            "CREATE OR REPLACE TEMP TABLE _tally (market TEXT, figure INT, day DATE, row UBIGINT)"
        )

    def add(self, dataset: Dataset, rows: pd.DataFrame) -> None:
        is_wanted = rows["receipt_id"].isin(self._receipt_ids)
        if not is_wanted.any():
            return
        named = dataset.figure_words or {dataset.key[0]: dataset.name.replace("_", " ")}
        columns = {*dataset.key, *named, dataset.date_column} - {None}
        market, day = "market" if dataset.has_periods else "NULL", dataset.date_column or "NULL"
        key = ", ".join(dataset.key)
        with registered(self._db, "_counted", rows.loc[is_wanted, sorted(map(str, columns))]):
            for column, words in named.items():
                if words not in self._figures:
                    self._figures.append(words)
                self._db.execute(f"""
                    INSERT INTO _tally
                    SELECT {market}, {self._figures.index(words)}, {day}, hash({key})
                    FROM _counted WHERE {column} IS NOT NULL
                """)

    def arrived(self) -> tuple[Arrived, ...]:
        """Figures with the same dates and count share a line."""
        lines: dict[Arrived, tuple[str, ...]] = {}
        for market, figure, *span in self._db.execute(
            "SELECT market, figure, min(day), max(day), count(DISTINCT row) FROM _tally"
            " GROUP BY ALL ORDER BY ALL"
        ).fetchall():
            line = Arrived(market, (), *span)
            lines[line] = (*lines.get(line, ()), self._figures[figure])
        return tuple(replace(line, figures=figures) for line, figures in lines.items())
