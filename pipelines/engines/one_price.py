"""What engines have in common when the operator publishes the parts of a single price."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.arrays import Flags, Floats
from analytics.pricing import reconcile
from pipelines.markets import Market, RuleParameters
from pipelines.models import regimes
from pipelines.models.model import Piece
from pipelines.warehouse.sql import frame

_WITH_PARTS = """
    WITH best AS (
        SELECT * EXCLUDE (source, run)
        FROM in_months('{versions}') WHERE market = $1
        QUALIFY row_number() OVER (
            PARTITION BY start_utc, minutes
            ORDER BY precedence DESC, last_published_utc DESC, document_id DESC
        ) = 1
    )
    FROM in_months('periods')
    JOIN best USING (market, start_utc, settlement_date, settlement_period, minutes, currency)
    ORDER BY start_utc
"""


def periods_with_parts(
    db: DuckDBPyConnection, versions: str, code: str, market: Market, rules: type[RuleParameters]
) -> pd.DataFrame:
    """The chosen months' periods whose rule is known, with the best version of their parts."""
    periods = frame(db, _WITH_PARTS.format(versions=versions), code)
    return regimes.recomputable(periods, market, rules)


def priced(
    periods: pd.DataFrame, methods: Mapping[str, Floats], causes: Mapping[str, Flags]
) -> Iterator[Piece]:
    """Each method's one price for both sides, and `in_force` against the published price."""
    for method, price in methods.items():
        sides = {f"{side}_price_per_mwh": price for side in ("short", "long", "main")}
        yield "recomputed_prices", periods.assign(method=method, **sides)
    ours, short, long = (
        methods["in_force"],
        *(periods[f"{side}_price_per_mwh"].to_numpy(float) for side in ("short", "long")),
    )
    # Should two prices be published, a match needs both, so the further one is compared.
    published = np.where(np.isnan(short) | (abs(long - ours) > abs(short - ours)), long, short)
    reason = reconcile.to_the_cent(ours, published, causes)
    yield (
        "reconciliation",
        periods.assign(
            published_price_per_mwh=published,
            recomputed_price_per_mwh=ours,
            is_match=reconcile.is_match(reason),
            reason=reason,
        ),
    )
