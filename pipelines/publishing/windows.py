"""Which windows get a report."""

from datetime import date

from duckdb import DuckDBPyConnection

from analytics.support.windows import Kind, Window
from pipelines.errors import UserError
from pipelines.local_time import DAY, months
from reports.market.data import WHOLE_SHARE

_SCHEDULED: tuple[Kind, ...] = ("month", "quarter", "year")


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


def ended_within(first: date, last: date) -> set[Window]:
    """Each month, quarter and year that ended on one of these days."""
    around = {Window.around(kind, month) for month in months(first, last) for kind in _SCHEDULED}
    return {window for window in around if window.last_day <= last}


def last_ended(last_day: date) -> set[Window]:
    """The last month, quarter and year to have ended by that day's end."""
    return {Window.around(kind, last_day + DAY).previous for kind in _SCHEDULED}
