"""Publishing market reports: those asked for, and those that have fallen due."""

import hashlib
from datetime import date

from duckdb import DuckDBPyConnection

from pipelines.local_time import months
from pipelines.publishing import editions, index
from pipelines.publishing.index import Edition
from pipelines.publishing.inputs import comparison, market_data
from pipelines.workspace import Workspace
from reports.market.report import market_report
from reports.window import Kind, Window

_CHECKED = "data-checked"
_SCHEDULED: tuple[Kind, ...] = ("month", "quarter", "year")
Digests = dict[date, int]


def publish_window(
    workspace: Workspace,
    db: DuckDBPyConnection,
    code: str,
    window: Window,
    digests: Digests | None = None,
) -> Edition:
    report = market_report(market_data(db, workspace.settings, code, window))
    edition = editions.publish(workspace, code, window.code, report)
    digests = digests or day_digests(db, code, window.first_day, window.last_day)
    (edition.folder.parent / _CHECKED).write_text(_digest(digests, window))
    return edition


def publish_comparison(
    workspace: Workspace, db: DuckDBPyConnection, codes: list[str], window: Window
) -> Edition:
    report = comparison(db, workspace.settings, codes, window)
    return editions.publish(workspace, "comparison", "-".join([window.code, *codes]), report)


def publish_months(
    workspace: Workspace, db: DuckDBPyConnection, code: str, first: date, last: date
) -> list[Edition]:
    """The report of each month in which the range has data."""
    query = (
        "SELECT DISTINCT date_trunc('month', settlement_date)::DATE FROM periods "
        "WHERE market = ? AND settlement_date BETWEEN ? AND ? ORDER BY ALL"
    )
    loaded = db.execute(query, [code, first, last]).fetchall()
    return [publish_window(workspace, db, code, Window("month", month)) for (month,) in loaded]


def publish_due(
    workspace: Workspace, db: DuckDBPyConnection, code: str, followed: tuple[date, date] | None
) -> list[Edition]:
    """First editions of every month, quarter and year that has ended within the followed days,
    and new editions of any report whose own data has changed."""
    windows = {
        Window.parse(edition.folder.parent.name) for edition in index.editions(workspace, code)
    }
    if followed:
        ended = {Window.around(kind, month) for month in months(*followed) for kind in _SCHEDULED}
        windows |= {window for window in ended if window.last_day <= followed[1]}
    digests = day_digests(db, code, date.min, date.max) if windows else {}
    published = []
    for window in sorted(windows, key=lambda window: (window.last_day, window.day_count)):
        checked = workspace.reports / code / window.code / _CHECKED
        digest = _digest(digests, window)
        if digest and not (checked.exists() and checked.read_text() == digest):
            published.append(publish_window(workspace, db, code, window, digests))
    return [edition for edition in published if edition.is_new]


def day_digests(db: DuckDBPyConnection, code: str, first: date, last: date) -> Digests:
    """A cheap sign of change, by day, so that unchanged reports are not built to find that out."""
    query = """
        SELECT settlement_date, bit_xor(hash(
            start_utc, short_price_per_mwh, long_price_per_mwh, reference_price_per_mwh,
            system_imbalance_mwh, run, recomputed_price_per_mwh, reason
        ))
        FROM periods LEFT JOIN reconciliation USING (market, start_utc, settlement_date)
        WHERE market = ? AND settlement_date BETWEEN ? AND ? GROUP BY ALL ORDER BY ALL
    """
    return dict(db.execute(query, [code, first, last]).fetchall())


def _digest(digests: Digests, window: Window) -> str:
    days = [value for day, value in digests.items() if window.first_day <= day <= window.last_day]
    return hashlib.sha256(str(days).encode()).hexdigest() if days else ""
