"""The price alerts of a refresh: one for each market and recent day beyond a threshold.

Every recent day is looked at, and not only those that the run changed. So an alert that could not
be sent, or whose run died, needs no record to be tried again.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date

from duckdb import DuckDBPyConnection

from pipelines.errors import UserError, cause_of
from pipelines.local_time import DAY, days, local_date, now_utc
from pipelines.markets import Market
from pipelines.publishing import alerts
from pipelines.publishing.peaks import message, peaks_of, threshold_currency
from pipelines.support.notices import Notices
from pipelines.warehouse import store
from pipelines.workspace import Workspace

_MISSED_NIGHTS = 3  # a long weekend
_MOST_RECENT_DAYS = 31  # anything older or longer is history
_HELD_DAYS = """
    SELECT DISTINCT settlement_date, currency FROM periods
    WHERE market = ? AND settlement_date BETWEEN ? AND ?
        AND coalesce(short_price_per_mwh, long_price_per_mwh) IS NOT NULL
    ORDER BY ALL
"""


def is_backfill(workspace: Workspace, code: str, first: date, last: date) -> bool:
    """Whether a run of these days, yet to start, stops short of yesterday or loads a history."""
    if last < _today(workspace.settings.markets[code]) - DAY:
        return True
    lacking = set(days(first, last))
    if workspace.warehouse.exists():
        with store.reading(workspace.warehouse) as db:
            lacking -= {day for day, _ in db.execute(_HELD_DAYS, [code, first, last]).fetchall()}
    return len(lacking) > _MOST_RECENT_DAYS


def send_price_alerts(workspace: Workspace, codes: Iterable[str]) -> Notices:
    """Whatever goes wrong is a warning, and stops no other market's or day's alert."""
    warnings: list[str] = []
    for code in codes:
        market = workspace.settings.markets[code]
        if not (market.has_price_alerts and workspace.warehouse.exists()):
            continue
        with (
            _warning_of_faults(warnings, f"{code}'s prices could not be checked for alerts"),
            store.reading(workspace.warehouse) as db,
        ):
            for day, currency in db.execute(_HELD_DAYS, [code, *_recent(market)]).fetchall():
                if currency != (own := threshold_currency(market, day)):
                    warnings.append(
                        f"{code}'s prices in {currency} raise no alert, since its thresholds are in"
                        f" {own}. Set its `currency` or `currencies` in imbalance.toml."
                    )
                    continue
                with _warning_of_faults(
                    warnings, f"The price alert for {code}, {day}, met a problem"
                ):
                    _send(workspace, db, code, day)
    return Notices(tuple(dict.fromkeys(warnings)))


def _send(workspace: Workspace, db: DuckDBPyConnection, code: str, day: date) -> None:
    market, topic = workspace.settings.markets[code], f"price {code} {day}"
    peaks = list(peaks_of(db, code, market, day))
    if not peaks or alerts.is_sent(workspace, topic):
        return
    if not alerts.has_channel(workspace):
        raise UserError("It has nowhere to go: set email.alerts_to or IMBALANCE_ALERT_WEBHOOK.")
    subject, text = message(db, workspace.home, market, peaks)
    if failures := alerts.send_topics(workspace, {topic: text}, subject):
        raise UserError(" ".join(failures))


def _recent(market: Market) -> tuple[date, date]:
    """A market's prices may take `stale_after_days` to come, and the refresh may then be missed."""
    today = _today(market)
    age_days = min(market.stale_after_days + _MISSED_NIGHTS, _MOST_RECENT_DAYS)
    return today - age_days * DAY, today


def _today(market: Market) -> date:
    return local_date(now_utc(), market.time_zone)


@contextmanager
def _warning_of_faults(warnings: list[str], what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        warnings.append(f"{what}. {cause_of(error)}")
