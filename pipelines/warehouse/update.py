"""Bringing the warehouse level with the archive and the settings, in one publication."""

from collections import Counter
from dataclasses import dataclass, field

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.archive import open_archive
from pipelines.errors import UserError
from pipelines.outcome import Outcome
from pipelines.validation import oddities
from pipelines.warehouse import pending, schema, store
from pipelines.warehouse.compute import compute
from pipelines.warehouse.load import load
from pipelines.warehouse.notices import report_documents
from pipelines.warehouse.sql import MarketMonth, frame, insert
from pipelines.warehouse.workers import Workers
from pipelines.workspace import Workspace

# Users' studies are not in the archive, so a rebuild carries them over.
_STUDIES = ("scenario_results", "scenario_prices")


@dataclass
class Update:
    """What one update did, for Dagster's metadata and checks."""

    recomputed: set[MarketMonth] = field(default_factory=set)
    row_counts: dict[str, int] = field(default_factory=dict)
    quarantined: Counter[tuple[str, str]] = field(default_factory=Counter)
    findings: list[oddities.Finding] = field(default_factory=list)


def update(
    workspace: Workspace, outcome: Outcome, workers: Workers, *, is_rebuild: bool = False
) -> Update:
    """With nothing new, the published file is left exactly as it is."""
    result = Update()
    with (
        store.taking_turns(workspace, on_wait=outcome.show),
        open_archive(workspace.archive) as archive,
    ):
        studies = _studies(workspace, outcome) if is_rebuild else {}
        receipts, resettled = (
            (archive.receipts(), set()) if is_rebuild else pending.work(workspace, archive, outcome)
        )
        if receipts or resettled:
            with store.draft(workspace, is_empty=is_rebuild) as db:
                loaded = load(db, workspace, receipts, workers)
                result.quarantined = loaded.quarantined
                result.recomputed = pending.stale_months(
                    db, workspace.settings, loaded.changed, resettled
                )
                result.findings = compute(
                    db, workspace.settings, result.recomputed, workers, outcome
                )
                pending.write_markets(db, workspace.settings)
                for table, rows in studies.items():
                    insert(db, table, rows)
        elif is_rebuild:
            raise UserError(
                f"The archive in {workspace.home} is empty, so there is nothing to rebuild from."
            )
        if workspace.warehouse.exists():
            with store.reading(workspace) as db:
                report_documents(
                    db, archive, outcome.receipt_ids | {r.receipt_id for r in receipts}, outcome
                )
                result.row_counts = {name: len(db.table(name)) for name in schema.tables()}
                result.findings += oddities.coverage_findings(_loaded_days(db, result.recomputed))
    for _, warning in oddities.describe(result.findings):
        outcome.warn(warning)
    return result


def _loaded_days(db: DuckDBPyConnection, months: set[MarketMonth]) -> pd.DataFrame:
    """The coverage of these months, between the first and the last day with any data."""
    return frame(
        db,
        """
        WITH touched AS (
            SELECT *,
                if(priced_minutes + imbalance_minutes > 0, settlement_date, NULL) AS loaded_day
            FROM coverage
            WHERE market || strftime(settlement_date, ' %Y-%m') IN (SELECT unnest(?::VARCHAR[]))
        )
        FROM touched
        QUALIFY settlement_date BETWEEN min(loaded_day) OVER (PARTITION BY market)
            AND max(loaded_day) OVER (PARTITION BY market)
        """,
        [f"{code} {month:%Y-%m}" for code, month in months],
    )


def _studies(workspace: Workspace, outcome: Outcome) -> dict[str, pd.DataFrame]:
    if not workspace.warehouse.exists():
        return {}
    try:
        with store.reading(workspace) as db:
            return {table: db.table(table).to_arrow_table() for table in _STUDIES}
    except store.DamagedWarehouseError:
        outcome.warn("The old warehouse cannot be read, so any stored scenarios must be run again.")
        return {}
