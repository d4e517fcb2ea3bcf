"""The economics of the stored periods, by month, hour and regime."""

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics import screens
from analytics.generators import generator_metrics
from analytics.metrics import from_daily_sums, window_metrics
from analytics.sums import Assumptions, daily_sums, in_euros, period_terms
from pipelines.warehouse.sql import frame, insert, model

_MONTH = ["market", "month"]
_CHOSEN = "WHERE market IN (SELECT unnest(?))"
_MONTH_MINUTES = """
    SELECT market, date_trunc('month', settlement_date)::DATE AS month,
        sum(day_minutes)::INT AS minutes
    FROM _calendar GROUP BY ALL
"""


def write_months(db: DuckDBPyConnection, periods: pd.DataFrame, assumptions: Assumptions) -> None:
    """Every table with a row for each of these whole months."""
    terms = period_terms(periods, assumptions)

    def by(*columns: str) -> pd.DataFrame:
        return from_daily_sums(
            daily_sums(terms, periods, *_MONTH, "currency", *columns), assumptions
        )

    regimes = (
        periods.drop_duplicates([*_MONTH, "regime"]).groupby(_MONTH)["regime"].agg(", then ".join)
    )
    insert(db, "monthly_metrics", by().join(regimes, on=_MONTH))
    insert(db, "hourly_metrics", by("local_hour"))
    insert(db, "euro_metrics", _euro_metrics(db, periods, assumptions))

    daily = daily_sums(terms, periods, "market", "regime", "currency")
    insert(
        db,
        "internal_daily_sums",
        daily.rename_axis(columns="term").stack().reset_index(name="total"),
    )

    totals, worst = screens.screen(periods, *_MONTH)
    insert(db, "screens", totals)
    insert(db, "screened_periods", worst)
    insert(
        db,
        "generator_metrics",
        _generators(periods[periods["par_mwh"].notna()], assumptions, _MONTH),
    )


def write_regimes(db: DuckDBPyConnection, codes: list[str], assumptions: Assumptions) -> None:
    """Every table with a row for each regime of these markets."""
    for table in ("regime_metrics", "regime_generator_metrics"):
        db.execute(f"DELETE FROM {table} {_CHOSEN}", [codes])
    window = ["market", "regime", "currency"]
    db.execute(f"CREATE OR REPLACE TEMP TABLE _sums AS FROM internal_daily_sums {_CHOSEN}", [codes])
    if not db.execute("FROM _sums LIMIT 1").fetchall():
        return
    in_order = f"ORDER BY {', '.join(window)}, settlement_date"
    stored = frame(db, f"PIVOT _sums ON term USING first(total) {in_order}")
    daily = stored.set_index([*window, "settlement_date"])
    spans = stored.groupby(window)["settlement_date"].agg(first_date="min", last_date="max")
    insert(db, "regime_metrics", from_daily_sums(daily, assumptions).join(spans, on=window))
    with_stacks = frame(db, model("_stacked_periods"), codes)
    generators = _generators(with_stacks, assumptions, ["market", "regime"])
    insert(db, "regime_generator_metrics", generators)


def _euro_metrics(
    db: DuckDBPyConnection, periods: pd.DataFrame, assumptions: Assumptions
) -> pd.DataFrame:
    euros = in_euros(periods)
    month_minutes = frame(db, _MONTH_MINUTES).set_index(_MONTH)["minutes"]
    priced_minutes = (
        (euros["minutes"] * euros["spread_per_mwh"].notna())
        .groupby([euros[name] for name in _MONTH])
        .sum()
    )
    share = (priced_minutes / month_minutes).rename("priced_share")
    return window_metrics(euros, assumptions, *_MONTH).join(share, on=_MONTH)


def _generators(periods: pd.DataFrame, assumptions: Assumptions, by: list[str]) -> pd.DataFrame:
    return pd.DataFrame(
        dict(zip(by, window, strict=True)) | generator_metrics(rows, assumptions)
        for window, rows in periods.groupby(by)
    )
