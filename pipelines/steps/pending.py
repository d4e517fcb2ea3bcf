"""What a load has to do: unread documents, and months computed with other settings or code."""

from collections.abc import Collection
from dataclasses import dataclass, field

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines import catalog
from pipelines.errors import UserError
from pipelines.ingest.archive import Archive, Receipt
from pipelines.settings import Settings
from pipelines.warehouse import digests, store
from pipelines.warehouse.sql import insert
from pipelines.workspace import Workspace

_LAST_DOCUMENT = "SELECT receipt_id, sha256 FROM documents ORDER BY receipt_id DESC LIMIT 1"
_UNLOADED = """
    SELECT receipt_id, document_id, status FROM documents WHERE status IN ('failed', 'withdrawn')
"""
# A parser never looks at these, so changing one needs no reading of the archive.
_NOT_FOR_READING = {"sources", "optional_sources", "stale_after_days", "silences"}
_NOT_FOR_READING |= {"has_exchange", "backup_sources", "series_breaks"}
_FOR_DERIVING = {"engine", "regimes", "currencies", "placeholder_zeros", "series_breaks"}
_READING, _DERIVING = "settings for reading", "settings for deriving"
_LOADED_MARKETS = "SELECT market, time_zone FROM markets SEMI JOIN monthly_metrics USING (market)"


@dataclass(frozen=True)
class Pending:
    receipts: list[Receipt]  # new to the warehouse, restored, or worth another try
    taken_out: list[Receipt] = field(default_factory=list)  # withdrawn or replaced since last time
    outdated_markets: frozenset[str] = frozenset()  # their settings or the code have changed
    needs_rebuild: bool = False  # the parsers, or the settings that they read, have changed
    restored_ids: frozenset[int] = frozenset()  # of `receipts`, those that had been taken out

    def __bool__(self) -> bool:
        return any((self.receipts, self.taken_out, self.outdated_markets, self.needs_rebuild))


def pending(workspace: Workspace, archive: Archive, met_ids: Collection[int]) -> Pending:
    """`met_ids` are the receipts that this run has imported or fetched, perhaps once more."""
    if not workspace.warehouse.exists():
        return Pending(archive.receipts())
    with store.reading(workspace.warehouse) as db:
        last = db.execute(_LAST_DOCUMENT).fetchall()
        unloaded = db.execute(_UNLOADED).fetchall()
        outdated = _outdated_markets(db, workspace.settings)
        read_with = digests.named(db, _READING)
    last_id = last[0][0] if last else 0
    if [(each.receipt_id, each.sha256) for each in archive.receipts(None, [last_id])] != last:
        raise UserError(
            f"The warehouse holds documents that {workspace.archive} does not: restore the "
            "archive, or run `imbalance rebuild` to keep only what it has."
        )
    are_out = {receipt.receipt_id: receipt for receipt in archive.taken_out()}
    were_out = {receipt_id for receipt_id, _, status in unloaded if status == "withdrawn"}
    # A document may have failed for want of memory, so one that is met again is tried again.
    retried = {document for receipt_id, document, _ in unloaded if receipt_id in met_ids}
    again = {receipt_id for receipt_id, document, _ in unloaded if document in retried}
    return Pending(
        archive.receipts(last_id, (again | were_out) - set(are_out)),
        [each for number, each in are_out.items() if number not in were_out],
        outdated,
        needs_rebuild=read_with != _for_reading(workspace.settings),
        restored_ids=frozenset(were_out - set(are_out)),
    )


def write_markets(db: DuckDBPyConnection, settings: Settings) -> None:
    """Record the settings and code that the tables are now level with."""
    db.execute("DELETE FROM markets; DELETE FROM regimes")
    deriving = _for_deriving(settings)
    digests.store_named(db, _READING, _for_reading(settings))
    digests.store_named(db, _DERIVING, deriving)
    markets = settings.markets.items()
    rows = (
        market.model_dump() | {"market": code, "fingerprint": deriving[code]}
        for code, market in markets
    )
    insert(db, "markets", pd.DataFrame(rows))
    dated = (
        (code, regime.name, regime.first_date)
        for code, market in markets
        for regime in market.regimes or market.all_regimes
    )
    insert(db, "regimes", pd.DataFrame(dated, columns=["market", "regime", "first_date"]))


def is_level(db: DuckDBPyConnection, settings: Settings) -> bool:
    """Whether the tables were made by this release, with these settings."""
    stored = digests.named(db, _READING), digests.named(db, _DERIVING)
    return stored == (_for_reading(settings), _for_deriving(settings))


def _outdated_markets(db: DuckDBPyConnection, settings: Settings) -> frozenset[str]:
    for code, time_zone in db.execute(_LOADED_MARKETS).fetchall():
        if code not in settings.markets or settings.markets[code].time_zone != time_zone:
            raise UserError(
                f"The market {code} has been removed or given another time zone: "
                "run `imbalance rebuild`."
            )
    stored = digests.named(db, _DERIVING)
    return frozenset(code for code, _ in _for_deriving(settings).items() - stored.items())


def _for_deriving(settings: Settings) -> dict[str, str]:
    """Of everything but data that each market's derived tables depend on."""
    common = settings.economics.model_dump_json(), catalog.DERIVING_VERSION
    return {
        code: digests.of_text(market.model_dump_json(include=_FOR_DERIVING), common)
        for code, market in settings.markets.items()
    }


def _for_reading(settings: Settings) -> dict[str, str]:
    """Of everything but the archive that the loaded tables depend on."""
    unread = _NOT_FOR_READING | _FOR_DERIVING
    return {
        code: digests.of_text(market.model_dump_json(exclude=unread), catalog.LOADING_VERSION)
        for code, market in settings.markets.items()
    }
