"""The one answer to "what changed?": a digest of each table's rows, for each market and month.

The build, and every report, compare the digests of what they read with those that they last saw.
The settings and the code that the tables were made with are kept in the same way, by name.
"""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from duckdb import DuckDBPyConnection

from pipelines.warehouse import schema, store
from pipelines.warehouse.months import ALL_MONTHS, EVERY_MARKET, Changes

_DIGESTS = "internal_digests"
_CHOSEN = "is_in_months(t.market, t.month)"


@dataclass(frozen=True)
class Reads:
    """Some tables' rows for some markets and days. Rows with no market or no date are included."""

    tables: Collection[str]
    codes: Collection[str]
    first_day: date = date.min
    last_day: date = date.max


def of_text(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


class Stored:
    """A published warehouse's digests. Each market's are fetched once, however many reports ask."""

    def __init__(self, db: DuckDBPyConnection) -> None:
        self._db = db
        self._by_market: dict[str, list[tuple[str, str, date, str]]] = {}

    def rows(self, reads: Reads) -> list[tuple[str, str, date, str]]:
        first = reads.first_day.replace(day=1)
        return [
            row
            for code in (*reads.codes, EVERY_MARKET)
            for row in self._of_market(code)
            if row[0] in reads.tables
            and (first <= row[2] <= reads.last_day or row[2] == ALL_MONTHS)
        ]

    def _of_market(self, code: str) -> list[tuple[str, str, date, str]]:
        if code not in self._by_market:
            query = f"FROM {_DIGESTS} WHERE market = ? ORDER BY ALL"
            self._by_market[code] = self._db.execute(query, [code]).fetchall()
        return self._by_market[code]


def renew(db: DuckDBPyConnection, tables: Collection[str], *, is_whole: bool = False) -> Changes:
    """Store the digests of the chosen months, or of whole tables. Returns those that differ."""
    if not tables:
        return {}
    by_month = [] if is_whole else list(filter(_is_by_month, tables))
    # The months are tested once for all the tables, since each such test is a join to plan.
    is_renewed = f"name IN $tables AND (name NOT IN $by_month OR {_CHOSEN if by_month else 'true'})"
    before = db.execute(
        f"DELETE FROM {_DIGESTS} AS t WHERE {is_renewed} RETURNING *",
        {"tables": list(tables), "by_month": by_month},
    ).fetchall()
    now = " UNION ALL ".join(_hashed(n, _CHOSEN if n in by_month else "true") for n in tables)
    with store.streaming(db):
        after = db.execute(f"INSERT INTO {_DIGESTS} {now} RETURNING *").fetchall()
    changes: Changes = {}
    for name, code, month, _ in set(before) ^ set(after):
        changes.setdefault(name, set()).add((code, month))
    return changes


def _is_by_month(name: str) -> bool:
    """A table that is not filed by market and month is small, and is always taken whole."""
    table = schema.tables()[name]
    return "market" in table.column_names and bool(table.date_column)


def _hashed(name: str, scope: str) -> str:
    table = schema.tables()[name]
    market = "market" if "market" in table.column_names else "NULL"
    day = table.date_column or "NULL::DATE"
    month = f"date_trunc('month', {day})::DATE"
    # DuckDB joins its columns' hashes by XOR, so each row's is hashed again before they are summed.
    return f"""
        SELECT '{name}', coalesce({market}, '{EVERY_MARKET}'),
            if(year({day}) BETWEEN 1 AND 9999, {month}, DATE '{ALL_MONTHS}'),
            sum(hash(hash({", ".join(table.column_names)})))::VARCHAR
        FROM {name} AS t WHERE {scope.replace("t.month", f"t.{day}")} GROUP BY 2, 3
    """


def named(db: DuckDBPyConnection, name: str) -> dict[str, str]:
    """By market, the digest of something that is no table."""
    return dict(
        db.execute(f"SELECT market, digest FROM {_DIGESTS} WHERE name = '{name}'").fetchall()
    )


def store_named(db: DuckDBPyConnection, name: str, by_market: dict[str, str]) -> None:
    db.execute(f"DELETE FROM {_DIGESTS} WHERE name = ?", [name])
    db.execute(
        f"INSERT INTO {_DIGESTS} SELECT ?, unnest(?), ?, unnest(?)",
        [name, list(by_market), ALL_MONTHS, list(by_market.values())],
    )
