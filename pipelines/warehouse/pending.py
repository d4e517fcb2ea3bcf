"""What is out of date: documents not yet loaded, and months whose data or settings have changed."""

import hashlib
from importlib.metadata import version

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.archive import Archive, Receipt
from pipelines.errors import UserError
from pipelines.outcome import Outcome
from pipelines.settings import Settings
from pipelines.warehouse import store
from pipelines.warehouse.sql import MarketMonth, insert, model
from pipelines.warehouse.versions import EVERY_MARKET
from pipelines.workspace import Workspace

_LAST_DOCUMENT = "SELECT receipt_id, sha256 FROM documents ORDER BY receipt_id DESC LIMIT 1"
_TROUBLED_DOCUMENTS = """
    SELECT receipt_id FROM documents
    WHERE status <> 'loaded' OR document_id IN (SELECT document_id FROM quarantine)
"""
_MARKETS_WITH_DATA = """
    SELECT market, time_zone, fingerprint FROM markets SEMI JOIN monthly_metrics USING (market)
"""


def work(
    workspace: Workspace, archive: Archive, outcome: Outcome
) -> tuple[list[Receipt], set[str]]:
    """The documents to load, and the markets whose settings have changed."""
    if not workspace.warehouse.exists():
        return archive.receipts(), set()
    with store.reading(workspace) as db:
        last = db.execute(_LAST_DOCUMENT).fetchall()
        troubled = {receipt_id for (receipt_id,) in db.execute(_TROUBLED_DOCUMENTS).fetchall()}
        resettled = _resettled(db, workspace.settings)
    last_id = last[0][0] if last else 0
    if [(each.receipt_id, each.sha256) for each in archive.receipts(None, [last_id])] != last:
        raise UserError(
            f"The warehouse holds documents that {workspace.archive} does not: restore the "
            "archive, or run `imbalance rebuild` to keep only what it has."
        )
    # A troubled document met again is tried again: the settings or the release may have changed.
    return archive.receipts(last_id, outcome.receipt_ids & troubled), resettled


def stale_months(
    db: DuckDBPyConnection, settings: Settings, changed: set[MarketMonth], resettled: set[str]
) -> set[MarketMonth]:
    stale = {(code, month) for code, month in changed if code != EVERY_MARKET}
    rate_months = {month for code, month in changed if code == EVERY_MARKET}
    if rate_months or resettled:
        stale |= {
            (code, month)
            for code, month, needs_rates in db.execute(model("_months_held")).fetchall()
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


def _resettled(db: DuckDBPyConnection, settings: Settings) -> set[str]:
    resettled = set()
    for code, time_zone, fingerprint in db.execute(_MARKETS_WITH_DATA).fetchall():
        if code not in settings.markets or settings.markets[code].time_zone != time_zone:
            raise UserError(
                f"The market {code} has been removed or given another time zone: "
                "run `imbalance rebuild`."
            )
        if fingerprint != _fingerprint(settings, code):
            resettled.add(code)
    return resettled


def _fingerprint(settings: Settings, code: str) -> str:
    """Of everything but data that a market's figures depend on. A release may correct a formula."""
    market = settings.markets[code].model_dump_json(include={"engine", "regimes"})
    text = market + settings.economics.model_dump_json() + version("imbalance-monitor")
    return hashlib.sha256(text.encode()).hexdigest()[:16]
