"""The tables that are made from GB's stacks."""

from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from analytics.generators import generator_metrics
from pipelines.engines.gb_stack import ENGINE
from pipelines.engines.gb_stack.pricing import price_stacks, read_recomputed, read_stacks
from pipelines.expectations.suite import Expectation, Suite, present
from pipelines.models.balancing import ENGINE_TABLES
from pipelines.models.model import Batch, Model, Piece
from pipelines.support import progress
from pipelines.warehouse import store
from pipelines.warehouse.sql import frame, read_query

_FOLDER = Path(__file__).parent
_GENERATOR_INPUTS = ("periods", "recomputed_prices", "regulation", "stack_summaries")
# A regime may be a decade of periods, so only what the models use is read.
_GENERATOR_COLUMNS = """
    market, month, regime, system_imbalance_mwh, upward_mwh, downward_mwh, spread_per_mwh,
    COLUMNS('^(short|long|reference|marginal|upward|downward)_price_per_mwh$'),
    dearest_bid_per_mwh, dearest_offer_per_mwh
"""


def _price(batch: Batch) -> Iterator[Piece]:
    """A month at a time, since a year's stacks are millions of rows."""
    with store.streaming(batch.db):
        periods = frame(batch.db, read_query(_FOLDER / "periods_with_stacks.sql"))
        months = periods.groupby(["market", periods["settlement_date"].dt.to_period("M")])
        stacks = (
            read_stacks(batch.db, batch.markets[code], month)
            for (code, _), month in months
            if batch.markets[code].engine == ENGINE.name
        )
        with progress.stage("Pricing months of stacks", months.ngroups) as advance:
            for tables in batch.workers.map(price_stacks, filter(None, stacks), is_numpy=True):
                yield from tables.items()
                advance(1)


def _generators(table: str, *by: str) -> Callable[[Batch], Iterator[Piece]]:
    def build(batch: Batch) -> Iterator[Piece]:
        yield (
            table,
            pd.DataFrame(
                dict(zip(by, window, strict=True)) | generator_metrics(rows, batch.assumptions)
                for window, rows in read_recomputed(batch.db, _GENERATOR_COLUMNS).groupby(list(by))
            ),
        )

    return build


def _name_event_units(batch: Batch) -> tuple[Piece, ...]:
    batch.db.execute(read_query(_FOLDER / "event_units.sql"))
    return ()


_SUMMARIES_SUITE = Suite(
    "stack_summaries",
    (
        Expectation(
            "recomputed",
            "Every stack that is loaded has been priced.",
            "not recomputed: a side or a quarantined row is missing, or the rules of that date are"
            " not the engine's",
            present("par_mwh"),
            needs_action="if_lasting",
        ),
    ),
    query=_FOLDER / "stacks_recomputed.sql",
    also_reads=("stack_actions",),
    row_noun="stack",
)

MODELS = (
    Model(
        writes=(*ENGINE_TABLES, "stack_summaries", "stack_steps"),
        reads=("stack_actions", "periods", "quarantine", "revisions", "_published", "_exchange"),
        build=_price,
        suites=(_SUMMARIES_SUITE,),
    ),
    Model(("events",), ("events", "stack_summaries"), _name_event_units),
    Model(
        writes=("generator_metrics",),
        reads=_GENERATOR_INPUTS,
        build=_generators("generator_metrics", "market", "month"),
    ),
    Model(
        writes=("regime_generator_metrics",),
        reads=_GENERATOR_INPUTS,
        build=_generators("regime_generator_metrics", "market", "regime"),
        is_by_month=False,
    ),
)
