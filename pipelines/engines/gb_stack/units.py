"""The lists of balancing units that parsers deliver, and the one table made from them."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from pipelines.ingest.datasets import Dataset
from pipelines.warehouse.sql import read_query


def _merge(db: DuckDBPyConnection, dataset: Dataset, span: str) -> None:
    db.execute(read_query(Path(__file__).with_name("units.sql")))


UNITS = Dataset(
    "unit_versions",
    ("list", "unit_id", "grid_id"),
    date_column=None,
    figure_words={"list": "balancing units"},
    merge=_merge,
    also_writes=("units",),
)
