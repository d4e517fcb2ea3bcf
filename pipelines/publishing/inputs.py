"""The warehouse rows that reports are made from."""

from datetime import date

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.errors import UserError
from pipelines.local_time import DAY, midnight_utc, months
from pipelines.markets import currency_scale
from pipelines.settings import Settings
from pipelines.sources.registry import SOURCES
from pipelines.validation.oddities import EXTREME_PRICE_PER_MWH
from pipelines.warehouse.compute import assumptions_of
from pipelines.warehouse.sql import focus_on, frame, model
from pipelines.warehouse.store import is_simulated
from reports.comparison import comparison_report
from reports.market.data import WHOLE_SHARE, MarketData, Span
from reports.market.pricing_rule import extremeness
from reports.model import Report
from reports.window import Window, add_months
from reports.words import Money

_IN_RANGE = "market = ? AND settlement_date BETWEEN ? AND ?"


def read_periods(db: DuckDBPyConnection, code: str, first: date, last: date) -> pd.DataFrame:
    focus_on(db, [(code, month) for month in months(first, last)])
    query = f"FROM ({model('_balancing')}) WHERE {_IN_RANGE} ORDER BY start_utc"
    return frame(db, query, code, first, last)


def no_data(db: DuckDBPyConnection, code: str, when: str) -> UserError:
    query = "SELECT min(settlement_date), max(settlement_date) FROM periods WHERE market = ?"
    ((first, last),) = db.execute(query, [code]).fetchall()
    held = f"its data runs from {first} to {last}" if first else "it has none at all"
    return UserError(
        f"{code} has no data for {when} ({held}); load some with `imbalance run` or `imbalance"
        " import`."
    )


def money_of(currency: str) -> Money:
    return Money(currency, 0 if currency_scale(currency) >= 100 else 2)


def sources_of(periods: pd.DataFrame, *, in_euros: bool = False) -> set[str]:
    names = set(periods["source"]) | set(periods["reference_source"].dropna())
    is_converted = (periods["currency"] != "EUR") & periods["units_per_eur"].notna()
    if not in_euros:
        is_converted &= periods["reference_source"].notna() & (
            periods["reference_source"] != "elexon"
        )
    return names | ({"ecb"} if is_converted.any() else set())


def read_span(db: DuckDBPyConnection, settings: Settings, code: str, window: Window) -> Span:
    zone = settings.markets[code].time_zone
    length = midnight_utc(window.last_day + DAY, zone) - midnight_utc(window.first_day, zone)
    periods = read_periods(db, code, window.first_day, window.last_day)
    return Span(window, int(length.total_seconds() // 60), periods, assumptions_of(settings))


def market_data(
    db: DuckDBPyConnection, settings: Settings, code: str, window: Window
) -> MarketData:
    market = settings.markets[code]
    whole = read_span(db, settings, code, window)
    if whole.periods.empty:
        raise no_data(db, code, window.label)
    currency = whole.periods["currency"].iloc[-1]
    now = whole.in_currency(currency)
    earlier = (
        read_span(db, settings, code, other).in_currency(currency)
        for other in dict.fromkeys((window.previous, window.year_earlier))
    )

    regimes = set(now.periods["regime"])

    def rows(query: str) -> pd.DataFrame:
        return frame(db, query, code, window.first_day, window.last_day)

    return MarketData(
        code=code,
        name=market.name,
        money=money_of(currency),
        extreme_price_per_mwh=EXTREME_PRICE_PER_MWH * currency_scale(currency),
        engine=market.engine,
        has_engine_rules=any(
            r.par_mwh is not None or r.products for r in market.regimes if r.name in regimes
        ),
        is_fetchable=any(SOURCES[name].first_day <= window.last_day for name in market.sources),
        is_simulated=is_simulated(db),
        sources=sources_of(now.periods),
        now=now,
        earlier=[span for span in earlier if len(span.periods)],
        other_currency_count=len(whole.periods) - len(now.periods),
        months=_last_13_months(db, code, currency, window.last_day),
        recomputed=rows(f"FROM recomputed_prices WHERE {_IN_RANGE} ORDER BY start_utc, method"),
        reconciliation=rows(f"FROM reconciliation WHERE {_IN_RANGE} ORDER BY start_utc"),
        quarantine=rows(
            f"SELECT reason, count(*) AS row_count FROM quarantine WHERE {_IN_RANGE} "
            "GROUP BY ALL ORDER BY row_count DESC, reason"
        ),
        restated_period_count=len(
            rows(
                f"SELECT DISTINCT start_utc FROM revisions WHERE {_IN_RANGE} "
                "AND quantity IN ('short_price_per_mwh', 'long_price_per_mwh')"
            )
        ),
        top_stack=_top_stack(db, code, now.periods),
    )


def comparison(
    db: DuckDBPyConnection, settings: Settings, codes: list[str], window: Window
) -> Report:
    """With no markets named, all that have data in the window."""
    query = (
        "SELECT DISTINCT market FROM periods WHERE settlement_date BETWEEN ? AND ? ORDER BY market"
    )
    loaded = [code for (code,) in db.execute(query, [window.first_day, window.last_day]).fetchall()]
    chosen = [code for code in codes or loaded if code in loaded]
    if len(chosen) < 2:
        raise UserError(
            f"A comparison needs two markets with data for {window.label}; found"
            f" {', '.join(chosen) or 'none'}."
        )
    spans = {settings.markets[code].name: read_span(db, settings, code, window) for code in chosen}
    sources = set().union(*(sources_of(span.periods, in_euros=True) for span in spans.values()))
    absent = [settings.markets[code].name for code in codes if code not in loaded]
    return comparison_report(spans, absent, sources, is_simulated(db))


def _last_13_months(
    db: DuckDBPyConnection, code: str, currency: str, last_day: date
) -> pd.DataFrame:
    return frame(
        db,
        """
        WITH covered AS (
            SELECT market, date_trunc('month', settlement_date)::DATE AS month,
                sum(priced_minutes) / sum(day_minutes) < ? AS is_partial
            FROM coverage GROUP BY ALL
        )
        FROM monthly_metrics JOIN covered USING (market, month)
        WHERE market = ? AND currency = ? AND month BETWEEN ? AND ? ORDER BY month
        """,
        WHOLE_SHARE,
        code,
        currency,
        add_months(last_day, -12),
        last_day,
    )


def _top_stack(db: DuckDBPyConnection, code: str, periods: pd.DataFrame) -> pd.DataFrame:
    distance = extremeness(periods)[periods["par_mwh"].notna()].dropna()
    if distance.empty:
        return pd.DataFrame()
    return frame(
        db,
        "FROM stack_actions JOIN stack_steps USING (market, start_utc, side, sequence_number) "
        "WHERE market = ? AND start_utc = ? ORDER BY side, sequence_number",
        code,
        periods["start_utc"][distance.idxmax()].to_pydatetime(),
    )
