"""Telling the user what became of each document that a run met."""

import re
import shlex
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from duckdb import DuckDBPyConnection

from analytics.support.wording import counted, some_of
from pipelines.ingest.archive import Archive
from pipelines.ingest.arrivals import Arrived
from pipelines.ingest.refusals import COMMAND
from pipelines.support.notices import Notices

_MOST_NAMED_REPLIES = 3
_MOST_NAMED_FILES = 2
_MOST_PATHS = 20


@dataclass(frozen=True)
class Fates:
    loaded_count: int = 0
    skipped_count: int = 0
    notices: Notices = field(default_factory=Notices)
    arrived: tuple[Arrived, ...] = ()  # from imported files that were not already loaded
    replaced: tuple[str, ...] = ()

    @property
    def is_any_known(self) -> bool:
        return bool(self.loaded_count or self.skipped_count)


def fates_of(
    db: DuckDBPyConnection,
    archive: Archive,
    receipt_ids: Collection[int],
    found_ids: Collection[int],
    restored_ids: Collection[int],
) -> Fates:
    """A file of no known format is an error, unless it was only found in a folder or a zip.

    Nor is it an error that a withdrawal has brought back a document which failed before.
    """
    documents = db.execute(
        """
        WITH lost AS (
            SELECT document_id, count(DISTINCT row_number) AS lost_count,
                min(row_number) AS first_row, arg_min(reason, (row_number, reason)) AS reason
            FROM quarantine GROUP BY ALL
        )
        SELECT receipt_id, origin, status, if(kept_row_count > 0, NULL, note), -- told by every run
            lost_count, first_row, reason
        FROM documents LEFT JOIN lost USING (document_id)
        WHERE receipt_id IN (SELECT unnest(?)) ORDER BY receipt_id
        """,
        [sorted(receipt_ids)],
    ).fetchall()
    unread = [row[0] for row in documents if row[2] in ("failed", "unrecognised")]
    requests = {r.receipt_id: r.request for r in archive.receipts(None, unread)}
    failed_replies = []
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    quarantined: dict[str, list[tuple[str, int, int]]] = defaultdict(list)
    for receipt_id, origin, status, note, lost_count, first_row, reason in documents:
        if request := requests.get(receipt_id):
            archive.ask_again(request)
            failed_replies.append(f"The reply to {origin} was not loaded: {note}.")
            continue
        if status == "unrecognised":
            status = "skipped" if receipt_id in found_ids else "failed"
        if status == "failed" and receipt_id in restored_ids:
            status = "skipped"
        if note:
            alike[status, note].append(origin)
        if lost_count and status == "loaded":
            quarantined[reason].append((origin, lost_count, first_row))
    told = [(status, _told(status, note, origins)) for (status, note), origins in alike.items()]
    failures = [text for status, text in told if status == "failed"]
    warnings = [text for status, text in told if status != "failed"]
    warnings += [_quarantined(reason, files) for reason, files in quarantined.items()]
    failures += failed_replies[:_MOST_NAMED_REPLIES]
    if len(failed_replies) > _MOST_NAMED_REPLIES:
        failures.append(
            f"In all, {len(failed_replies):,} replies were not loaded: see the documents table."
        )
    statuses = [row[2] for row in documents]
    notices = Notices(tuple(warnings), tuple(failures))
    return Fates(
        statuses.count("loaded"), statuses.count("skipped") + statuses.count("withdrawn"), notices
    )


def _told(status: str, note: str, origins: list[str]) -> str:
    """One sentence for all the documents of which the same is to be said."""
    verb = {
        "failed": "not loaded",
        "skipped": "skipped",
        "withdrawn": "withdrawn, and will stay so",
    }
    origins = list(dict.fromkeys(origins))
    said = f" {'was' if len(origins) == 1 else 'were'} {verb[status]}" if status in verb else ""
    return f"{_named(origins)}{said}: {with_paths(note, origins)}"


def with_paths(note: str, origins: list[str]) -> str:
    """A note as the end of a sentence. Any command that it suggests names these documents."""
    if COMMAND not in note:
        return f"{note}."
    # A file in a zip is imported by importing the zip.
    paths = dict.fromkeys(re.sub(r"(?i)(?<=\.zip)/.*", "", origin) for origin in origins)
    return note.replace(COMMAND, COMMAND.replace("FILE", shlex.join(list(paths)[:_MOST_PATHS])))


def _quarantined(reason: str, files: list[tuple[str, int, int]]) -> str:
    origins, counts, first_rows = zip(*files, strict=True)
    place = f"row {first_rows[0]}" + (" of the first" if len(files) > 1 else "")
    return (
        f"{_named(origins)}: {counted(sum(counts), 'row')} went to the quarantine table, the "
        f"first being {place}: {reason}."
    )


def _named(origins: Sequence[str]) -> str:
    return some_of(origins, _MOST_NAMED_FILES)
