"""The tables that are made from Hungary's activations."""

from collections.abc import Iterator
from pathlib import Path

from analytics.pricing.hu import NETTING_LEFT_OUT_FROM
from pipelines.engines.hu_activations import ENGINE
from pipelines.engines.hu_activations.pricing import price_activations, read_activations
from pipelines.expectations.suite import Expectation, Suite, one_row_per, present
from pipelines.ingest.datasets import PERIOD_KEY, Dataset
from pipelines.models.balancing import ENGINE_TABLES
from pipelines.models.model import Batch, Model, Piece, sql_model
from pipelines.models.prices import FACTS
from pipelines.warehouse.sql import arrow, read_query

_FOLDER = Path(__file__).parent
ACTIVATION_VERSIONS = Dataset(
    "activation_versions", (*PERIOD_KEY, "direction"), figure_words={"direction": "activations"}
)


def _price(batch: Batch) -> Iterator[Piece]:
    for code in batch.codes:
        market = batch.markets[code]
        if market.engine == ENGINE.name and (found := read_activations(batch.db, code, market)):
            yield from price_activations(found).items()


def _party_imbalances(batch: Batch) -> Iterator[Piece]:
    query = read_query(_FOLDER / "party_imbalances.sql")
    yield FACTS, arrow(batch.db, query, NETTING_LEFT_OUT_FROM)


_SUMMARIES_SUITE = Suite(
    "activation_summaries",
    (
        Expectation(
            "recomputed",
            "Every period has an activation in the system's direction, or a default price.",
            "with neither an activation nor a default price, and so no recomputed one",
            present("base_price_per_mwh"),
            needs_action="if_lasting",
        ),
    ),
    row_noun="period",
)

MODELS = (
    sql_model(
        _FOLDER / "activations.sql",
        ("activation_versions",),
        Suite("activations", (one_row_per("market", "start_utc", "direction"),)),
    ),
    Model((FACTS,), ("activations",), _party_imbalances),
    Model(
        writes=(*ENGINE_TABLES, "activation_summaries"),
        reads=("activations", "periods"),
        build=_price,
        suites=(_SUMMARIES_SUITE,),
    ),
)
