"""Bringing the warehouse level with the archive and the settings, in one publication."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from importlib.metadata import version

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.archive import Archive, Receipt, open_archive
from pipelines.errors import UserError
from pipelines.outcome import Outcome
from pipelines.settings import Settings
from pipelines.validation import oddities
from pipelines.warehouse import schema, store
from pipelines.warehouse.compute import compute
from pipelines.warehouse.datasets import DATASETS
from pipelines.warehouse.load import load
from pipelines.warehouse.notices import report_documents
from pipelines.warehouse.sql import MarketMonth, frame, insert
from pipelines.warehouse.versions import EVERY_MARKET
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
            (archive.receipts(), set()) if is_rebuild else _work(workspace, archive, outcome)
        )
        if receipts or resettled:
            with store.draft(workspace, is_empty=is_rebuild) as db:
                loaded = load(db, workspace, receipts, workers)
                result.quarantined = loaded.quarantined
                result.recomputed = _stale_months(db, workspace.settings, loaded.changed, resettled)
                result.findings = compute(
                    db, workspace.settings, result.recomputed, workers, outcome
                )
                write_markets(db, workspace.settings)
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


def _work(
    workspace: Workspace, archive: Archive, outcome: Outcome
) -> tuple[list[Receipt], set[str]]:
    """The documents to load, and the markets whose settings have changed."""
    if not workspace.warehouse.exists():
        return archive.receipts(), set()
    settings = workspace.settings
    with store.reading(workspace) as db:
        ((last_id,),) = db.execute("SELECT coalesce(max(receipt_id), 0) FROM documents").fetchall()
        last = db.execute("SELECT sha256 FROM documents WHERE receipt_id = ?", [last_id]).fetchall()
        # A document met again is tried again: the settings or the release may have changed.
        troubled = db.execute(
            "SELECT receipt_id FROM documents WHERE status <> 'loaded' OR document_id IN (SELECT"
            " document_id FROM quarantine)"
        ).fetchall()
        stored = db.execute(
            "SELECT market, time_zone, fingerprint FROM markets WHERE market IN (SELECT market FROM"
            " monthly_metrics)"
        ).fetchall()
    if [(receipt.sha256,) for receipt in archive.receipts(None, [last_id])] != last:
        raise UserError(
            f"The warehouse holds documents that {workspace.archive} does not: restore the "
            "archive, or run `imbalance rebuild` to keep only what it has."
        )
    resettled = set()
    for code, time_zone, fingerprint in stored:
        if code not in settings.markets or settings.markets[code].time_zone != time_zone:
            raise UserError(
                f"The market {code} has been removed or given another time zone: run `imbalance"
                " rebuild`."
            )
        if fingerprint != _fingerprint(settings, code):
            resettled.add(code)
    return archive.receipts(last_id, outcome.receipt_ids & {row[0] for row in troubled}), resettled


def _fingerprint(settings: Settings, code: str) -> str:
    """Of everything but data that a market's figures depend on. A release may correct a formula."""
    market = settings.markets[code].model_dump_json(include={"engine", "regimes"})
    text = market + settings.economics.model_dump_json() + version("imbalance-monitor")
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _stale_months(
    db: DuckDBPyConnection, settings: Settings, changed: set[MarketMonth], resettled: set[str]
) -> set[MarketMonth]:
    stale = {(code, month) for code, month in changed if code != EVERY_MARKET}
    rate_months = {month for code, month in changed if code == EVERY_MARKET}
    if rate_months or resettled:
        held: list[tuple[str, date, bool]] = db.execute(
            " UNION ".join(
                "SELECT market, date_trunc('month', settlement_date)::DATE,"
                f" {'currency' if 'currency' in schema.tables()[name].column_names else 'NULL'} <>"
                f" 'EUR' FROM {name}"
                for name, dataset in DATASETS.items()
                if dataset.has_periods and (resettled or name != "stack_actions")
            )
        ).fetchall()
        stale |= {
            (code, month)
            for code, month, needs_rates in held
            if code in resettled or (needs_rates and month in rate_months)
        }
    return {(code, month) for code, month in stale if code in settings.markets}


def write_markets(db: DuckDBPyConnection, settings: Settings) -> None:
    db.execute("DELETE FROM markets; DELETE FROM regimes")
    markets = settings.markets.items()
    rows = (
        m.model_dump() | {"market": code, "fingerprint": _fingerprint(settings, code)}
        for code, m in markets
    )
    insert(db, "markets", pd.DataFrame(rows))
    dated = (
        (code, regime.name, regime.first_date)
        for code, m in markets
        for regime in m.regimes or m.all_regimes
    )
    insert(db, "regimes", pd.DataFrame(dated, columns=["market", "regime", "first_date"]))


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
