"""How a price rule is declared. Each folder here gives one `Engine` the name `ENGINE`.

Quick commands load every engine, to read the settings or explain a period. So an engine imports
anything that needs pandas inside the method that uses it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

from pipelines.markets import Market, RuleParameters

if TYPE_CHECKING:
    import pandas as pd
    from duckdb import DuckDBPyConnection

    from pipelines.engines.scenarios import Scenario
    from pipelines.ingest.datasets import Dataset
    from pipelines.models.model import Model
    from reports.history.data import History
    from reports.market.data import EngineNotes, MarketData
    from reports.model import Block

# The method that follows the regime. It is `last_known` once published prices stop fitting that.
AS_RULED = ("in_force", "last_known")
Row = dict[str, Any]
# Given a table or a join, its rows for the period being explained.
Lookup = Callable[[str], list[Row]]


@dataclass(frozen=True)
class Period:
    """One settlement period, as `imbalance explain` names it."""

    code: str
    day: date
    number: int

    def lookup(self, db: DuckDBPyConnection) -> Lookup:
        # Written out, since binding a parameter makes DuckDB import pandas, which is slow.
        where = (
            f"market = '{self.code}' AND settlement_date = '{self.day}'"
            f" AND settlement_period = {self.number}"
        )

        def rows(source: str) -> list[Row]:
            result = db.execute(f"FROM {source} WHERE {where}")
            names = [column[0] for column in result.description]
            return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

        return rows


@dataclass(frozen=True)
class Grid:
    """A table in an explanation."""

    headings: Sequence[str]
    rows: Iterable[Sequence[str]]
    text_columns: Sequence[int] = (0,)


class Engine(ABC):
    name: str  # what a market's `engine` says
    parameters: type[RuleParameters] = RuleParameters
    scenario_keys: frozenset[str] = frozenset()  # the fields of a `Scenario` that it can reprice
    report_reads: tuple[str, ...] = ()  # the tables of its own that `report_notes` reads
    # Its own reasons for a miss that come from the data, and so are no sign of another rule.
    excused_reasons: frozenset[str] = frozenset()

    @abstractmethod
    def datasets(self) -> Sequence[Dataset]:
        """The tables that parsers fill for it. They are declared in its tables.sql."""

    @abstractmethod
    def models(self) -> Sequence[Model]:
        """One of them writes `recomputed_prices` and `reconciliation`, for its markets only."""

    @abstractmethod
    def explain(self, lookup: Lookup) -> Iterator[str | Grid]:
        """The lines of `imbalance explain`. There are none for a period that it did not price."""

    def set_by(self, db: DuckDBPyConnection, market: Market, period: Period) -> str | None:
        """What set a price that it has recomputed, in words that follow "set by", if it can say."""
        return None

    @abstractmethod
    def report_notes(self, db: DuckDBPyConnection, market: Market, data: MarketData) -> EngineNotes:
        """What a market's report says that only this engine knows."""

    def history_notes(self, history: History) -> Sequence[Block]:
        """What was expected of its market's rule changes, beside what followed them."""
        return ()

    def reprice(
        self, db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
    ) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        """Each scenario's prices in the chosen months, as `scenario_prices.settled` gives them.

        Periods that it leaves out are repriced from their published prices, where that is enough.
        """
        return iter(())

    def why_not(self, scenario: Scenario) -> str | None:
        """Why its data cannot support a scenario, if `scenario_keys` does not say it all."""
        return None

    def recomputes(self, market: Market, regime_names: Iterable[str]) -> bool:
        """Whether it knows the rules of any of these regimes."""
        names = set(regime_names)
        regimes = (regime for regime in market.all_regimes if regime.name in names)
        return any(self.parameters.of(regime).is_recomputed for regime in regimes)


def show(value: float | None, decimals: int = 2) -> str:
    return "none" if value is None else f"{value + 0.0:,.{decimals}f}"


def numbered(steps: Iterable[str]) -> Iterator[str]:
    return (f"{number}. {step}." for number, step in enumerate(steps, 1))
