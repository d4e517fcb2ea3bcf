"""The economics of the stored periods, by month, hour and regime."""

from collections.abc import Iterator

import pandas as pd

from analytics import screens
from analytics.events import month_events
from analytics.metrics import from_daily_sums, window_metrics
from analytics.sums import daily_sums, in_euros, period_terms
from pipelines.expectations.suite import Expectation, Suite, at_least, between, one_row_per
from pipelines.local_time import month_end, span_minutes
from pipelines.models.model import Batch, Model, Piece, query_path
from pipelines.warehouse.sql import frame, read_query

MONTH = ["market", "month"]
_REGIME = ["market", "regime", "currency"]
_PERIODS = """
    SELECT *, date_trunc('month', settlement_date)::DATE AS month
    FROM in_months('periods') ORDER BY market, start_utc
"""


def _months_and_hours(batch: Batch) -> Iterator[Piece]:
    """One model, because the sums for each period are most of the work and serve all three."""
    periods = frame(batch.db, _PERIODS)
    if periods.empty:
        return
    terms = period_terms(periods, batch.assumptions)

    def by(*columns: str, test_count: int = 1) -> pd.DataFrame:
        sums = daily_sums(terms, periods, *MONTH, "currency", *columns)
        return from_daily_sums(sums, batch.assumptions, test_count)

    regimes = periods.drop_duplicates([*MONTH, "regime"]).groupby(MONTH)["regime"]
    yield "monthly_metrics", by().join(regimes.agg(", then ".join), on=MONTH)
    yield "hourly_metrics", by("local_hour", test_count=24)
    daily = daily_sums(terms, periods, *_REGIME).rename_axis(columns="term")
    yield "internal_daily_sums", daily.stack().reset_index(name="total")


def _euros(batch: Batch) -> Iterator[Piece]:
    euros = in_euros(frame(batch.db, _PERIODS))
    if euros.empty:
        return

    def length_minutes(code: str, month: pd.Timestamp) -> float:
        return span_minutes(month.date(), month_end(month.date()), batch.markets[code].time_zone)

    priced_minutes = euros["minutes"] * euros["spread_per_mwh"].notna()
    totals = priced_minutes.groupby([euros[name] for name in MONTH]).sum()
    share = (totals / [length_minutes(*key) for key in totals.index]).rename("priced_share")
    yield "euro_metrics", window_metrics(euros, batch.assumptions, *MONTH).join(share, on=MONTH)


def _screens(batch: Batch) -> Iterator[Piece]:
    periods = frame(batch.db, read_query(query_path("periods_with_regulation")))
    if len(periods):
        yield from zip(
            ("screens", "screened_periods"), screens.screen(periods, *MONTH), strict=True
        )


def _events(batch: Batch) -> Iterator[Piece]:
    months = frame(batch.db, _PERIODS).groupby(MONTH)
    found = ({"market": code} | event for (code, _), rows in months for event in month_events(rows))
    yield "events", pd.DataFrame(found)


def stored_daily_sums(batch: Batch) -> pd.DataFrame:
    """A row for each market, regime, currency and day, in that order, and a column for each sum."""
    batch.db.execute("CREATE OR REPLACE TEMP TABLE _sums AS FROM in_months('internal_daily_sums')")
    if not batch.db.execute("FROM _sums LIMIT 1").fetchall():
        return pd.DataFrame()
    in_order = f"ORDER BY {', '.join(_REGIME)}, settlement_date"
    return frame(batch.db, f"PIVOT _sums ON term USING first(total) {in_order}")


def _regimes(batch: Batch) -> Iterator[Piece]:
    stored = stored_daily_sums(batch)
    if stored.empty:
        return
    daily = stored.set_index([*_REGIME, "settlement_date"])
    spans = stored.groupby(_REGIME)["settlement_date"].agg(first_date="min", last_date="max")
    yield "regime_metrics", from_daily_sums(daily, batch.assumptions).join(spans, on=_REGIME)


_EUROS_SUITE = Suite(
    "euro_metrics",
    (
        Expectation(
            "ranges",
            "The priced periods of a month do not add up to more than the month.",
            "with more priced time than the month has",
            between("priced_share", 0, 1),
        ),
    ),
    row_noun="month",
)
_SCREENS_SUITE = Suite(
    "screens",
    (
        Expectation(
            "ranges",
            "A screen catches no more periods than it tests.",
            "with more periods caught than tested",
            at_least("tested_period_count", "period_count"),
        ),
    ),
)

MODELS = (
    Model(
        writes=("monthly_metrics", "hourly_metrics", "internal_daily_sums"),
        reads=("periods",),
        build=_months_and_hours,
        suites=(
            Suite("monthly_metrics", (one_row_per(*MONTH),)),
            Suite("hourly_metrics", (one_row_per(*MONTH, "local_hour"),)),
        ),
    ),
    Model(("euro_metrics",), ("periods",), _euros, (_EUROS_SUITE,)),
    Model(("events",), ("periods",), _events),
    Model(
        writes=("screens", "screened_periods"),
        reads=("periods", "regulation"),
        build=_screens,
        suites=(_SCREENS_SUITE,),
    ),
    Model(
        writes=("regime_metrics",),
        reads=("internal_daily_sums",),
        build=_regimes,
        suites=(Suite("regime_metrics", (one_row_per(*_REGIME),), is_by_month=False),),
        is_by_month=False,
    ),
)
