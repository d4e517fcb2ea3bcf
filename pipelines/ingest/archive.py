"""The raw archive: every file and reply ever received, compressed and never changed.

It is one SQLite file, because a GB year is 35,000 replies and each must be safe as it arrives.
"""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

from pipelines.errors import FileError, UserError
from pipelines.local_time import now_utc
from pipelines.notices import Notices
from pipelines.sources.request import Arrival, Attempt

VERSION = 1
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS contents (
    sha256 TEXT PRIMARY KEY, size_bytes INTEGER NOT NULL, zlib_body BLOB NOT NULL
);
CREATE TABLE IF NOT EXISTS receipts (
    receipt_id INTEGER PRIMARY KEY, origin TEXT NOT NULL, request TEXT, sha256 TEXT NOT NULL,
    size_bytes INTEGER NOT NULL, as_of_utc TEXT NOT NULL, received_utc TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS receipts_by_origin ON receipts (origin);
CREATE TABLE IF NOT EXISTS requests (
    request TEXT PRIMARY KEY, checked_utc TEXT NOT NULL, is_empty INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS followed (market TEXT PRIMARY KEY, first_date TEXT NOT NULL);
PRAGMA user_version = {VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Receipt:
    receipt_id: int
    origin: str
    request: str | None
    sha256: str
    size_bytes: int
    as_of_utc: datetime  # stands in for the publication time of a document that gives none
    received_utc: datetime

    @property
    def document_id(self) -> int:
        return int(self.sha256[:15], 16)


@dataclass(frozen=True)
class Archived:
    """What fetching or importing brought to the archive."""

    receipt_ids: frozenset[int] = frozenset()  # every document met, whether new or already held
    found_ids: frozenset[int] = frozenset()  # of those, the ones that the user did not name
    unanswered_markets: frozenset[str] = frozenset()  # their main source failed
    notices: Notices = field(default_factory=Notices)

    def __add__(self, other: "Archived") -> "Archived":
        return Archived(
            self.receipt_ids | other.receipt_ids,
            self.found_ids | other.found_ids,
            self.unanswered_markets | other.unanswered_markets,
            self.notices + other.notices,
        )


class Archive:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def add(self, arrivals: Iterable[Arrival], request: str | None = None) -> list[int]:
        """Store documents, all or none, and note the request that they answer."""
        now = now_utc().isoformat()
        with self._db:
            ids = [self._add(arrival, request, now) for arrival in arrivals]
            if request:
                self._db.execute("REPLACE INTO requests VALUES (?, ?, ?)", (request, now, not ids))
        return ids

    def _add(self, arrival: Arrival, request: str | None, now: str) -> int:
        sha256, size = hashlib.sha256(arrival.body).hexdigest(), len(arrival.body)
        as_of = arrival.modified_utc.isoformat() if arrival.modified_utc else None
        latest = self._db.execute(
            "SELECT receipt_id, sha256, as_of_utc FROM receipts WHERE origin = ? "
            "ORDER BY receipt_id DESC LIMIT 1",
            (arrival.origin,),
        ).fetchone()
        if latest and latest[1] == sha256 and as_of in (None, latest[2]):
            return int(latest[0])
        self._db.execute(
            "INSERT OR IGNORE INTO contents VALUES (?, ?, ?)",
            (sha256, size, _compress(arrival.body)),
        )
        receipt = self._db.execute(
            "INSERT INTO receipts VALUES (NULL, ?, ?, ?, ?, ?, ?)",
            (arrival.origin, request, sha256, size, as_of or now, now),
        )
        return receipt.lastrowid or 0

    def body(self, sha256: str) -> bytes:
        row = self._db.execute("SELECT zlib_body FROM contents WHERE sha256 = ?", (sha256,))
        try:
            return zlib.decompress(row.fetchone()[0])
        except (zlib.error, TypeError):
            raise FileError("its copy in the archive is damaged") from None

    def receipts(self, after_id: int | None = 0, also: Iterable[int] = ()) -> list[Receipt]:
        """Those that arrived after one (none, for None), and any others named, in order."""
        rows = self._db.execute(
            "SELECT * FROM receipts WHERE receipt_id > ? "
            "OR receipt_id IN (SELECT value FROM json_each(?)) ORDER BY receipt_id",
            (after_id, str(list(also))),
        )
        moment = datetime.fromisoformat
        return [
            Receipt(number, origin, request, sha256, size, moment(as_of), moment(received))
            for number, origin, request, sha256, size, as_of, received in rows
        ]

    def receipt_count(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM receipts").fetchone()[0])

    def last_attempt(self, request: str) -> Attempt | None:
        row = self._db.execute(
            "SELECT checked_utc, is_empty FROM requests WHERE request = ?", (request,)
        ).fetchone()
        return Attempt(datetime.fromisoformat(row[0]), bool(row[1])) if row else None

    def ask_again(self, request: str) -> None:
        with self._db:
            self._db.execute("DELETE FROM requests WHERE request = ?", (request,))

    def followed_since(self, market: str, default: date) -> date:
        """The first day that the nightly refresh keeps complete. The first call fixes it."""
        with self._db:
            self._db.execute("INSERT OR IGNORE INTO followed VALUES (?, ?)", (market, str(default)))
        row = self._db.execute("SELECT first_date FROM followed WHERE market = ?", (market,))
        return date.fromisoformat(row.fetchone()[0])


def _compress(body: bytes) -> bytes:
    # A workbook is a zip already.
    return zlib.compress(body, level=0 if body.startswith(b"PK") else 6)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(path, timeout=600)) as connection:
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            if version > VERSION:
                raise UserError(f"{path} is from a newer release: upgrade imbalance-monitor.")
            if version == 0:
                connection.executescript(_SCHEMA)
            connection.execute("PRAGMA synchronous = NORMAL")
            yield Archive(connection)
    except sqlite3.DatabaseError as error:
        raise UserError(f"The archive {path} could not be used: {error}.") from None
