"""Bringing the warehouse level with the archive and the settings, in one publication."""

from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

from duckdb import DuckDBPyConnection

from analytics.support.windows import add_months
from pipelines import catalog
from pipelines.errors import UserError
from pipelines.expectations.results import run_and_store
from pipelines.health import kept_rows
from pipelines.ingest.archive import Archive, Archived, open_archive
from pipelines.ingest.arrivals import Tally
from pipelines.ingest.fates import Fates, fates_of
from pipelines.ingest.keeping import keep_lost_rows, merge_kept_rows
from pipelines.ingest.load import DOCUMENTS_SUITE, load
from pipelines.ingest.rivals import contests
from pipelines.ingest.withdrawal import clear_months, months_of
from pipelines.models.build import build
from pipelines.models.model import Batch
from pipelines.publishing import alerts
from pipelines.settings import Settings
from pipelines.steps.checks import warnings_about
from pipelines.steps.pending import Pending, pending, write_markets
from pipelines.support.locks import taking_turns
from pipelines.support.notices import Notices
from pipelines.support.workers import Workers
from pipelines.warehouse import digests, store
from pipelines.warehouse.months import Changes, choose_months, months_in
from pipelines.warehouse.schema import STUDY_TABLES
from pipelines.warehouse.sql import insert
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
            kept = kept_rows(db)
    # This concerns documents that the run was not asked about, and may meet no one's eye.
    notices += Notices((*kept, *alerts.send_once(workspace, kept)))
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
    settings, datasets = workspace.settings, catalog.DATASETS
    with ExitStack() as stack:
        before, notices = _published(workspace, stack)
        db = stack.enter_context(store.draft(workspace.warehouse, is_empty=work.needs_rebuild))
        out_ids = {receipt.document_id for receipt in work.taken_out}
        cleared = months_of(db, datasets, out_ids)
        wanted = clear_months(db, datasets, out_ids)
        wanted += [receipt.receipt_id for receipt in work.receipts + work.taken_out]
        receipts = archive.receipts(0 if work.needs_rebuild else None, wanted)
        tally, sha256s = Tally(db, file_ids), {receipt.sha256 for receipt in receipts}
        load(db, archive, receipts, settings.markets, datasets, workers, tally)
        if before:
            keep_lost_rows(before, db, archive, datasets, sha256s)
        merge_kept_rows(db, archive, settings.markets, datasets, sha256s)
        filled = months_of(db, datasets, {receipt.document_id for receipt in receipts})
        loaded = _really_changed(db, cleared, filled)
        # A table is picked because someone doubts it, so its stored digests are doubted too.
        digests.renew(db, set(again) & set(catalog.DERIVED_TABLES), is_whole=True)
        changes = derive(db, settings, workers, loaded, work.outdated_markets, again)
        if before and work.needs_rebuild:
            for table in STUDY_TABLES:
                insert(db, table, before.table(table).to_arrow_table())
        arrived = tally.arrived()
    return Updated(changes, len(receipts), Fates(arrived=arrived), notices)


def _published(workspace: Workspace, stack: ExitStack) -> tuple[DuckDBPyConnection | None, Notices]:
    """The warehouse as it was. It holds what the archive cannot give again."""
    if not workspace.warehouse.exists():
        return None, Notices()
    try:
        return stack.enter_context(store.reading(workspace.warehouse)), Notices()
    except store.DamagedWarehouseError:
        lost = "The old warehouse cannot be read, so any stored scenarios must be run again."
        return None, Notices((lost,))


def _really_changed(db: DuckDBPyConnection, *touched: Changes) -> Changes:
    changes = digests.renew(db, ["quarantine"], is_whole=True)
    for table in {table for each in touched for table in each}:
        choose_months(db, set().union(*(each.get(table, ()) for each in touched)))
        changes |= digests.renew(db, [table])
    return changes


def derive(
    db: DuckDBPyConnection,
    settings: Settings,
    workers: Workers,
    loaded: Changes,
    outdated_markets: Collection[str] = (),
    again: Collection[str] = (),
) -> Changes:
    """Build and test whatever follows from the loaded months."""
    dated = (name for name, dataset in catalog.DATASETS.items() if dataset.has_periods)
    days = " UNION ALL ".join(f"SELECT market, settlement_date FROM {name}" for name in dated)
    held = months_in(db, f"({days})")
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
    rate_months = {month for _, month in loaded.get("rate_versions", ())}
    rate_months |= {add_months(month, 1) for month in rate_months}  # its last rate may serve that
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
