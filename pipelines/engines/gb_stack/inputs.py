"""The stacks that parsers deliver, and how a new one replaces the old."""

from duckdb import DuckDBPyConnection

from pipelines.expectations.suite import Expectation, between
from pipelines.ingest.datasets import Dataset

_WRONG_SIGN = "a bid's volume is positive, or an offer's negative"


def _replace_sides(db: DuckDBPyConnection, dataset: Dataset, span: str) -> None:
    """A side of a stack is replaced whole, by the document that published it last."""
    side = "market, start_utc, side"
    columns = ", ".join(
        [*(column.name for column in dataset.columns), "published_utc", "document_id"]
    )
    db.execute(f"CREATE OR REPLACE TEMP TABLE _sides AS SELECT DISTINCT {side} FROM _incoming")
    is_touched = f"{span} AND ({side}) IN (SELECT ({side}) FROM _sides)"
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE _held AS
        FROM stack_actions WHERE {is_touched}
        UNION ALL FROM superseded_stack_actions WHERE {is_touched};

        DELETE FROM stack_actions WHERE {is_touched};
        DELETE FROM superseded_stack_actions WHERE {is_touched};

        CREATE OR REPLACE TEMP VIEW _all AS
        SELECT {columns}, receipt_id FROM _incoming
        UNION ALL SELECT {columns}, 0 FROM _held;

        -- The same document may arrive twice; its later arrival stands.
        CREATE OR REPLACE TEMP TABLE _issues AS
        WITH arrivals AS (
            SELECT {side}, document_id, receipt_id, max(published_utc) AS issued_utc
            FROM _all GROUP BY {side}, document_id, receipt_id
            QUALIFY row_number() OVER (
                PARTITION BY {side}, document_id ORDER BY issued_utc DESC, receipt_id
            ) = 1
        )
        SELECT *, row_number() OVER (
            PARTITION BY {side} ORDER BY issued_utc DESC, document_id DESC
        ) = 1 AS is_latest
        FROM arrivals;
    """)
    for table, is_latest in ("stack_actions", True), ("superseded_stack_actions", False):
        db.execute(f"""
            INSERT INTO {table} BY NAME
            SELECT {columns} FROM _all
            SEMI JOIN (FROM _issues WHERE is_latest = {is_latest})
                USING ({side}, document_id, receipt_id)
            ORDER BY {side}, sequence_number
        """)


STACK_ACTIONS = Dataset(
    "stack_actions",
    ("market", "start_utc", "side", "sequence_number"),
    figure_words={"volume_mwh": "stack actions"},
    expectations=(
        Expectation(
            "signs",
            "An offer's volume is positive.",
            _WRONG_SIGN,
            between("volume_mwh", 0, None),
            where=("side", "==", "offer"),
        ),
        Expectation(
            "signs",
            "A bid's volume is negative.",
            _WRONG_SIGN,
            between("volume_mwh", None, 0),
            where=("side", "==", "bid"),
        ),
        Expectation(
            "ranges",
            "The loss multiplier is from 0.5 to 1.5.",
            "loss_multiplier is outside 0.5 to 1.5",
            between("loss_multiplier", 0.5, 1.5),
        ),
        Expectation(
            "ranges",
            "The bid-offer pair is from -1000 to 1000.",
            "pair_id is outside -1000 to 1000",
            between("pair_id", -1000, 1000),
        ),
    ),
    # An adjustment action's price is a cost over a volume, so no limit on bids applies to it.
    greatest_price_per_mwh=100_000_000,
    merge=_replace_sides,
    also_writes=("superseded_stack_actions",),
)
