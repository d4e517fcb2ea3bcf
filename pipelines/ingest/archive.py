"""The raw archive: every file and reply ever received, compressed and never changed.

It is one SQLite file, because a GB year is 35,000 replies and each must be safe as it arrives.
A file imported with options is a document of its own, whose key covers its bytes and the options.
"""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from pathlib import Path

from pipelines.errors import FileError, UserError
from pipelines.local_time import now_utc
from pipelines.reading.options import Options
from pipelines.sources.request import Arrival, Attempt, Failure, Request
from pipelines.support.notices import Notices

VERSION = 3
# Each statement leaves what is there, so this also brings an older archive up to date.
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
CREATE TABLE IF NOT EXISTS withdrawals (sha256 TEXT PRIMARY KEY, withdrawn_utc TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS failures (
    request TEXT PRIMARY KEY, failed_utc TEXT NOT NULL, failure_count INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS hints (
    sha256 TEXT PRIMARY KEY, content_sha256 TEXT NOT NULL, hints_json TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS replacements (
    sha256 TEXT NOT NULL, by_sha256 TEXT NOT NULL, PRIMARY KEY (sha256, by_sha256)
);
CREATE TABLE IF NOT EXISTS labels (
    sha256 TEXT NOT NULL, label TEXT NOT NULL, market TEXT NOT NULL, PRIMARY KEY (sha256, label)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS kept_rows (
    sha256 TEXT NOT NULL, table_name TEXT NOT NULL, parquet BLOB NOT NULL,
    PRIMARY KEY (sha256, table_name)
);
CREATE TABLE IF NOT EXISTS being_read (sha256 TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS calls (
    route TEXT NOT NULL, utc_date TEXT NOT NULL, call_count INTEGER NOT NULL,
    PRIMARY KEY (route, utc_date)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS put_off (
    request TEXT PRIMARY KEY, market TEXT NOT NULL, first_date TEXT NOT NULL,
    last_date TEXT NOT NULL
) WITHOUT ROWID;
PRAGMA user_version = {VERSION};
COMMIT;
"""
_WITHDRAWN = "sha256 IN (SELECT sha256 FROM withdrawals)"
# A replacement counts only while the reading that made it has not been withdrawn itself.
_REPLACED = """sha256 IN (
    SELECT sha256 FROM replacements WHERE by_sha256 NOT IN (SELECT sha256 FROM withdrawals)
)"""


@dataclass(frozen=True)
class Receipt:
    receipt_id: int
    origin: str
    request: str | None
    sha256: str
    size_bytes: int
    as_of_utc: datetime  # stands in for the publication time of a document that gives none
    received_utc: datetime
    is_withdrawn: bool = False
    is_replaced: bool = False  # the same file has since been imported with other options
    options: Options = field(default_factory=Options)

    @property
    def is_out(self) -> bool:
        return self.is_withdrawn or self.is_replaced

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
    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._db, self.path = connection, path

    def add(self, arrivals: Iterable[Arrival], request: str | None = None) -> list[int]:
        """Store documents, all or none, and note the request that they answer."""
        now = now_utc().isoformat()
        with self._db:
            ids = [self._add(arrival, request, now) for arrival in arrivals]
            if request:
                self._db.execute("REPLACE INTO requests VALUES (?, ?, ?)", (request, now, not ids))
                self._db.execute("DELETE FROM failures WHERE request = ?", (request,))
                self._db.execute("DELETE FROM put_off WHERE request = ?", (request,))
        return ids

    def _add(self, arrival: Arrival, request: str | None, now: str) -> int:
        content_sha256, size = hashlib.sha256(arrival.body).hexdigest(), len(arrival.body)
        sha256 = _key(content_sha256, arrival.options)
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
            (content_sha256, size, _compress(arrival.body)),
        )
        if arrival.options:
            row = sha256, content_sha256, arrival.options.to_json()
            self._db.execute("INSERT OR IGNORE INTO hints VALUES (?, ?, ?)", row)
        receipt = self._db.execute(
            "INSERT INTO receipts VALUES (NULL, ?, ?, ?, ?, ?, ?)",
            (arrival.origin, request, sha256, size, as_of or now, now),
        )
        return receipt.lastrowid or 0

    def body(self, sha256: str) -> bytes:
        row = self._db.execute(
            "SELECT zlib_body FROM contents WHERE sha256 = "
            "coalesce((SELECT content_sha256 FROM hints WHERE sha256 = ?1), ?1)",
            (sha256,),
        )
        try:
            return zlib.decompress(row.fetchone()[0])
        except (zlib.error, TypeError):
            raise FileError("its copy in the archive is damaged") from None

    def receipts(self, after_id: int | None = 0, also: Iterable[int] = ()) -> list[Receipt]:
        """Those that arrived after one (none, for None), and any others named, in order."""
        condition = "receipt_id > ? OR receipt_id IN (SELECT value FROM json_each(?))"
        return self._receipts(condition, after_id, str(list(also)))

    def named(self, name: str, path: str) -> list[Receipt]:
        """Those with an id or an origin, or from a path. A folder or a zip stands for its files."""
        prefix = f"{int(name):015x}" if name.isascii() and name.isdecimal() else None
        condition = "substr(sha256, 1, 15) = ? OR origin IN (?, ?) OR substr(origin, 1, ?) = ?"
        return self._receipts(condition, prefix, name, path, len(path) + 1, f"{path}/")

    def taken_out(self) -> list[Receipt]:
        return self._receipts(f"{_WITHDRAWN} OR {_REPLACED}")

    def standing_options(self, body: bytes) -> list[Options]:
        """The options with which these bytes have been loaded and still count, the latest last."""
        rows = self._db.execute(
            "SELECT hints_json FROM hints WHERE content_sha256 = ?1 AND sha256 IN "
            "(SELECT by_sha256 FROM replacements WHERE sha256 = ?1) "
            f"AND NOT {_WITHDRAWN} AND NOT {_REPLACED} "
            "ORDER BY (SELECT max(receipt_id) FROM receipts WHERE sha256 = hints.sha256)",
            (hashlib.sha256(body).hexdigest(),),
        )
        return [Options.from_json(text) for (text,) in rows]

    def replace_rivals(self, arrival: Arrival) -> None:
        """Let a reading of a file take the place of those that it contradicts."""
        content_sha256 = hashlib.sha256(arrival.body).hexdigest()
        own = _key(content_sha256, arrival.options)
        query = "SELECT sha256, hints_json FROM hints WHERE content_sha256 = ? AND sha256 <> ?"
        others = self._db.execute(query, (content_sha256, own)).fetchall()
        rivals = [key for key, text in others if arrival.options.rivals(Options.from_json(text))]
        with self._db:
            self._db.execute("DELETE FROM replacements WHERE sha256 = ?", (own,))
            self._db.executemany(
                "INSERT OR IGNORE INTO replacements VALUES (?, ?)",
                [(key, own) for key in (content_sha256, *rivals)],
            )

    def labels(self, sha256: str) -> dict[str, str]:
        return dict(
            self._db.execute("SELECT label, market FROM labels WHERE sha256 = ?", (sha256,))
        )

    def keep_labels(self, by_document: Mapping[str, Mapping[str, str]]) -> None:
        """Note which markets a document's names meant, so that renaming one cannot change that."""
        rows = [(key, *pair) for key, labels in by_document.items() for pair in labels.items()]
        with self._db:
            self._db.executemany("REPLACE INTO labels VALUES (?, ?, ?)", rows)

    def kept_documents(self) -> set[str]:
        return {key for (key,) in self._db.execute("SELECT DISTINCT sha256 FROM kept_rows")}

    def kept_rows(self, sha256: str) -> dict[str, bytes]:
        query = "SELECT table_name, parquet FROM kept_rows WHERE sha256 = ?"
        return dict(self._db.execute(query, (sha256,)))

    def keep_rows(self, sha256: str, parquet_by_table: Mapping[str, bytes]) -> None:
        rows = [(sha256, *pair) for pair in parquet_by_table.items()]
        with self._db:
            self._db.executemany("REPLACE INTO kept_rows VALUES (?, ?, ?)", rows)

    def begin_reading(self, sha256s: Iterable[str]) -> set[str]:
        """Mark these documents. Returns those whose reading has begun before, and never ended."""
        unfinished = {key for (key,) in self._db.execute("SELECT sha256 FROM being_read")}
        with self._db:
            self._db.executemany("REPLACE INTO being_read VALUES (?)", zip(sha256s))
        return unfinished

    def end_reading(self, sha256s: Iterable[str]) -> None:
        with self._db:
            self._db.executemany("DELETE FROM being_read WHERE sha256 = ?", zip(sha256s))

    def set_withdrawn(self, sha256s: Iterable[str], *, is_withdrawn: bool) -> None:
        with self._db:
            for sha256 in sha256s:
                self._db.execute("DELETE FROM withdrawals WHERE sha256 = ?", (sha256,))
                if is_withdrawn:
                    now = now_utc().isoformat()
                    self._db.execute("INSERT INTO withdrawals VALUES (?, ?)", (sha256, now))

    def _receipts(self, condition: str, *parameters: object) -> list[Receipt]:
        cursor = self._db.cursor()
        cursor.row_factory = sqlite3.Row
        cursor.execute(
            f"SELECT *, {_WITHDRAWN} AS is_withdrawn, {_REPLACED} AS is_replaced "
            f"FROM receipts LEFT JOIN hints USING (sha256) WHERE {condition} ORDER BY receipt_id",
            parameters,
        )
        return list(map(self._receipt, cursor.fetchall()))

    def _receipt(self, row: sqlite3.Row) -> Receipt:
        if row["request"]:
            as_of_utc = datetime.fromisoformat(row["as_of_utc"])
        else:
            as_of_utc = self._file_time(row["origin"], row["receipt_id"])
        return Receipt(
            receipt_id=row["receipt_id"],
            origin=row["origin"],
            request=row["request"],
            sha256=row["sha256"],
            size_bytes=row["size_bytes"],
            as_of_utc=as_of_utc,
            received_utc=datetime.fromisoformat(row["received_utc"]),
            is_withdrawn=bool(row["is_withdrawn"]),
            is_replaced=bool(row["is_replaced"]),
            options=Options.from_json(row["hints_json"]),
        )

    def _file_time(self, origin: str, receipt_id: int) -> datetime:
        """When a file was last changed, but always after any file imported from its path before.

        A correction that was copied or restored may carry an older time, and must still win.
        """
        query = (
            "SELECT as_of_utc FROM receipts WHERE origin = ? AND receipt_id <= ? "
            "ORDER BY receipt_id"
        )
        latest = datetime.min
        for (modified,) in self._db.execute(query, (origin, receipt_id)):
            latest = max(datetime.fromisoformat(modified), latest + timedelta(microseconds=1))
        return latest

    def receipt_count(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM receipts").fetchone()[0])

    def last_attempt(self, request: str) -> Attempt | None:
        row = self._db.execute(
            "SELECT checked_utc, is_empty FROM requests WHERE request = ?", (request,)
        ).fetchone()
        return Attempt(datetime.fromisoformat(row[0]), bool(row[1])) if row else None

    def has_answered(self, source: str) -> bool:
        query = "SELECT 1 FROM requests WHERE request GLOB ? LIMIT 1"
        return bool(self._db.execute(query, (f"{source}:*",)).fetchone())

    def last_failure(self, request: str) -> Failure | None:
        row = self._db.execute(
            "SELECT failed_utc, failure_count FROM failures WHERE request = ?", (request,)
        ).fetchone()
        return Failure(datetime.fromisoformat(row[0]), row[1]) if row else None

    def note_failures(self, requests: Iterable[str], *, is_counted: bool) -> None:
        """A failure counts against a request only if its source answered others."""
        with self._db:
            self._db.executemany(
                "INSERT INTO failures VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE "
                "SET failed_utc = ?2, failure_count = failure_count + ?3",
                [(request, now_utc().isoformat(), int(is_counted)) for request in requests],
            )

    def count_call(self, route: str, utc_date: date, limit: int) -> bool:
        """False, and nothing is counted, if the day's calls are used up."""
        with self._db:
            counted = self._db.execute(
                "INSERT INTO calls VALUES (?, ?, 1) ON CONFLICT (route, utc_date) "
                "DO UPDATE SET call_count = call_count + 1 WHERE call_count < ?",
                (route, str(utc_date), limit),
            )
        return counted.rowcount > 0

    def put_off(self, market: str, requests: Iterable[Request]) -> None:
        """Note what a quota left over, so that the refresh goes on with it, whatever its dates."""
        rows = [(r.key, market, str(r.first_day), str(r.last_day)) for r in requests]
        with self._db:
            self._db.executemany("REPLACE INTO put_off VALUES (?, ?, ?, ?)", rows)

    def days_put_off(self, source: str, market: str) -> dict[str, tuple[date, date]]:
        """The first and last day of each such request, the latest first."""
        rows = self._db.execute(
            "SELECT request, first_date, last_date FROM put_off "
            "WHERE request GLOB ? AND market = ? ORDER BY last_date DESC",
            (f"{source}:*", market),
        )
        return {key: (date.fromisoformat(a), date.fromisoformat(b)) for key, a, b in rows}

    def ask_again(self, request: str) -> None:
        with self._db:
            self._db.execute("DELETE FROM requests WHERE request = ?", (request,))

    def followed_markets(self) -> set[str]:
        return {code for (code,) in self._db.execute("SELECT market FROM followed")}

    def followed_since(self, market: str, default: date) -> date:
        """The first day that the nightly refresh keeps complete. The first call fixes it."""
        with self._db:
            self._db.execute("INSERT OR IGNORE INTO followed VALUES (?, ?)", (market, str(default)))
        row = self._db.execute("SELECT first_date FROM followed WHERE market = ?", (market,))
        return date.fromisoformat(row.fetchone()[0])


def _key(content_sha256: str, options: Options) -> str:
    if not options:
        return content_sha256
    return hashlib.sha256(f"{content_sha256} {options.to_json()}".encode()).hexdigest()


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
            if version < VERSION:
                connection.executescript(_SCHEMA)
            connection.execute("PRAGMA synchronous = NORMAL")
            yield Archive(connection, path)
    except sqlite3.DatabaseError as error:
        raise UserError(f"The archive {path} could not be used: {error}.") from None
