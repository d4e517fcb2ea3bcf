"""What every parser returns."""

from collections import ChainMap
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from analytics.arrays import Floats
from pipelines.errors import UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.tables import Table

# Settlement runs. A later run outranks an earlier one, whichever source it is from. These ranks are
# stored with every row, so they must never change.
RUN_RANKS = {"preliminary": 0, "initial": 100, "settled": 200, "R1": 300, "R2": 400, "R3": 500}
RUN_RANKS |= {"RF": 600, "DF": 700, "own": 800}


@dataclass(frozen=True)
class Rows:
    """Rows for one table, by column. A single value stands for a whole column.

    Besides the table's own columns there are `row_number`, and `problem` for a row that could not
    be read. A period is given by `start_utc`, or by `settlement_date` and `settlement_period`.
    """

    table: str
    run: str
    columns: dict[str, Any]
    published_utc: datetime | None = None  # or a column of that name
    precedence: int | None = None  # in place of the one that its run and its source give

    def __len__(self) -> int:
        return len(self.columns["row_number"])


def rows_of(dataset: str, table: Table, *columns: dict[str, Any], run: str = "settled") -> Rows:
    """Some columns read from a table, with its rows' numbers and problems."""
    return Rows(dataset, run, dict(ChainMap(*columns, table.located)))


def single_price(price_per_mwh: Floats) -> dict[str, Any]:
    """The columns of `imbalance_versions` for a price that both sides settle at."""
    return {"short_price_per_mwh": price_per_mwh, "long_price_per_mwh": price_per_mwh}


def exchange_price(price_per_mwh: Floats) -> dict[str, Any]:
    """The columns of `reference_versions` for a price that is no provider's part of an index."""
    return {"provider": "exchange", "price_per_mwh": price_per_mwh}


@dataclass(frozen=True)
class Parsed:
    format: str
    rows: list[Rows]
    notes: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)  # its names for markets, with their codes

    def unless_empty(self) -> "Parsed":
        """For a format whose notes say what was left out. If that was all, they are the cause."""
        if self.notes and not self.rows:
            raise UnusedError("; ".join(dict.fromkeys(self.notes)))
        return self


# A parser returns None for a document that is not in its format.
Parser = Callable[[Document, Markets], Parsed | None]
