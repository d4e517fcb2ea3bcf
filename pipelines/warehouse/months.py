"""Choosing the months that a query is about. All work on the warehouse is done by the month."""

from collections.abc import Iterable
from datetime import date

from duckdb import DuckDBPyConnection

from pipelines.local_time import month_end

MarketMonth = tuple[str, date]  # a market's code, and the first day of a month
Changes = dict[str, set[MarketMonth]]  # for each table, the months in which its rows changed
# Stands for the month of a row that spans several, such as a regime's, or that has no date.
ALL_MONTHS = date.min
EVERY_MARKET = "*"  # rates belong to no market, so their changes are filed under this name

# The range of dates adds nothing, but it lets DuckDB skip other months without reading them.
_MACROS = """
    CREATE OR REPLACE TEMP MACRO is_in_months(row_market, day) AS
        day BETWEEN getvariable('first_day') AND getvariable('last_day')
        AND (row_market, date_trunc('month', day)::DATE) IN (
            SELECT (m.market, m.month) FROM _months AS m
        );

    CREATE OR REPLACE TEMP MACRO in_months(name) AS TABLE
        SELECT * FROM query_table(name) AS t WHERE is_in_months(t.market, t.settlement_date);
"""


def choose_months(db: DuckDBPyConnection, market_months: Iterable[MarketMonth]) -> None:
    """From now on, `in_months('periods')` in a query gives that table's rows for these months."""
    codes, months = zip(*market_months, strict=True)
    db.execute("SET VARIABLE first_day = ?", [min(months)])
    db.execute("SET VARIABLE last_day = ?", [month_end(max(months))])
    db.execute(
        "CREATE OR REPLACE TEMP TABLE _months AS SELECT unnest(?) AS market, unnest(?) AS month",
        [list(codes), list(months)],
    )
    db.execute(_MACROS)


def months_in(db: DuckDBPyConnection, rows: str) -> set[MarketMonth]:
    """The months of a table or subquery that has a market and a settlement date."""
    query = f"""
        SELECT DISTINCT market, date_trunc('month', settlement_date)::DATE FROM {rows}
        WHERE market IS NOT NULL AND year(settlement_date) BETWEEN 1 AND 9999
    """
    return set(db.execute(query).fetchall())
