"""How complete and how fresh each market's data is, and whether it still fits its rules."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime

from duckdb import DuckDBPyConnection

from pipelines.local_time import DAY, local_date
from pipelines.markets import Market
from pipelines.settings import Settings
from reports.words.rule_break import RuleBreak

_LONGEST_WITHOUT_EXCHANGE_DAYS = 7
_MOST_KEPT_NAMED = 5
# Dates are written out, since binding a parameter makes DuckDB import pandas, which is slow.
_COVERAGE = """
    WITH spans AS (
        SELECT market, min(settlement_date) AS first_date, max(settlement_date) AS last_date
        FROM coverage WHERE priced_minutes > 0 AND settlement_date <= DATE '{tomorrow}' GROUP BY ALL
    ),
    days AS (
        SELECT *, first_date + unnest(range(last_date - first_date + 1))::INT AS settlement_date
        FROM spans
    )
    SELECT market, first_date, last_date,
        count(*) FILTER (coalesce(priced_minutes < day_minutes, true)),
        min(settlement_date) FILTER (coalesce(priced_minutes < day_minutes, true)),
        least(sum(reference_minutes) / sum(priced_minutes), 1),
        least(sum(recomputed_minutes) / sum(priced_minutes), 1),
        max(settlement_date) FILTER (reference_minutes > 0),
        sum(provisional_minutes) / sum(priced_minutes),
        min(settlement_date) FILTER (provisional_minutes > 0)
    FROM days LEFT JOIN coverage USING (market, settlement_date)
    GROUP BY ALL
"""
_BREAKS = """
    SELECT market, regime, cause, min(first_date), sum(misfit_count), sum(period_count), max(month)
    FROM rule_breaks GROUP BY ALL ORDER BY market, max(month), cause DESC
"""


@dataclass(frozen=True)
class Health:
    market: str
    first_date: date | None = None
    last_date: date | None = None
    gap_day_count: int = 0  # between those dates, days without all their prices
    first_gap: date | None = None
    reference_share: float | None = None
    recomputed_share: float | None = None
    last_reference_date: date | None = None
    provisional_share: float | None = None  # of the prices, those not from a settlement run
    first_provisional_date: date | None = None
    is_stale: bool | None = field(default=True, kw_only=True)  # None: not judged
    silence: str | None = field(default=None, kw_only=True)  # why old prices are no fault
    # Those that last to its latest month of prices, or the one before.
    rule_breaks: tuple[RuleBreak, ...] = field(default=(), kw_only=True)


def market_health(
    db: DuckDBPyConnection, settings: Settings, now_utc: datetime, followed: Iterable[str] = ()
) -> list[Health]:
    """The followed markets must be fresh: those given, or those in the settings, or else all."""
    query = _COVERAGE.format(tomorrow=now_utc.date() + DAY)
    loaded = {row[0]: row for row in db.execute(query).fetchall()}
    breaks = db.execute(_BREAKS).fetchall()
    is_named = "markets" in settings.refresh.model_fields_set
    watched = set(followed) or set(
        map(settings.code, settings.refresh.markets) if is_named else loaded
    )

    def health(code: str) -> Health:
        row, market = loaded.get(code, (code, None, None)), settings.markets.get(code)
        last = row[2]
        is_stale, silence = _freshness(market, last, now_utc) if market else (False, None)
        recent = (
            RuleBreak(*details)
            for own, *details, month in breaks
            if own == code and last and (last - month).days < 62
        )
        return Health(
            *row,
            is_stale=is_stale if code in watched else None,
            silence=silence,
            rule_breaks=tuple(recent),
        )

    return [health(code) for code in sorted({*watched, *loaded})]


def _freshness(market: Market, last: date | None, now_utc: datetime) -> tuple[bool, str | None]:
    """Whether the market is stale, and any known silence that excuses it."""
    today = local_date(now_utc, market.time_zone)
    if last and (today - last).days <= market.stale_after_days:
        return False, None
    silence = market.silence_over(today - market.stale_after_days * DAY, today - DAY)
    return silence is None, silence.reason if silence else None


def staleness(health: list[Health]) -> list[str]:
    return [
        f"{each.market} is stale: "
        + (f"its last prices are for {each.last_date}." if each.last_date else "it has no prices.")
        for each in health
        if each.is_stale
    ]


def silences(health: list[Health]) -> list[str]:
    return [f"{h.market} has no recent prices: {h.silence}." for h in health if h.silence]


def other_alarms(health: list[Health], settings: Settings) -> Iterator[str]:
    """Prices that keep coming can hide an exchange feed that stopped, or a change of rules."""
    for each in health:
        market = settings.markets.get(each.market)
        if market and market.has_exchange and each.first_date and each.last_date:
            since = each.last_reference_date or each.first_date - DAY
            if (each.last_date - since).days > _LONGEST_WITHOUT_EXCHANGE_DAYS:
                after = f"after {since}" if each.last_reference_date else "at all"
                yield (
                    f"{each.market} has had no usable exchange price {after}, though its "
                    f"imbalance prices run to {each.last_date}."
                )
        for rule_break in each.rule_breaks:
            yield (
                f"{each.market}: {rule_break.sentence} If they have, add a regime to the market in "
                "imbalance.toml."
            )


def kept_rows(db: DuckDBPyConnection) -> list[str]:
    """The documents that can no longer be read."""
    query = """
        SELECT DISTINCT ON (sha256) origin, note FROM documents WHERE kept_row_count > 0
        ORDER BY sha256, receipt_id DESC
    """
    told = sorted(f"{origin}: {note}" for origin, note in db.execute(query).fetchall())
    if (untold_count := len(told) - _MOST_KEPT_NAMED) > 0:
        more = (
            f"The same is true of {untold_count:,} more: see kept_row_count in the documents table."
        )
        return [*told[:_MOST_KEPT_NAMED], more]
    return told
