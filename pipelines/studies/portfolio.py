"""A party's volumes matched to the market's periods, assessed and reported."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.portfolio import assess
from pipelines.errors import FileError, UserError
from pipelines.local_time import DAY, FIRST_YEAR, LAST_YEAR
from pipelines.publishing import editions, inputs
from pipelines.publishing.index import Edition
from pipelines.studies.portfolio_file import Hints, read_volumes
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from reports.portfolio import Portfolio, portfolio_report
from reports.spreadsheet import as_text

_VOLUMES = ["metered_mwh", "shortfall_mwh"]
_INCOMPLETE = -1


def run_portfolio(
    workspace: Workspace, path: Path, market_name: str | None, hints: Hints
) -> tuple[Portfolio, Edition]:
    settings = workspace.settings
    with store.reading(workspace.warehouse) as db:
        code = settings.code(market_name or _only_market(db))
        try:
            volumes = read_volumes(path, settings.markets[code], hints)
            matched, unmatched = _match(db, code, volumes.rows)
        except FileError as error:
            raise UserError(f"{path} cannot be assessed: {error}.") from None
        is_simulated = store.is_simulated(db) or volumes.is_simulated
    portfolio = Portfolio(
        file_name=path.name,
        market_name=settings.markets[code].name,
        reading=volumes.reading,
        money=inputs.money_of(matched["currency"].iloc[0]),
        period_count=len(matched),
        assessment=assess(matched),
        unmatched=unmatched,
        credits=inputs.credits_of(matched),
        is_simulated=is_simulated,
    )
    attachments = (
        {"unmatched.csv": unmatched.map(as_text).to_csv(index=False)} if len(unmatched) else {}
    )
    name = f"{code}-{re.sub('[^A-Za-z0-9]+', '-', path.stem).strip('-')[:60]}"
    return portfolio, editions.publish(
        workspace, "portfolio", name, portfolio_report(portfolio), attachments
    )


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


def _match(
    db: DuckDBPyConnection, code: str, rows: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The market's periods with the party's volumes, and each row left out with its reason."""
    key = ["start_utc"] if "start_utc" in rows else ["settlement_date", "settlement_period"]
    reason = rows["problem"].astype(object)
    reason = reason.mask(reason.isna() & rows[key].isna().any(axis=1), "its time is blank")
    is_in_range = rows[key[0]].dt.year.between(FIRST_YEAR, LAST_YEAR)
    reason = reason.mask(
        reason.isna() & ~is_in_range, f"its year is outside {FIRST_YEAR} to {LAST_YEAR}"
    )
    sound = rows[reason.isna()]
    reason[sound.index[sound.duplicated(key, keep=False)]] = (
        "the file gives this time more than once"
    )
    sound = rows[reason.isna()]
    if sound.empty:
        raise FileError(f"no row is usable (row {rows['row'].iloc[0]}: {reason.iloc[0]})")
    first, last = sound[key[0]].min().date(), sound[key[0]].max().date()
    periods = inputs.read_periods(db, code, first - DAY, last + DAY)
    periods = periods[periods["spread_per_mwh"].notna()]
    if periods.empty:
        raise inputs.no_data(db, code, f"{first} to {last}")
    period = _by_time(sound, periods) if key == ["start_utc"] else _by_number(sound, periods, key)
    reason[period.index[period.isna()]] = "no priced period is loaded for this time"
    reason[period.index[period == _INCOMPLETE]] = (
        "the file does not cover the whole of its settlement period"
    )
    volumes = sound[_VOLUMES].groupby(period[period >= 0].astype(int)).sum()
    matched = periods.join(volumes, how="inner")
    if matched.empty:
        raise FileError(
            f"none of its rows matches a priced {code} period (row {rows['row'].iloc[0]}:"
            f" {reason.iloc[0]})"
        )
    if matched["currency"].nunique() > 1:
        raise FileError(f"{code} changed currency within its dates; assess each part alone")
    return matched, rows[["row", "time"]].assign(reason=reason).dropna(subset="reason")


def _by_number(rows: pd.DataFrame, periods: pd.DataFrame, key: list[str]) -> pd.Series:
    """Each row's label in `periods`."""
    day_lengths = rows.groupby("settlement_date")["settlement_period"].max()
    periods_in_day = 1440 / periods["minutes"].mode().iloc[0]
    if len(day_lengths) > 1 and day_lengths.median() / periods_in_day in (0.25, 0.5, 2, 4):
        raise FileError(
            f"its days have {day_lengths.median():.0f} periods, and the market's have"
            f" {periods_in_day:.0f}"
        )
    labels = periods[key].astype({"settlement_period": float}).reset_index().drop_duplicates(key)
    return rows[key].merge(labels, how="left")["index"].set_axis(rows.index)


def _by_time(rows: pd.DataFrame, periods: pd.DataFrame) -> pd.Series:
    """Each row's label in `periods`. Shorter rows are summed if they fill their period."""
    minute = pd.Timedelta(minutes=1)
    steps = rows["start_utc"].sort_values().diff().dropna() / minute
    longest = periods["minutes"].max()
    step = steps.mode().iloc[0] if len(steps) else longest
    if step > longest:
        raise FileError(
            f"its rows are {step:.0f} minutes apart, and the market settles every {longest}; give a"
            " row for each period"
        )
    position = (
        np.searchsorted(periods["start_utc"].to_numpy(), rows["start_utc"].to_numpy(), side="right")
        - 1
    )
    found = periods.iloc[position.clip(0)].reset_index().set_axis(rows.index)
    into = (rows["start_utc"] - found["start_utc"]) / minute
    label = found["index"].where((into >= 0) & (into < found["minutes"]))
    is_whole = (into % step == 0).groupby(label).transform("all").fillna(False).astype(bool)
    is_whole &= label.groupby(label).transform("size") * step == found["minutes"]
    return label.mask(label.notna() & ~is_whole, _INCOMPLETE)
