"""The rows behind each market's month so far. All markets are read together, to stay quick."""

from collections.abc import Mapping
from datetime import date

from duckdb import DuckDBPyConnection

from analytics.support.windows import add_months
from pipelines.publishing.credits import IS_REFERENCE_CONVERTED
from pipelines.publishing.money import money_of
from pipelines.settings import Settings
from pipelines.warehouse.sql import frame
from reports.front.month_so_far import DAY_COUNT, Recent

_RECENT = f"""
    WITH latest AS (SELECT unnest(?::VARCHAR[]) AS market, unnest(?::DATE[]) AS last_day)
    SELECT {{columns}} FROM {{table}} JOIN latest USING (market)
    WHERE settlement_date >= ? AND settlement_date <= last_day AND settlement_date >= least(
        date_trunc('month', last_day) - INTERVAL 1 MONTH, last_day - {DAY_COUNT - 1}
    )
    ORDER BY ALL
"""
_IS_CONVERTED = IS_REFERENCE_CONVERTED.format(prices="reference_prices")
_PERIODS = _RECENT.format(
    columns=f"period.*, {_IS_CONVERTED} AS is_reference_converted", table="periods AS period"
)
_EVENTS = _RECENT.format(columns="events.*", table="events")


def read_recent(
    db: DuckDBPyConnection, last_days: Mapping[str, date], settings: Settings
) -> dict[str, Recent]:
    """`last_days` gives the day of each market's latest prices."""
    if not last_days:
        return {}
    earliest = add_months(min(last_days.values()), -2)  # lets DuckDB skip older rows unread
    periods, events = (
        frame(db, query, list(last_days), list(last_days.values()), earliest)
        for query in (_PERIODS, _EVENTS)
    )
    recent = {}
    for code, last_day in last_days.items():
        own, market = periods[periods["market"] == code], settings.markets.get(code)
        currency = own["currency"][own["spread_per_mwh"].notna()].iloc[-1]
        recent[code] = Recent(
            last_day,
            money_of(currency),
            own[own["currency"] == currency],
            events[(events["market"] == code) & (events["currency"] == currency)],
            settings.assumptions,
            [each.first_date for each in market.series_breaks] if market else [],
        )
    return recent
