"""History reports to publish. They end with the last month that is over, so change only monthly."""

from dataclasses import replace
from datetime import date

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.sums import daily_sums, period_terms
from pipelines.engines.registry import engine_of
from pipelines.local_time import DAY, local_date, now_utc
from pipelines.publishing import index, inputs
from pipelines.publishing.editions import Candidate
from pipelines.settings import Settings
from pipelines.warehouse.sql import frame
from pipelines.warehouse.store import is_simulated
from pipelines.workspace import Workspace
from reports import basis
from reports.history.data import History
from reports.history.report import history_report
from reports.window import Years, long_date

_LEAST_MONTHS = 24
_MONTHS = "FROM monthly_metrics WHERE market = ? AND month BETWEEN ? AND ?"
_DIGEST = f"""
    SELECT bit_xor(hash(
        month, regime, period_count, compared_period_count, mean_short_price_per_mwh,
        mean_long_price_per_mwh, mean_reference_price_per_mwh, mean_system_imbalance_mwh,
        net_imbalance_cost
    )) {_MONTHS}
"""


def for_years(workspace: Workspace, db: DuckDBPyConnection, code: str, years: Years) -> Candidate:
    report = history_report(history(db, workspace.settings, code, years))
    return Candidate(code, years.code, report, _digest(db, workspace.settings, code, years))


def due(workspace: Workspace, db: DuckDBPyConnection, code: str) -> list[Years]:
    """The market's whole history if it has two years, and any other whose data has changed."""
    settings, kept = workspace.settings, index.reported(workspace, code, Years)
    query = f"SELECT year(min(month)), year(max(month)), count(*) {_MONTHS} AND priced_period_count"
    ((first, last, count),) = db.execute(
        query, [code, date.min, _last_day(settings, code)]
    ).fetchall()
    if count >= _LEAST_MONTHS:
        kept.add(Years(first, last))
    return [
        years
        for years in sorted(kept, key=lambda years: years.code)
        if index.is_unchecked(
            workspace.reports / code / years.code, _digest(db, settings, code, years)
        )
    ]


def history(db: DuckDBPyConnection, settings: Settings, code: str, years: Years) -> History:
    market, days = settings.markets[code], _days(settings, code, years)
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
        money=inputs.money_of(currency),
        daily_sums=sums.sort_index(level="settlement_date"),
        assumptions=settings.assumptions,
        rule_changes=rows("rule_changes", "first_date"),
        events=events[events["currency"] == currency],
        rule_breaks=inputs.read_rule_breaks(db, code, *days),
        series_breaks=[
            f"{each.what} on {long_date(each.first_date)}"
            for each in market.series_breaks
            if days[0] < each.first_date <= days[1]
        ],
        regime_descriptions={regime.name: regime.description for regime in market.regimes},
        provisional_share=runs.isin(["preliminary", "initial"]).mean(),
        basis_notes=list(basis.notes(periods)),
        credits=inputs.credits_of(periods),
        is_simulated=is_simulated(db),
    )
    engine = engine_of(market)
    return replace(found, engine_notes=engine.history_notes(found)) if engine else found


def _last_day(settings: Settings, code: str) -> date:
    return local_date(now_utc(), settings.markets[code].time_zone).replace(day=1) - DAY


def _days(settings: Settings, code: str, years: Years) -> tuple[date, date]:
    return years.first_day, min(years.last_day, _last_day(settings, code))


def _digest(db: DuckDBPyConnection, settings: Settings, code: str, years: Years) -> bytes:
    """A cheap sign of change. It is empty if there is no data."""
    ((digest,),) = db.execute(_DIGEST, [code, *_days(settings, code, years)]).fetchall()
    return b"" if digest is None else str(digest).encode()
