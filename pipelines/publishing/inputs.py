"""The warehouse rows that reports are made from."""

from dataclasses import replace
from datetime import date

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.support.windows import Window
from pipelines.engines.registry import engine_of
from pipelines.errors import UserError
from pipelines.local_time import months, span_minutes
from pipelines.markets import EXTREME_PRICE_PER_MWH, currency_scale
from pipelines.models.model import query_path
from pipelines.publishing.credits import IS_REFERENCE_CONVERTED, credits_of
from pipelines.publishing.money import money_of
from pipelines.settings import Settings
from pipelines.sources.registry import CLIENTS, SOURCES
from pipelines.warehouse.months import choose_months
from pipelines.warehouse.sql import frame, read_query
from pipelines.warehouse.store import is_simulated
from reports.comparison.report import comparison_report
from reports.market.data import WHOLE_SHARE, MarketData, Span
from reports.model import Report
from reports.words.places import distinct
from reports.words.rule_break import RuleBreak

_IN_RANGE = "market = ? AND settlement_date BETWEEN ? AND ?"
_SET_ASIDE = f"""
    SELECT reason, count(DISTINCT start_utc) FROM set_aside WHERE {_IN_RANGE}
    GROUP BY ALL ORDER BY ALL
"""
_BREAKS = """
    SELECT regime, cause, min(first_date), sum(misfit_count), sum(period_count) FROM rule_breaks
    WHERE market = ? AND last_day(month) >= ? AND first_date <= ?
    GROUP BY ALL ORDER BY min(first_date), cause DESC
"""


def read_periods(db: DuckDBPyConnection, code: str, first: date, last: date) -> pd.DataFrame:
    choose_months(db, [(code, month) for month in months(first, last)])
    whole_months = read_query(query_path("periods_with_regulation"))
    is_converted = IS_REFERENCE_CONVERTED.format(prices="in_months('reference_prices')")
    query = f"""
        SELECT *, {is_converted} AS is_reference_converted
        FROM ({whole_months}) AS period WHERE {_IN_RANGE} ORDER BY start_utc
    """
    return frame(db, query, code, first, last)


def no_data(db: DuckDBPyConnection, code: str, when: str) -> UserError:
    query = "SELECT min(settlement_date), max(settlement_date) FROM periods WHERE market = ?"
    ((first, last),) = db.execute(query, [code]).fetchall()
    held = f"its data runs from {first} to {last}" if first else "it has none at all"
    return UserError(
        f"{code} has no data for {when} ({held}); load some with `imbalance run` or `imbalance"
        " import`."
    )


def read_rule_breaks(db: DuckDBPyConnection, code: str, first: date, last: date) -> list[RuleBreak]:
    return [RuleBreak(*row) for row in db.execute(_BREAKS, [code, first, last]).fetchall()]


def read_span(db: DuckDBPyConnection, settings: Settings, code: str, window: Window) -> Span:
    zone = settings.markets[code].time_zone
    periods = read_periods(db, code, window.first_day, window.last_day)
    minutes = span_minutes(window.first_day, window.last_day, zone)
    return Span(window, minutes, periods, settings.assumptions)


def yardsticks(window: Window) -> list[Window]:
    """The windows that a market's report is compared with."""
    return list(dict.fromkeys((window.previous, window.year_earlier)))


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
        read_span(db, settings, code, other).in_currency(currency) for other in yardsticks(window)
    )

    engine = engine_of(market)
    latest = market.all_regimes[-1].name
    publishers = [SOURCES[name] for name in sorted(set(now.periods["source"]) & set(SOURCES))]

    def rows(query: str) -> pd.DataFrame:
        return frame(db, query, code, window.first_day, window.last_day)

    data = MarketData(
        code=code,
        name=market.name,
        money=money_of(currency),
        extreme_price_per_mwh=EXTREME_PRICE_PER_MWH * currency_scale(currency),
        has_engine_rules=bool(engine and engine.recomputes(market, now.periods["regime"].unique())),
        is_fetchable=any(
            CLIENTS[name].first_day <= window.last_day for name in market.sources if name in CLIENTS
        ),
        is_simulated=is_simulated(db),
        credits=credits_of(db, now.periods),
        now=now,
        earlier=[span for span in earlier if len(span.periods)],
        other_currency_count=len(whole.periods) - len(now.periods),
        all_months=_months_until(db, code, currency, window.last_day),
        new_regimes=[
            (regime.first_date, regime.name, regime.description)
            for regime in market.regimes[1:]
            if window.first_day <= regime.first_date <= window.last_day
        ],
        series_breaks=[
            (each.first_date, each.what)
            for each in market.series_breaks
            if each.first_date <= window.last_day
        ],
        rewards_easing=any(
            regime.scheme in ("band", "mixed") and regime.name in set(now.periods["regime"])
            for regime in market.regimes
        )
        or bool(now.metrics["is_single_price"]),
        events=rows(f"FROM events WHERE {_IN_RANGE} ORDER BY settlement_date").query(
            "currency == @currency"
        ),
        recomputed=rows(f"FROM recomputed_prices WHERE {_IN_RANGE} ORDER BY start_utc, method"),
        reconciliation=rows(f"FROM reconciliation WHERE {_IN_RANGE} ORDER BY start_utc"),
        quarantine=rows(
            f"SELECT reason, count(*) AS row_count FROM quarantine WHERE {_IN_RANGE} "
            "GROUP BY ALL ORDER BY row_count DESC, reason"
        ),
        set_aside=dict(rows(_SET_ASIDE).to_numpy()),
        rule_breaks=read_rule_breaks(db, code, window.first_day, window.last_day),
        are_rules_unknown=bool(
            engine
            and latest in set(now.periods["regime"])
            and not engine.recomputes(market, [latest])
        ),
        provisional_note=" ".join(source.provisional_note for source in publishers).strip(),
        settled_note=" ".join(source.settled_note for source in publishers).strip(),
        imbalance_note=" ".join(
            source.imbalance_note(window.first_day, window.last_day) for source in publishers
        ).strip(),
        restated_period_count=len(
            rows(
                f"SELECT DISTINCT start_utc FROM revisions WHERE {_IN_RANGE} "
                "AND quantity IN ('short_price_per_mwh', 'long_price_per_mwh')"
            )
        ),
    )
    return replace(data, engine=engine.report_notes(db, market, data)) if engine else data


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
    names = distinct({code: settings.markets[code].name for code in [*chosen, *codes]})
    spans, previous = (
        {names[code]: read_span(db, settings, code, each) for code in chosen}
        for each in (window, window.previous)
    )
    credits = credits_of(db, pd.concat(span.periods for span in spans.values()), in_euros=True)
    absent = [names[code] for code in codes if code not in loaded]
    return comparison_report(spans, previous, absent, credits, is_simulated(db))


def _months_until(db: DuckDBPyConnection, code: str, currency: str, last_day: date) -> pd.DataFrame:
    return frame(
        db,
        """
        WITH covered AS (
            SELECT market, date_trunc('month', settlement_date)::DATE AS month,
                sum(priced_minutes) / sum(day_minutes) < ? AS is_partial
            FROM coverage GROUP BY ALL
        )
        FROM monthly_metrics JOIN covered USING (market, month)
        WHERE market = ? AND currency = ? AND month <= ? ORDER BY month
        """,
        WHOLE_SHARE,
        code,
        currency,
        last_day,
    )
