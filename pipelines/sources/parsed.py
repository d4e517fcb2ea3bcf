"""What every parser returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from pipelines.errors import UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document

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

    def __len__(self) -> int:
        return len(self.columns["row_number"])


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
