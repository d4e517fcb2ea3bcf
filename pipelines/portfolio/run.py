"""A party's volumes assessed at the market's prices, and reported."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.parties import rank
from analytics.portfolio import assess
from pipelines.errors import FileError, UserError
from pipelines.portfolio.matching import match
from pipelines.portfolio.parties import match_parties
from pipelines.portfolio.volumes import read_parties, read_volumes
from pipelines.publishing import editions
from pipelines.publishing.credits import credits_of
from pipelines.publishing.index import Edition
from pipelines.publishing.money import money_of
from pipelines.reading.options import Options
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from reports.model import Report
from reports.portfolio.data import Group, Portfolio
from reports.portfolio.parties import PARTIES_FILE, parties_report, parties_table
from reports.portfolio.report import portfolio_report
from reports.spreadsheet import as_text


def run_portfolio(
    workspace: Workspace,
    path: Path,
    market_name: str | None,
    options: Options,
    contracts_path: Path | None = None,
) -> tuple[Portfolio, Edition]:
    settings = workspace.settings
    with store.reading(workspace.warehouse) as db:
        code = settings.code(market_name or _only_market(db))
        with _naming(path):
            volumes = read_volumes(path, settings.markets[code], options, contracts_path)
            matched, unmatched = match(db, code, settings.markets[code], volumes)
        credits = credits_of(db, matched)
        is_simulated = store.is_simulated(db) or volumes.is_simulated
    portfolio = Portfolio(
        file_name=path.name,
        market_name=settings.markets[code].name,
        reading=volumes.reading,
        money=money_of(matched["currency"].iloc[0]),
        period_count=len(matched),
        assessment=assess(matched),
        unmatched=unmatched,
        credits=credits,
        is_simulated=is_simulated,
    )
    return portfolio, _publish(workspace, code, path, portfolio_report(portfolio), unmatched)


def run_parties(
    workspace: Workspace,
    path: Path,
    market_name: str | None,
    options: Options,
    contracts_path: Path | None = None,
) -> tuple[Group, Edition]:
    settings = workspace.settings
    with store.reading(workspace.warehouse) as db:
        code = settings.code(market_name or _only_market(db))
        with _naming(path):
            parties = read_parties(path, settings.markets[code], options, contracts_path)
            matched = match_parties(db, code, settings.markets[code], parties)
        volumes = parties.volumes(matched.shortfalls_mwh.columns[0])
        credits = credits_of(db, matched.periods)
        is_simulated = store.is_simulated(db) or volumes.is_simulated
    group = Group(
        file_name=path.name,
        market_name=settings.markets[code].name,
        reading=volumes.reading,
        money=money_of(matched.periods["currency"].iloc[0]),
        ranking=rank(matched.periods, matched.shortfalls_mwh),
        unmatched=matched.unmatched,
        left_out=matched.left_out,
        credits=credits,
        is_simulated=is_simulated,
    )
    report = parties_report(group)
    return group, _publish(workspace, code, path, report, group.unmatched, parties_table(group))


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise UserError(f"{path} cannot be assessed: {error}.") from None


def _publish(
    workspace: Workspace,
    code: str,
    path: Path,
    report: Report,
    unmatched: pd.DataFrame,
    parties: pd.DataFrame | None = None,
) -> Edition:
    tables = {"unmatched.csv": unmatched, PARTIES_FILE: parties}
    attachments = {
        name: rows.map(as_text).to_csv(index=False)
        for name, rows in tables.items()
        if rows is not None and len(rows)
    }
    name = f"{code}-{re.sub('[^A-Za-z0-9]+', '-', path.stem).strip('-')[:60]}"
    candidate = editions.Candidate("portfolio", name, report, attachments=attachments)
    return editions.publish(workspace, candidate)


def _only_market(db: DuckDBPyConnection) -> str:
    codes = [
        str(code)
        for (code,) in db.execute(
            "SELECT DISTINCT market FROM monthly_metrics ORDER BY ALL"
        ).fetchall()
    ]
    if len(codes) != 1:
        raise UserError(
            f"Name the portfolio's market with --market; loaded are: {', '.join(codes) or 'none'}."
        )
    return codes[0]
