"""Noticing that published prices no longer fit a market's rules. Publishers do not announce it."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from analytics.bootstrap import LEAST_DAYS
from analytics.sums import SINGLE_PRICE_TOLERANCE_PER_MWH, has_two_prices
from pipelines.expectations.suite import Expectation, Suite, none_of
from pipelines.models.model import Batch, Model, Piece, query_path
from pipelines.warehouse import schema
from pipelines.warehouse.sql import frame, read_query

_ALWAYS_EXCUSED = ("no_published_price", "reference_price_missing")
_PRICED_PERIODS = """
    SELECT market, date_trunc('month', settlement_date)::DATE AS month, regime, settlement_date,
        short_price_per_mwh, spread_per_mwh
    FROM in_months('periods') WHERE spread_per_mwh IS NOT NULL
"""
_NO_LONGER_IN_FORCE = """
    UPDATE recomputed_prices AS price SET method = 'last_known'
    FROM rule_breaks AS break, in_months('periods') AS period
    WHERE price.method = 'in_force'
        AND (price.market, price.start_utc) = (period.market, period.start_utc)
        AND (break.market, break.regime) = (period.market, period.regime)
        AND period.settlement_date BETWEEN break.first_date AND last_day(break.month)
"""


def _rule_breaks(batch: Batch) -> Iterator[Piece]:
    yield "rule_breaks", read_query(query_path("rule_breaks"))
    if any(batch.markets[code].regimes for code in batch.codes):
        yield "rule_breaks", pd.DataFrame(_changes_of_scheme(batch))
    batch.db.execute(_NO_LONGER_IN_FORCE)


def _changes_of_scheme(batch: Batch) -> Iterator[dict[str, object]]:
    """Two prices where the regime has one, or one price for a week where it has two."""
    months = frame(batch.db, _PRICED_PERIODS).groupby(["market", "month", "regime"])
    for (code, month, name), periods in months:
        regime = next((each for each in batch.markets[code].regimes if each.name == name), None)
        if regime is None:
            continue
        has_spread = periods["spread_per_mwh"].abs() > SINGLE_PRICE_TOLERANCE_PER_MWH
        if regime.scheme == "single":
            is_broken, misfits = has_two_prices(periods), periods[has_spread]
        else:
            is_long_enough = periods["settlement_date"].nunique() >= LEAST_DAYS
            is_broken, misfits = is_long_enough and not has_spread.any(), periods
        if is_broken:
            yield {
                "market": code,
                "month": month,
                "regime": name,
                "cause": "two_prices" if regime.scheme == "single" else "one_price",
                "first_date": misfits["settlement_date"].min(),
                "period_count": len(periods),
                "misfit_count": len(misfits),
            }


_SUITE = Suite(
    "rule_breaks",
    (
        Expectation(
            "rules_fit",
            "A month's published prices fit its regime: one price or two, and our recomputation.",
            "whose prices do not fit the rules that we know; the rule_breaks table says how",
            none_of("is_broken", True),
        ),
    ),
    query=schema.SQL / "suites/rule_breaks.sql",
    also_reads=("periods",),
    row_noun="month",
)


def models(excused_by_engine: Mapping[str | None, Collection[str]]) -> Iterator[Model]:
    """Misses for an excused reason come from missing data, and say nothing of the rule."""

    def excused(batch: Batch) -> Iterator[Piece]:
        rows = [
            (code, reason)
            for code in batch.codes
            for reason in (*_ALWAYS_EXCUSED, *excused_by_engine.get(batch.markets[code].engine, ()))
        ]
        yield "_excused", pd.DataFrame(rows, columns=["market", "reason"])

    yield Model(("_excused",), (), excused)
    reads = ("periods", "reconciliation", "_excused")
    yield Model(("recomputed_prices", "rule_breaks"), reads, _rule_breaks, (_SUITE,))
