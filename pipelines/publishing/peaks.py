"""A day's prices beyond a market's thresholds, and the message that tells of them."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date
from pathlib import Path
from zoneinfo import ZoneInfo

from duckdb import DuckDBPyConnection

from analytics.support.wording import counted, listed
from pipelines.engines.engine import Period, Row, show
from pipelines.engines.registry import engine_of
from pipelines.markets import Market
from pipelines.warehouse.store import is_simulated
from reports.model import SIMULATED_BANNER
from reports.words.basis import UNSETTLED_RUNS

# Of equal prices, the earliest is the peak.
_PEAK = """
    SELECT settlement_period, price_per_mwh, count(*) OVER ()
    FROM (
        SELECT *, {extreme}(short_price_per_mwh, long_price_per_mwh) AS price_per_mwh
        FROM periods WHERE market = $code AND settlement_date = $day AND currency = $currency
    )
    WHERE $sign * price_per_mwh > $sign * $threshold_per_mwh
    ORDER BY $sign * price_per_mwh DESC, start_utc
    LIMIT 1
"""


@dataclass(frozen=True)
class Peak:
    """The price of a day that went furthest beyond one threshold."""

    period: Period
    price_per_mwh: float
    currency: str
    side: str  # above or below
    threshold_per_mwh: float
    period_count: int  # of the day's periods, those beyond the threshold

    @property
    def price(self) -> str:
        return f"{show(self.price_per_mwh)} {self.currency}/MWh"


def threshold_currency(market: Market, day: date) -> str:
    return market.currency_in(day) or market.currency


def peaks_of(db: DuckDBPyConnection, code: str, market: Market, day: date) -> Iterator[Peak]:
    """One for each threshold that the day's short or long prices passed."""
    currency = threshold_currency(market, day)
    for side, threshold_per_mwh, extreme, sign in (
        ("above", market.alert_above_per_mwh, "greatest", 1),
        ("below", market.alert_below_per_mwh, "least", -1),
    ):
        if threshold_per_mwh is None:
            continue
        given = {"code": code, "day": day, "currency": currency}
        limit = {"sign": sign, "threshold_per_mwh": threshold_per_mwh}
        if found := db.execute(_PEAK.format(extreme=extreme), given | limit).fetchone():
            number, price_per_mwh, period_count = found
            period = Period(code, day, number)
            yield Peak(period, price_per_mwh, currency, side, threshold_per_mwh, period_count)


def message(
    db: DuckDBPyConnection, home: Path, market: Market, peaks: list[Peak]
) -> tuple[str, str]:
    """The subject and the text for one day's peaks. A webhook gets only the text."""
    code, day = peaks[0].period.code, peaks[0].period.day
    heading = f"Price alert for {market.name} ({code}), {day}"
    subject = f"{heading}: {listed(peak.price for peak in peaks)}"
    paragraphs = [heading, *(_paragraph(db, home, market, peak) for peak in peaks)]
    if is_simulated(db):
        subject += " (simulated data)"
        paragraphs.insert(0, SIMULATED_BANNER)
    return subject, "\n\n".join(paragraphs)


def _paragraph(db: DuckDBPyConnection, home: Path, market: Market, peak: Peak) -> str:
    period = peak.period
    (row,) = period.lookup(db)("periods")
    start_utc = row["start_utc"].replace(tzinfo=UTC)
    start = start_utc.astimezone(ZoneInfo(market.time_zone))
    lines = [
        f"The {_which_price(row, peak)} {'peaked at' if peak.side == 'above' else 'fell to'}"
        f" {peak.price} in period {period.number}, from {start:%H:%M %Z} ({start_utc:%H:%M} UTC).",
        f"Prices were {peak.side} your threshold of {show(peak.threshold_per_mwh)} in"
        f" {counted(peak.period_count, 'period')}.",
    ]
    if setter := _set_by(db, market, period):
        lines.append(f"That price was set by {setter}.")
    if row["run"] in UNSETTLED_RUNS:
        lines.append(f"It is {UNSETTLED_RUNS[row['run']]}, not settled, and may change.")
    command = ["imbalance", "explain", period.code, period.day, period.number, "--home", home]
    return "\n".join([*lines, "To see how it came about, run:", shlex.join(map(str, command))])


def _which_price(row: Row, peak: Peak) -> str:
    if row["short_price_per_mwh"] == row["long_price_per_mwh"]:
        return "imbalance price"
    return "short price" if row["short_price_per_mwh"] == peak.price_per_mwh else "long price"


def _set_by(db: DuckDBPyConnection, market: Market, period: Period) -> str | None:
    """We know only where our own price matches the published one."""
    engine = engine_of(market)
    is_match = any(row["is_match"] for row in period.lookup(db)("reconciliation"))
    return engine.set_by(db, market, period) if engine and is_match else None
