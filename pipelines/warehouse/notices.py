"""Telling the user what became of each document that a run met."""

from collections.abc import Iterable

from duckdb import DuckDBPyConnection

from pipelines.archive import Archive
from pipelines.outcome import Outcome
from reports.plural import counted

_MOST_NAMED_REPLIES = 3


def report_documents(
    db: DuckDBPyConnection, archive: Archive, receipt_ids: Iterable[int], outcome: Outcome
) -> None:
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
    failed_replies = []
    for receipt_id, origin, status, note, lost_count, first_row, reason in documents:
        if request := requests.get(receipt_id):
            archive.ask_again(request)
            failed_replies.append(f"The reply to {origin} was not loaded: {note}.")
        elif status == "failed" or (
            status == "unrecognised" and receipt_id not in outcome.found_ids
        ):
            outcome.fail(f"{origin} was not loaded: {note}.")
        elif status != "loaded":
            outcome.skipped_count += status == "skipped"
            outcome.warn(f"{origin} was skipped: {note}.")
        else:
            outcome.loaded_count += 1
            if note:
                outcome.warn(f"{origin}: {note}.")
            if lost_count:
                outcome.warn(
                    f"{origin}: {counted(lost_count, 'row')} went to the quarantine table, the "
                    f"first being row {first_row}: {reason}."
                )
    for failure in failed_replies[:_MOST_NAMED_REPLIES]:
        outcome.fail(failure)
    if len(failed_replies) > _MOST_NAMED_REPLIES:
        outcome.fail(
            f"In all, {len(failed_replies):,} replies were not loaded: see the documents table."
        )
