"""Many parties' rows matched to the market's priced periods, side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.errors import FileError, UserError
from pipelines.markets import Market
from pipelines.portfolio.file import Readings
from pipelines.portfolio.matching import match_to, priced_periods
from pipelines.portfolio.volumes import NO_NAME, Parties
from pipelines.reading.text import quoted

_BLANK = "its party is blank"


@dataclass(frozen=True)
class Matched:
    periods: pd.DataFrame  # those in which any party has a volume
    shortfalls_mwh: pd.DataFrame  # a column for each party
    unmatched: pd.DataFrame  # party, row, time, reason
    left_out: list[str]  # the parties with no row matched


def match_parties(db: DuckDBPyConnection, code: str, market: Market, parties: Parties) -> Matched:
    # Most parties cover the same days.
    periods_between = lru_cache(1)(partial(priced_periods, db, code))
    shortfalls, unmatched, causes = {}, [], {}
    for name, meter in parties.meters.items():
        if name == NO_NAME:
            unmatched.append(_all_rows(name, meter, _BLANK))
            continue
        try:
            matched, rows = match_to(periods_between, code, market, parties.volumes(name))
        except UserError as error:
            causes[name] = str(error).removesuffix(".")
            unmatched.append(_all_rows(name, meter, causes[name]))
        else:
            shortfalls[name] = matched.set_index("start_utc")["shortfall_mwh"]
            unmatched.append(rows.assign(party=name))
    if not shortfalls:
        each = (f"for the party {quoted(name)}, {cause}" for name, cause in causes.items())
        raise FileError(next(each, "the column of parties is blank"))
    unmatched += _without_meters(parties)
    shortfalls_mwh = pd.concat(shortfalls, axis=1, sort=True)
    # A local date is within a day of the date in UTC, and the periods reach a day further.
    first, last = (start.date() for start in shortfalls_mwh.index[[0, -1]])
    periods = periods_between(first, last).set_index("start_utc").loc[shortfalls_mwh.index]
    if periods["currency"].nunique() > 1:
        raise FileError(f"{code} changed currency within its dates; assess each part alone")
    named = {*parties.meters, *(parties.contracts or ())} - {NO_NAME}
    return Matched(
        periods,
        shortfalls_mwh,
        pd.concat(unmatched, ignore_index=True)[["party", "row", "time", "reason"]],
        sorted(named - shortfalls.keys()),
    )


def _without_meters(parties: Parties) -> Iterator[pd.DataFrame]:
    for name, contracts in (parties.contracts or {}).items():
        if name == NO_NAME or name not in parties.meters:
            cause = _BLANK if name == NO_NAME else "its party has no meter readings"
            yield _all_rows(name, contracts, f"in the contracts' file, {cause}")


def _all_rows(name: str, readings: Readings, reason: str) -> pd.DataFrame:
    return readings.rows[["row", "time"]].assign(party=name, reason=reason)
