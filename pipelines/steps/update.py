"""Bringing the warehouse level with the archive and the settings, in one publication."""

from collections.abc import Collection
from dataclasses import dataclass, field

import pyarrow as pa
from duckdb import DuckDBPyConnection

from pipelines import catalog
from pipelines.errors import UserError
from pipelines.expectations.results import run_and_store
from pipelines.ingest.archive import Archived, open_archive
from pipelines.ingest.load import DOCUMENTS_SUITE, load
from pipelines.ingest.merge import EVERY_MARKET
from pipelines.ingest.notices import Fates, fates_of
from pipelines.locks import taking_turns
from pipelines.models.build import build
from pipelines.models.model import Batch
from pipelines.notices import Notices
from pipelines.settings import Settings
from pipelines.steps.checks import warnings_about
from pipelines.steps.pending import Pending, pending, write_markets
from pipelines.warehouse import store
from pipelines.warehouse.months import Changes, months_in
from pipelines.warehouse.sql import insert
from pipelines.workers import Workers
from pipelines.workspace import Workspace

# Users' studies are not in the archive, so a rebuild carries them over.
_STUDIES = ("scenario_results", "scenario_prices")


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
    changes: Changes = {}
    with taking_turns(workspace.home, "warehouse"), open_archive(workspace.archive) as archive:
        studies, notices = _studies(workspace) if is_rebuild else ({}, Notices())
        work = (
            Pending(archive.receipts())
            if is_rebuild
            else pending(workspace, archive, archived.receipt_ids)
        )
        if is_rebuild and not work.receipts:
            raise UserError(
                f"The archive in {workspace.home} is empty, so there is nothing to rebuild from."
            )
        if not (work.receipts or workspace.warehouse.exists()):
            return Updated()
        if work.receipts or work.outdated_markets or again:
            settings = workspace.settings
            with store.draft(workspace.warehouse, is_empty=is_rebuild) as db:
                loaded = load(
                    db,
                    workspace.archive,
                    work.receipts,
                    settings.markets,
                    catalog.DATASETS,
                    workers,
                )
                changes = derive(db, settings, workers, loaded, work.outdated_markets, again)
                for table, rows in studies.items():
                    insert(db, table, rows)
        with store.reading(workspace.warehouse) as db:
            met_ids = archived.receipt_ids | {receipt.receipt_id for receipt in work.receipts}
            fates = fates_of(db, archive, met_ids, archived.found_ids)
            notices += fates.notices + warnings_about(db, set().union(*changes.values()))
    if is_rebuild:
        # The archive keeps every bad file too. Those failed the run that brought them.
        notices = Notices(notices.warnings + notices.failures)
    return Updated(changes, len(work.receipts), fates, notices)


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
    changes = build(catalog.GRAPH, batch, _with_users_of_rates(db, loaded), forced)
    run_and_store(db, DOCUMENTS_SUITE)
    write_markets(db, settings)
    return changes | {table: months for table, months in loaded.items() if months}


def _with_users_of_rates(db: DuckDBPyConnection, loaded: Changes) -> Changes:
    """A rate belongs to no market, but it changes each that has other than euros in its month."""
    rate_months = {month for code, month in loaded.get("rate_versions", ()) if code == EVERY_MARKET}
    if not rate_months:
        return loaded
    priced = [name for name, dataset in catalog.DATASETS.items() if dataset.has_prices_in_periods]
    users = set().union(
        *(months_in(db, f"(FROM {name} WHERE currency <> 'EUR')") for name in priced)
    )
    return loaded | {
        "rate_versions": {(code, month) for code, month in users if month in rate_months}
    }


def _studies(workspace: Workspace) -> tuple[dict[str, pa.Table], Notices]:
    if not workspace.warehouse.exists():
        return {}, Notices()
    try:
        with store.reading(workspace.warehouse) as db:
            return {table: db.table(table).to_arrow_table() for table in _STUDIES}, Notices()
    except store.DamagedWarehouseError:
        lost = "The old warehouse cannot be read, so any stored scenarios must be run again."
        return {}, Notices((lost,))
