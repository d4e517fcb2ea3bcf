"""How complete and how fresh each market's data is."""

from dataclasses import dataclass
from datetime import date, datetime

from duckdb import DuckDBPyConnection

from pipelines.local_time import local_date
from pipelines.settings import Settings


@dataclass(frozen=True)
class Health:
    market: str
    first_date: date | None = None
    last_date: date | None = None
    gap_day_count: int = 0  # between those dates, days without all their prices
    first_gap: date | None = None
    reference_share: float | None = None
    recomputed_share: float | None = None
    is_stale: bool | None = True  # None: not judged


def market_health(db: DuckDBPyConnection, settings: Settings, now_utc: datetime) -> list[Health]:
    """Markets named for the nightly refresh must be fresh. If none are named, all must be."""
    rows = db.execute("""
        WITH spans AS (
            SELECT market, min(settlement_date) AS first_date, max(settlement_date) AS last_date
            FROM coverage WHERE priced_minutes > 0 GROUP BY ALL
        ),
        days AS (
            SELECT *, first_date + unnest(range(last_date - first_date + 1))::INT AS settlement_date
            FROM spans
        )
        SELECT market, first_date, last_date,
            count(*) FILTER (coalesce(priced_minutes < day_minutes, true)),
            min(settlement_date) FILTER (coalesce(priced_minutes < day_minutes, true)),
            least(sum(reference_minutes) / sum(priced_minutes), 1),
            least(sum(recomputed_minutes) / sum(priced_minutes), 1)
        FROM days LEFT JOIN coverage USING (market, settlement_date)
        GROUP BY ALL
    """).fetchall()
    is_named = "markets" in settings.refresh.model_fields_set
    watched = (
        {settings.code(code) for code in settings.refresh.markets}
        if is_named
        else {row[0] for row in rows}
    )
    health = {code: Health(code) for code in watched}
    for code, first, last, gap_count, first_gap, reference, recomputed in rows:
        market = settings.markets.get(code)
        is_old = (
            market is not None
            and (local_date(now_utc, market.time_zone) - last).days > market.stale_after_days
        )
        health[code] = Health(
            code,
            first,
            last,
            gap_count,
            first_gap,
            reference,
            recomputed,
            is_old if code in watched else None,
        )
    return [health[code] for code in sorted(health)]


def staleness(health: list[Health]) -> list[str]:
    return [
        f"{each.market} is stale: "
        + (f"its last prices are for {each.last_date}." if each.last_date else "it has no prices.")
        for each in health
        if each.is_stale
    ]
