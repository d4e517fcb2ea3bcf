"""A party's volumes assessed at the market's prices, and reported."""

import re
from pathlib import Path

from duckdb import DuckDBPyConnection

from analytics.portfolio import assess
from pipelines.errors import FileError, UserError
from pipelines.portfolio.file import read_volumes
from pipelines.portfolio.matching import match
from pipelines.publishing import editions, inputs
from pipelines.publishing.index import Edition
from pipelines.reading.options import Options
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from reports.portfolio.report import Portfolio, portfolio_report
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
        try:
            volumes = read_volumes(path, settings.markets[code], options, contracts_path)
            matched, unmatched = match(db, code, settings.markets[code], volumes)
        except FileError as error:
            raise UserError(f"{path} cannot be assessed: {error}.") from None
        credits = inputs.credits_of(db, matched)
        is_simulated = store.is_simulated(db) or volumes.is_simulated
    portfolio = Portfolio(
        file_name=path.name,
        market_name=settings.markets[code].name,
        reading=volumes.reading,
        money=inputs.money_of(matched["currency"].iloc[0]),
        period_count=len(matched),
        assessment=assess(matched),
        unmatched=unmatched,
        credits=credits,
        is_simulated=is_simulated,
    )
    attachments = (
        {"unmatched.csv": unmatched.map(as_text).to_csv(index=False)} if len(unmatched) else {}
    )
    name = f"{code}-{re.sub('[^A-Za-z0-9]+', '-', path.stem).strip('-')[:60]}"
    report = portfolio_report(portfolio)
    candidate = editions.Candidate("portfolio", name, report, attachments=attachments)
    return portfolio, editions.publish(workspace, candidate)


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
