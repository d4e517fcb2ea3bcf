"""Rebuilding every derived table for the months that changed, and only for those."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.sums import Assumptions, with_penalties
from pipelines.local_time import day_minutes, days, month_end
from pipelines.markets import Markets
from pipelines.outcome import Outcome
from pipelines.settings import Settings
from pipelines.validation.oddities import Finding, period_findings
from pipelines.warehouse import metric_tables, regimes, schema, store
from pipelines.warehouse.activation_pricing import price_activations, read_activations
from pipelines.warehouse.sql import (
    MarketMonth,
    build_temporary,
    focus_on,
    frame,
    insert,
    model,
    registered,
)
from pipelines.warehouse.stack_pricing import Stacks, price_stacks, read_stacks
from pipelines.warehouse.workers import Workers
from reports.plural import counted

_MONTHS_AT_ONCE = 60
_MONTHLY_TABLES = (
    "reference_prices",
    "periods",
    "revisions",
    "activations",
    "activation_summaries",
    "stack_steps",
    "stack_summaries",
    "recomputed_prices",
    "reconciliation",
    "regulation",
    "coverage",
    "monthly_metrics",
    "hourly_metrics",
    "euro_metrics",
    "generator_metrics",
    "screens",
    "screened_periods",
    "internal_daily_sums",
)


def assumptions_of(settings: Settings) -> Assumptions:
    return Assumptions(**settings.economics.model_dump())


def compute(
    db: DuckDBPyConnection,
    settings: Settings,
    stale: set[MarketMonth],
    workers: Workers,
    outcome: Outcome,
) -> list[Finding]:
    markets, assumptions = settings.markets, assumptions_of(settings)
    in_order = sorted(stale, key=lambda market_month: market_month[::-1])
    findings: list[Finding] = []
    for start in range(0, len(in_order), _MONTHS_AT_ONCE):
        months = in_order[start : start + _MONTHS_AT_ONCE]
        focus_on(db, months)
        _clear(db)
        _write_periods(db, markets)
        with store.streaming(db):
            _write_stack_prices(db, markets, workers, outcome)
        _write_activation_prices(db, markets, {code for code, _ in months})
        _write_model(db, "regulation")
        periods = frame(db, model("_balancing"))
        if len(periods):
            with registered(db, "_calendar", _calendar(periods, markets)):
                _write_model(db, "coverage")
                metric_tables.write_months(db, periods, assumptions)
            findings += period_findings(periods)
            _warn_of_lone_prices(periods, outcome)
    metric_tables.write_regimes(db, sorted({code for code, _ in stale}), assumptions)
    return findings


def _clear(db: DuckDBPyConnection) -> None:
    for table in _MONTHLY_TABLES:
        day = "month" if "month" in schema.tables()[table].column_names else "settlement_date"
        db.execute(f"DELETE FROM {table} AS t WHERE is_stale(t.market, t.{day})")


def _write_model(db: DuckDBPyConnection, name: str) -> None:
    db.execute(f"INSERT INTO {name} BY NAME {model(name)}")


def _write_periods(db: DuckDBPyConnection, markets: Markets) -> None:
    build_temporary(db, "_exchange")
    build_temporary(db, "_published")
    for name in ("reference_prices", "revisions", "activations"):
        _write_model(db, name)
    for code, periods in with_penalties(frame(db, model("periods"))).groupby("market"):
        clock = periods["start_utc"].dt.tz_localize("UTC").dt.tz_convert(markets[code].time_zone)
        regime = regimes.in_force(markets[code], periods["settlement_date"])["name"]
        insert(db, "periods", periods.assign(local_hour=clock.dt.hour, regime=regime))


def _write_stack_prices(
    db: DuckDBPyConnection, markets: Markets, workers: Workers, outcome: Outcome
) -> None:
    periods = frame(db, model("_stack_periods"))

    def by_month() -> Iterator[Stacks]:
        months = periods["settlement_date"].dt.to_period("M")
        for (code, _), month in periods.groupby(["market", months]):
            if markets[code].engine == "stack" and (
                stacks := read_stacks(db, markets[code], month)
            ):
                yield stacks

    left_count = len(periods)
    for tables in workers.map(price_stacks, by_month()):
        left_count -= len(tables["reconciliation"])
        for table, rows in tables.items():
            insert(db, table, rows)
    if left_count:
        outcome.warn(
            f"{counted(left_count, 'stack')} not recomputed: a side or a quarantined row is "
            "missing, or the rules of that date are not the engine's."
        )


def _write_activation_prices(db: DuckDBPyConnection, markets: Markets, codes: set[str]) -> None:
    for code in sorted(codes):
        if markets[code].engine == "activations" and (
            found := read_activations(db, code, markets[code])
        ):
            for table, rows in price_activations(found).items():
                insert(db, table, rows)


def _calendar(periods: pd.DataFrame, markets: Markets) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "market": code,
            "settlement_date": day,
            "day_minutes": day_minutes(day, markets[code].time_zone),
        }
        for code, month in periods[["market", "month"]].drop_duplicates().to_numpy()
        for day in days(month.date(), month_end(month.date()))
    )


def _warn_of_lone_prices(periods: pd.DataFrame, outcome: Outcome) -> None:
    for side, other, workbook in ("short", "long", "Neg"), ("long", "short", "Poz"):
        lone = periods[
            periods[f"{side}_price_per_mwh"].notna() & periods[f"{other}_price_per_mwh"].isna()
        ]
        for (code, source), dates in lone.groupby(["market", "source"])["settlement_date"]:
            hint = f"; import the {workbook} workbook too" if source == "mavir" else ""
            outcome.warn(
                f"{code}, from {dates.min():%Y-%m-%d}: {counted(len(dates), 'period')} with a "
                f"{side} price but no {other} price{hint}."
            )
