"""What every parser returns, and how versions from different sources and runs rank."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from pipelines.markets import Markets
from pipelines.reading.document import Document

Dataset = Literal[
    "imbalance_versions",
    "reference_versions",
    "activation_versions",
    "energy_price_versions",
    "rate_versions",
    "stack_actions",
]

# Both from the weakest to the strongest. The run decides first, then the source.
RUNS = ("preliminary", "initial", "settled", "R1", "R2", "R3", "RF", "DF", "own")
SOURCES = ("energy_charts", "entsoe", "ecb", "mavir", "elexon", "plain")


@dataclass(frozen=True)
class Rows:
    """Rows for one table, by column. A single value stands for a whole column.

    Besides the table's own columns there are `row_number`, and `problem` for a row that could not
    be read. A period is given by `start_utc`, or by `settlement_date` and `settlement_period`.
    """

    dataset: Dataset
    source: str
    run: str
    columns: dict[str, Any]
    published_utc: datetime | None = None  # or a column of that name

    @property
    def precedence(self) -> int:
        return RUNS.index(self.run) * 100 + SOURCES.index(self.source) * 10

    def __len__(self) -> int:
        return len(self.columns["row_number"])


@dataclass(frozen=True)
class Parsed:
    format: str
    rows: list[Rows]
    notes: list[str] = field(default_factory=list)


# A parser returns None for a document that is not in its format.
Parser = Callable[[Document, Markets], Parsed | None]
