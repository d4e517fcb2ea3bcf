"""How a table that parsers fill is declared: what identifies a row, and what it must be like."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines.expectations.suite import Expectation, between, present
from pipelines.warehouse import schema
from pipelines.warehouse.months import ALL_MONTHS, EVERY_MARKET

# Merges the table `_incoming`. The text is an SQL condition that spans the incoming dates.
Merge = Callable[[DuckDBPyConnection, "Dataset", str], None]

# Day-ahead prices are the only figures known before their day. A later date is a typing mistake.
DAYS_AHEAD = 3
_PROVENANCE = (
    "source",
    "run",
    "precedence",
    "first_published_utc",
    "last_published_utc",
    "document_id",
)
_ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "TIMESTAMP": pa.timestamp("us"),
    "DATE": pa.date32(),
    "INTEGER": pa.int32(),
    "BIGINT": pa.int64(),
    "DOUBLE": pa.float64(),
    "BOOLEAN": pa.bool_(),
}
_IN_TRANSIT = {
    "row_number": "INTEGER",
    "problem": "VARCHAR",
    "part": "INTEGER",  # which figures the row could give; a document may list each apart
    "minutes": "INTEGER",
    "currency": "VARCHAR",
    "stated_start_utc": "TIMESTAMP",
    "source": "VARCHAR",
    "run": "VARCHAR",
    "precedence": "INTEGER",
    "published_utc": "TIMESTAMP",
    "document_id": "BIGINT",
    "receipt_id": "BIGINT",  # one document may arrive twice, with different times
    "latest_possible_date": "DATE",
}


@dataclass(frozen=True)
class Dataset:
    name: str
    key: tuple[str, ...]
    date_column: str | None = "settlement_date"  # None for a list that is not about any day
    # Beyond those that follow from its columns' names and types. See quarantine.py.
    expectations: tuple[Expectation, ...] = ()
    # In euros, or their rough equivalent. The technical limit on a bid is 99,999.
    greatest_price_per_mwh: float = 100_000
    # For a table that does not keep a version of each row in the usual way. See merge.py.
    merge: Merge | None = None
    also_writes: tuple[str, ...] = ()
    # What an import calls the rows in which each of these columns is given.
    figure_words: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def columns(self) -> list[schema.Column]:
        declared = schema.tables()[self.name].columns
        return [column for column in declared if column.name not in (*_PROVENANCE, "published_utc")]

    @cached_property
    def figures(self) -> list[str]:
        placing = (*self.key, "settlement_date", "settlement_period", "currency")
        return [column.name for column in self.columns if column.name not in placing]

    @cached_property
    def arrow_schema(self) -> pa.Schema:
        types = {column.name: column.type for column in self.columns} | _IN_TRANSIT
        return pa.schema([(name, _ARROW_TYPES[kind]) for name, kind in types.items()])

    @property
    def market_sql(self) -> str:
        return "market" if self.has_periods else f"'{EVERY_MARKET}'"

    @property
    def month_sql(self) -> str:
        """The month under which a row is filed. Rows with no date all share one."""
        day = self.date_column or f"DATE '{ALL_MONTHS}'"
        return f"date_trunc('month', {day})::DATE"

    @property
    def has_periods(self) -> bool:
        return "start_utc" in self.key

    @property
    def has_prices_in_periods(self) -> bool:
        return self.has_periods and any(column.name == "currency" for column in self.columns)


Datasets = Mapping[str, Dataset]
PERIOD_KEY = ("market", "start_utc", "minutes")
RATES = Dataset(
    "rate_versions",
    ("currency", "rate_date"),
    date_column="rate_date",
    figure_words={"units_per_eur": "euro rates"},
    expectations=(
        Expectation(
            "signs",
            "A euro buys a positive amount of the currency.",
            "the rate is not positive",
            between("units_per_eur", 1e-9, 1e9),
        ),
    ),
)
_EXCHANGE_PRICES = Dataset(
    "reference_versions",
    (*PERIOD_KEY, "provider"),
    figure_words={"price_per_mwh": "exchange prices"},
    expectations=(
        Expectation(
            "signs",
            "The volume traded is not negative.",
            "volume_mwh is negative",
            between("volume_mwh", 0, None),
        ),
        Expectation(
            "types",
            "A price that goes into an index has a volume to weight it by.",
            "an index price has no volume",
            present("volume_mwh"),
            where=("provider", "!=", "exchange"),
        ),
    ),
)
# Those that any market may have. An engine declares the ones that only it reads.
COMMON_DATASETS = (
    Dataset(
        "imbalance_versions",
        PERIOD_KEY,
        figure_words={
            "short_price_per_mwh": "short prices",
            "long_price_per_mwh": "long prices",
            "system_imbalance_mwh": "system imbalance",
        },
    ),
    _EXCHANGE_PRICES,
    Dataset(
        "energy_price_versions",
        (*PERIOD_KEY, "direction", "product"),
        figure_words={"price_per_mwh": "balancing energy prices"},
    ),
    Dataset(
        "area_volume_versions",
        (*PERIOD_KEY, "area"),
        figure_words={"system_imbalance_mwh": "control areas' imbalance"},
    ),
    Dataset("retractions", (*PERIOD_KEY, "quantity")),
    RATES,
)
