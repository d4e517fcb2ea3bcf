"""The rows of a history report. It ends with the last month that is over, so changes monthly."""

from dataclasses import replace
from datetime import date

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.sums import daily_sums, period_terms
from analytics.support.windows import Years
from pipelines.engines.registry import engine_of
from pipelines.local_time import DAY, local_date, now_utc
from pipelines.publishing import inputs
from pipelines.publishing.credits import credits_of
from pipelines.publishing.money import money_of
from pipelines.settings import Settings
from pipelines.warehouse.sql import frame
from pipelines.warehouse.store import is_simulated
from reports.history.data import History
from reports.words import basis

_LEAST_MONTHS = 24
_PRICED_MONTHS = """
    SELECT year(min(month)), year(max(month)), count(*) FROM monthly_metrics
    WHERE market = ? AND month <= ? AND priced_period_count
"""


def whole_history(db: DuckDBPyConnection, settings: Settings, code: str) -> Years | None:
    """None for a market with under two years of prices."""
    ((first, last, count),) = db.execute(
        _PRICED_MONTHS, [code, _last_day(settings, code)]
    ).fetchall()
    return Years(first, last) if count >= _LEAST_MONTHS else None


def history(db: DuckDBPyConnection, settings: Settings, code: str, years: Years) -> History:
    market, days = settings.markets[code], days_of(settings, code, years)
    periods = inputs.read_periods(db, code, *days) if days[0] <= days[1] else pd.DataFrame()
    if periods.empty:
        raise inputs.no_data(db, code, f"any month of {years.label} that has ended")
    currency = periods["currency"].iloc[-1]
    sums = daily_sums(period_terms(periods, settings.assumptions), periods, "currency")
    runs = periods["run"][periods["spread_per_mwh"].notna()]

    def rows(table: str, day: str) -> pd.DataFrame:
        query = f"FROM {table} WHERE market = ? AND {day} BETWEEN ? AND ? ORDER BY ALL"
        return frame(db, query, code, *days)

    events = rows("events", "settlement_date")
    found = History(
        name=market.name,
        span=years,
        money=money_of(currency),
        daily_sums=sums.sort_index(level="settlement_date"),
        assumptions=settings.assumptions,
        rule_changes=rows("rule_changes", "first_date"),
        events=events[events["currency"] == currency],
        rule_breaks=inputs.read_rule_breaks(db, code, *days),
        series_breaks=[
            (each.first_date, each.what)
            for each in market.series_breaks
            if days[0] < each.first_date <= days[1]
        ],
        regime_descriptions={regime.name: regime.description for regime in market.regimes},
        provisional_share=runs.isin(list(basis.UNSETTLED_RUNS)).mean(),
        basis_notes=list(basis.notes(periods)),
        credits=credits_of(db, periods),
        is_simulated=is_simulated(db),
    )
    engine = engine_of(market)
    return replace(found, engine_notes=engine.history_notes(found)) if engine else found


def _last_day(settings: Settings, code: str) -> date:
    return local_date(now_utc(), settings.markets[code].time_zone).replace(day=1) - DAY


def days_of(settings: Settings, code: str, years: Years) -> tuple[date, date]:
    return years.first_day, min(years.last_day, _last_day(settings, code))
