"""What a load has to do: unread documents, and months computed with other settings or code."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines import catalog
from pipelines.errors import UserError
from pipelines.ingest.archive import Archive, Receipt
from pipelines.settings import Settings
from pipelines.warehouse import store
from pipelines.warehouse.sql import insert
from pipelines.workspace import Workspace

_LAST_DOCUMENT = "SELECT receipt_id, sha256 FROM documents ORDER BY receipt_id DESC LIMIT 1"
_TROUBLED_DOCUMENTS = """
    SELECT receipt_id FROM documents
    WHERE status <> 'loaded' OR document_id IN (SELECT document_id FROM quarantine)
"""
_MARKETS = """
    SELECT market, time_zone, fingerprint, market IN (SELECT market FROM monthly_metrics)
    FROM markets
"""


@dataclass(frozen=True)
class Pending:
    receipts: list[Receipt]
    outdated_markets: frozenset[str] = frozenset()  # their settings or the code have changed


def pending(workspace: Workspace, archive: Archive, met_ids: Collection[int]) -> Pending:
    """`met_ids` are the receipts that this run has imported or fetched, perhaps once more."""
    if not workspace.warehouse.exists():
        return Pending(archive.receipts())
    with store.reading(workspace.warehouse) as db:
        last = db.execute(_LAST_DOCUMENT).fetchall()
        troubled = {receipt_id for (receipt_id,) in db.execute(_TROUBLED_DOCUMENTS).fetchall()}
        outdated = _outdated_markets(db, workspace.settings)
    last_id = last[0][0] if last else 0
    if [(each.receipt_id, each.sha256) for each in archive.receipts(None, [last_id])] != last:
        raise UserError(
            f"The warehouse holds documents that {workspace.archive} does not: restore the "
            "archive, or run `imbalance rebuild` to keep only what it has."
        )
    # A troubled document met again is tried again: the settings or the release may have changed.
    return Pending(archive.receipts(last_id, troubled.intersection(met_ids)), outdated)


def write_markets(db: DuckDBPyConnection, settings: Settings) -> None:
    """Record the settings and code that the tables are now level with."""
    db.execute("DELETE FROM markets; DELETE FROM regimes")
    markets = settings.markets.items()
    rows = (
        market.model_dump() | {"market": code, "fingerprint": _fingerprint(settings, code)}
        for code, market in markets
    )
    insert(db, "markets", pd.DataFrame(rows))
    dated = (
        (code, regime.name, regime.first_date)
        for code, market in markets
        for regime in market.regimes or market.all_regimes
    )
    insert(db, "regimes", pd.DataFrame(dated, columns=["market", "regime", "first_date"]))


def _outdated_markets(db: DuckDBPyConnection, settings: Settings) -> frozenset[str]:
    outdated = set()
    for code, time_zone, fingerprint, has_data in db.execute(_MARKETS).fetchall():
        market = settings.markets.get(code)
        if has_data and (market is None or market.time_zone != time_zone):
            raise UserError(
                f"The market {code} has been removed or given another time zone: "
                "run `imbalance rebuild`."
            )
        if market and fingerprint != _fingerprint(settings, code):
            outdated.add(code)
    return frozenset(outdated)


def _fingerprint(settings: Settings, code: str) -> str:
    """Of everything but data that a market's derived tables depend on."""
    market = settings.markets[code].model_dump_json(include={"engine", "regimes"})
    text = market + settings.economics.model_dump_json() + catalog.DERIVING_VERSION
    return hashlib.sha256(text.encode()).hexdigest()[:16]
