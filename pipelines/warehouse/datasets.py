"""The tables that parsers fill: what identifies a row, and what it says."""

from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa

from pipelines.warehouse import schema

PROVENANCE = (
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
}


@dataclass(frozen=True)
class Dataset:
    name: str
    key: tuple[str, ...]
    date_column: str = "settlement_date"

    @cached_property
    def columns(self) -> list[schema.Column]:
        declared = schema.tables()[self.name].columns
        return [column for column in declared if column.name not in (*PROVENANCE, "published_utc")]

    @cached_property
    def figures(self) -> list[str]:
        placing = (*self.key, "settlement_date", "settlement_period", "currency")
        return [column.name for column in self.columns if column.name not in placing]

    @cached_property
    def arrow_schema(self) -> pa.Schema:
        types = {column.name: column.type for column in self.columns} | _IN_TRANSIT
        return pa.schema([(name, _ARROW_TYPES[kind]) for name, kind in types.items()])

    @property
    def has_periods(self) -> bool:
        return "start_utc" in self.key


_PERIOD = ("market", "start_utc", "minutes")
STACK = Dataset("stack_actions", ("market", "start_utc", "side", "sequence_number"))
RATES = Dataset("rate_versions", ("currency", "rate_date"), date_column="rate_date")
DATASETS = {
    dataset.name: dataset
    for dataset in (
        Dataset("imbalance_versions", _PERIOD),
        Dataset("reference_versions", (*_PERIOD, "provider")),
        Dataset("activation_versions", (*_PERIOD, "direction")),
        Dataset("energy_price_versions", (*_PERIOD, "direction", "product")),
        RATES,
        STACK,
    )
}
