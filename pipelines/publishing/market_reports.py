"""Market reports and comparisons to publish, and which of them have fallen due."""

import hashlib
from datetime import date

from duckdb import DuckDBPyConnection

from pipelines.errors import UserError
from pipelines.local_time import DAY, months
from pipelines.publishing import index
from pipelines.publishing.editions import Candidate
from pipelines.publishing.index import CHECKED, Edition
from pipelines.publishing.inputs import comparison, market_data
from pipelines.workspace import Workspace
from reports.market.data import WHOLE_SHARE
from reports.market.report import market_report
from reports.window import Kind, Window

COMPARISON = "comparison"
_SCHEDULED: tuple[Kind, ...] = ("month", "quarter", "year")
Digests = dict[date, int]


def for_window(
    workspace: Workspace,
    db: DuckDBPyConnection,
    code: str,
    window: Window,
    digests: Digests | None = None,
) -> Candidate:
    report = market_report(market_data(db, workspace.settings, code, window))
    digests = digests or day_digests(db, code, window.first_day, window.last_day)
    return Candidate(code, window.code, report, _digest(digests, window).encode())


def for_comparison(
    workspace: Workspace, db: DuckDBPyConnection, codes: list[str], window: Window
) -> Candidate:
    report = comparison(db, workspace.settings, codes, window)
    name = "-".join([window.code, *codes])
    return Candidate(COMPARISON, name, report, _comparison_digest(db, window))


def due_comparisons(workspace: Workspace, db: DuckDBPyConnection, last_day: date) -> list[Window]:
    """Of the last month, quarter and year to have ended, and any whose data has changed since."""
    ended = {Window.around(kind, last_day + DAY).previous for kind in _SCHEDULED}
    due = []
    for window in sorted({*ended, *kept_windows(workspace, COMPARISON, None)}, key=_by_end):
        folder, digest = (
            workspace.reports / COMPARISON / window.code,
            _comparison_digest(db, window),
        )
        if index.editions(workspace, COMPARISON, window.code) and not (folder / CHECKED).exists():
            (folder / CHECKED).write_bytes(digest)  # an earlier release wrote it, and it stands
        elif index.is_unchecked(folder, digest):
            due.append(window)
    return due


def _comparison_digest(db: DuckDBPyConnection, window: Window) -> bytes:
    """Empty unless two markets have data."""
    query = """
        SELECT count(DISTINCT market), bit_xor(hash(
            market, start_utc, short_price_per_mwh, long_price_per_mwh, reference_price_per_mwh,
            system_imbalance_mwh, units_per_eur
        ))
        FROM periods WHERE settlement_date BETWEEN ? AND ?
    """
    ((count, digest),) = db.execute(query, [window.first_day, window.last_day]).fetchall()
    return str(digest).encode() if count > 1 else b""


def of_earlier_layout(
    workspace: Workspace, db: DuckDBPyConnection, code: str, window: Window
) -> Edition | None:
    """The latest edition, if only an upgrade would make a new one. A run does not reissue that."""
    held = index.editions(workspace, code, window.code)
    if not held or held[-1].record.get("layout", 1) >= index.LAYOUT:
        return None
    digests = day_digests(db, code, window.first_day, window.last_day)
    is_whole = all(file.is_file() for file in held[-1].files)
    return held[-1] if is_whole and not is_due(workspace, code, window, digests) else None


def latest_whole_month(db: DuckDBPyConnection, code: str) -> Window:
    query = """
        SELECT date_trunc('month', settlement_date)::DATE AS month FROM coverage WHERE market = ?
        GROUP BY ALL HAVING sum(priced_minutes) >= ? * sum(day_minutes) AND min(priced_minutes) > 0
        ORDER BY month DESC LIMIT 1
    """
    for (month,) in db.execute(query, [code, WHOLE_SHARE]).fetchall():
        return Window("month", month)
    raise UserError(f"No whole month of {code} is loaded; choose what to report with --period.")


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
    windows = index.reported(workspace, code, Window)
    if followed:
        ended = {Window.around(kind, month) for month in months(*followed) for kind in _SCHEDULED}
        windows |= {window for window in ended if window.last_day <= followed[1]}
    return sorted(windows, key=_by_end)


def _by_end(window: Window) -> tuple[date, int]:
    return window.last_day, window.day_count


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
