"""Bringing the warehouse level with the archive and the settings, in one publication."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines import catalog
from pipelines.errors import UserError
from pipelines.expectations.results import run_and_store
from pipelines.ingest.archive import Archive, Archived, open_archive
from pipelines.ingest.arrivals import Tally
from pipelines.ingest.load import DOCUMENTS_SUITE, load
from pipelines.ingest.notices import Fates, fates_of
from pipelines.ingest.rivals import contests
from pipelines.ingest.withdrawal import clear_months
from pipelines.locks import taking_turns
from pipelines.models.build import build
from pipelines.models.model import Batch
from pipelines.notices import Notices
from pipelines.settings import Settings
from pipelines.steps.checks import warnings_about
from pipelines.steps.pending import Pending, pending, write_markets
from pipelines.warehouse import store
from pipelines.warehouse.months import EVERY_MARKET, Changes, months_in
from pipelines.warehouse.schema import STUDY_TABLES
from pipelines.warehouse.sql import insert
from pipelines.workers import Workers
from pipelines.workspace import Workspace


@dataclass(frozen=True)
class Updated:
    changes: Changes = field(default_factory=dict)
    read_count: int = 0  # documents read from the archive
    fates: Fates = field(default_factory=Fates)  # of those, and of any that the run met again
    notices: Notices = field(default_factory=Notices)


def update(
    workspace: Workspace,
    archived: Archived,
    workers: Workers,
    *,
    is_rebuild: bool = False,
    again: Collection[str] = (),
) -> Updated:
    """With nothing new, the published file is left exactly as it is.

    `again` names derived tables to build for every month, whether or not their inputs changed.
    """
    with taking_turns(workspace.home, "warehouse"), open_archive(workspace.archive) as archive:
        work = (
            Pending(archive.receipts(), needs_rebuild=True)
            if is_rebuild
            else pending(workspace, archive, archived.receipt_ids)
        )
        if is_rebuild and not work.receipts:
            raise UserError(
                f"The archive in {workspace.home} is empty, so there is nothing to rebuild from."
            )
        if not (work.receipts or workspace.warehouse.exists()):
            return Updated()
        files = [
            r.receipt_id for r in archive.receipts(None, archived.receipt_ids) if not r.request
        ]
        done = (
            _write(workspace, archive, work, workers, again, files) if work or again else Updated()
        )
        with store.reading(workspace.warehouse) as db:
            met_ids = archived.receipt_ids | {r.receipt_id for r in work.receipts if not r.is_out}
            fates = fates_of(
                db, archive, met_ids, archived.found_ids, work.restored_ids - archived.receipt_ids
            )
            wins, losses = contests(db, catalog.DATASETS, files)
            fates = replace(
                fates, arrived=done.fates.arrived, replaced=wins if done.fates.arrived else ()
            )
            notices = done.notices + fates.notices
            notices += Notices(losses)
            notices += warnings_about(db, set().union(*done.changes.values()))
    if is_rebuild:
        # The archive keeps every bad file too. Those failed the run that brought them.
        notices = Notices(notices.warnings + notices.failures)
    return replace(done, fates=fates, notices=notices)


def _write(
    workspace: Workspace,
    archive: Archive,
    work: Pending,
    workers: Workers,
    again: Collection[str],
    file_ids: Collection[int],
) -> Updated:
    settings = workspace.settings
    studies, notices = _studies(workspace) if work.needs_rebuild else ({}, Notices())
    with store.draft(workspace.warehouse, is_empty=work.needs_rebuild) as db:
        withdrawn_ids = {receipt.document_id for receipt in work.withdrawn}
        cleared, refilling = clear_months(db, catalog.DATASETS, withdrawn_ids)
        wanted = [*refilling, *(receipt.receipt_id for receipt in work.receipts + work.withdrawn)]
        receipts = archive.receipts(0 if work.needs_rebuild else None, wanted)
        tally = Tally(db, file_ids)
        loaded = load(
            db, workspace.archive, receipts, settings.markets, catalog.DATASETS, workers, tally
        )
        arrived = tally.arrived()
        loaded |= {table: months | loaded.get(table, set()) for table, months in cleared.items()}
        changes = derive(db, settings, workers, loaded, work.outdated_markets, again)
        for table, rows in studies.items():
            insert(db, table, rows)
    return Updated(changes, len(receipts), Fates(arrived=arrived), notices)


def derive(
    db: DuckDBPyConnection,
    settings: Settings,
    workers: Workers,
    loaded: Changes,
    outdated_markets: Collection[str] = (),
    again: Collection[str] = (),
) -> Changes:
    """Build and test whatever follows from the loaded months."""
    dated = [dataset for dataset in catalog.DATASETS.values() if dataset.has_periods]
    held = set().union(*(months_in(db, dataset.name) for dataset in dated))
    held = {(code, month) for code, month in held if code in settings.markets}
    outdated = {(code, month) for code, month in held if code in outdated_markets}
    forced = {table: held if table in again else outdated for table in catalog.DERIVED_TABLES}
    batch = Batch(db, sorted(held), settings.markets, settings.assumptions, workers)
    changes = build(catalog.GRAPH, batch, _with_users_of_rates(batch, loaded), forced)
    run_and_store(db, DOCUMENTS_SUITE)
    write_markets(db, settings)
    return changes | {table: months for table, months in loaded.items() if months}


def _with_users_of_rates(held: Batch, loaded: Changes) -> Changes:
    """A rate belongs to no market, but it changes each that has other than euros in its month."""
    rate_months = {month for code, month in loaded.get("rate_versions", ()) if code == EVERY_MARKET}
    if not rate_months:
        return loaded
    users = {
        (code, month)
        for code, month in held.months
        if (held.markets[code].currency_in(month) or held.markets[code].currency) != "EUR"
    }
    for name, dataset in catalog.DATASETS.items():
        if dataset.has_prices_in_periods:
            users |= months_in(held.db, f"(FROM {name} WHERE currency <> 'EUR')")
    return loaded | {"rate_versions": {each for each in users if each[1] in rate_months}}


def _studies(workspace: Workspace) -> tuple[dict[str, pa.Table], Notices]:
    if not workspace.warehouse.exists():
        return {}, Notices()
    try:
        with store.reading(workspace.warehouse) as db:
            return {table: db.table(table).to_arrow_table() for table in STUDY_TABLES}, Notices()
    except store.DamagedWarehouseError:
        lost = "The old warehouse cannot be read, so any stored scenarios must be run again."
        return {}, Notices((lost,))
