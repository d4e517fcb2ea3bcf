"""Publishing market reports: those asked for, and those that have fallen due."""

import hashlib
from contextlib import suppress
from datetime import date

from duckdb import DuckDBPyConnection

from pipelines.local_time import months
from pipelines.publishing import editions, index
from pipelines.publishing.index import CHECKED, Edition
from pipelines.publishing.inputs import comparison, market_data
from pipelines.workspace import Workspace
from reports.market.report import market_report
from reports.window import Kind, Window

_SCHEDULED: tuple[Kind, ...] = ("month", "quarter", "year")
Digests = dict[date, int]


def publish_window(
    workspace: Workspace,
    db: DuckDBPyConnection,
    code: str,
    window: Window,
    digests: Digests | None = None,
    *,
    is_to_be_sent: bool = False,
) -> Edition:
    report = market_report(market_data(db, workspace.settings, code, window))
    edition = editions.publish(workspace, code, window.code, report, is_to_be_sent=is_to_be_sent)
    digests = digests or day_digests(db, code, window.first_day, window.last_day)
    (edition.folder.parent / CHECKED).write_text(_digest(digests, window))
    return edition


def publish_comparison(
    workspace: Workspace, db: DuckDBPyConnection, codes: list[str], window: Window
) -> Edition:
    report = comparison(db, workspace.settings, codes, window)
    return editions.publish(workspace, "comparison", "-".join([window.code, *codes]), report)


def loaded_months(db: DuckDBPyConnection, code: str, first: date, last: date) -> list[Window]:
    """Each month in which the range has data."""
    query = (
        "SELECT DISTINCT date_trunc('month', settlement_date)::DATE FROM periods "
        "WHERE market = ? AND settlement_date BETWEEN ? AND ? ORDER BY ALL"
    )
    loaded = db.execute(query, [code, first, last]).fetchall()
    return [Window("month", month) for (month,) in loaded]


def kept_windows(
    workspace: Workspace, code: str, followed: tuple[date, date] | None
) -> list[Window]:
    """Those that have a report, and each month, quarter and year ended within the followed days."""
    windows = set()
    for name in {each.folder.parent.name for each in index.named_as_editions(workspace, code)}:
        # Any other name is a folder of the user's, such as "2021-12 copy".
        with suppress(ValueError):
            if (window := Window.parse(name)).code == name:
                windows.add(window)
    if followed:
        ended = {Window.around(kind, month) for month in months(*followed) for kind in _SCHEDULED}
        windows |= {window for window in ended if window.last_day <= followed[1]}
    return sorted(windows, key=lambda window: (window.last_day, window.day_count))


def has_data(window: Window, digests: Digests) -> bool:
    return any(window.first_day <= day <= window.last_day for day in digests)


def is_due(workspace: Workspace, code: str, window: Window, digests: Digests) -> bool:
    folder = workspace.reports / code / window.code
    return index.is_unchecked(folder, _digest(digests, window).encode())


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
