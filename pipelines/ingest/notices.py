"""Telling the user what became of each document that a run met."""

from collections.abc import Collection
from dataclasses import dataclass, field

from duckdb import DuckDBPyConnection

from pipelines.ingest.archive import Archive
from pipelines.notices import Notices
from reports.plural import counted

_MOST_NAMED_REPLIES = 3


@dataclass(frozen=True)
class Fates:
    loaded_count: int = 0
    skipped_count: int = 0
    notices: Notices = field(default_factory=Notices)

    @property
    def is_any_known(self) -> bool:
        return bool(self.loaded_count or self.skipped_count)


def fates_of(
    db: DuckDBPyConnection,
    archive: Archive,
    receipt_ids: Collection[int],
    found_ids: Collection[int],
) -> Fates:
    """A file of no known format is an error, unless it was only found in a folder or a zip."""
    documents = db.execute(
        """
        WITH lost AS (
            SELECT document_id, count(DISTINCT row_number) AS lost_count,
                min(row_number) AS first_row, arg_min(reason, (row_number, reason)) AS reason
            FROM quarantine GROUP BY ALL
        )
        SELECT receipt_id, origin, status, note, lost_count, first_row, reason
        FROM documents LEFT JOIN lost USING (document_id)
        WHERE receipt_id IN (SELECT unnest(?)) ORDER BY receipt_id
        """,
        [sorted(receipt_ids)],
    ).fetchall()
    unread = [row[0] for row in documents if row[2] in ("failed", "unrecognised")]
    requests = {r.receipt_id: r.request for r in archive.receipts(None, unread)}
    warnings, failures, failed_replies = [], [], []
    for receipt_id, origin, status, note, lost_count, first_row, reason in documents:
        if request := requests.get(receipt_id):
            archive.ask_again(request)
            failed_replies.append(f"The reply to {origin} was not loaded: {note}.")
        elif status == "failed" or (status == "unrecognised" and receipt_id not in found_ids):
            failures.append(f"{origin} was not loaded: {note}.")
        elif status == "withdrawn":
            warnings.append(f"{origin} was withdrawn, and stays so: {note}.")
        elif status != "loaded":
            warnings.append(f"{origin} was skipped: {note}.")
        else:
            if note:
                warnings.append(f"{origin}: {note}.")
            if lost_count:
                warnings.append(
                    f"{origin}: {counted(lost_count, 'row')} went to the quarantine table, the "
                    f"first being row {first_row}: {reason}."
                )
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
