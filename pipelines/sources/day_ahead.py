"""What the tables of day-ahead prices have in common, whoever publishes them."""

import numpy as np

from analytics.arrays import Floats
from pipelines.errors import FileError
from pipelines.markets import Markets, area_code, market_named
from pipelines.reading.lengths import PERIOD_MINUTES, minutes_from_times
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise
from pipelines.reading.units import prices_per_mwh
from pipelines.sources.parsed import Rows

# One bidding zone until September 2018.
_JOINT_ZONES = {"deatlu": ["DE", "AT"], "10y1001a1001a63l": ["DE", "AT"]}


def markets_of_zone(markets: Markets, zone: str) -> list[str]:
    """The markets whose exchange price is that of a bidding zone, given by its label or code."""
    if joint := _JOINT_ZONES.get(normalise(zone)):
        return [code for code in joint if code in markets]
    wanted = area_code(markets, zone)
    users = [
        code
        for code, market in markets.items()
        if any(wanted in each.codes for each in market.areas_of("reference_price"))
    ]
    return users or list(filter(None, [market_named(markets, zone)]))


def lengths_of(start_utc: np.ndarray, figures: Floats) -> Floats:
    """An hourly price in a table of quarter-hours may stand in only the first row of its hour."""
    of_rows = minutes_from_times(start_utc)
    own = minutes_from_times(np.where(np.isnan(figures), np.datetime64("NaT"), start_utc))
    return np.where(own == 60, own, of_rows)


def require_periods(minutes: Floats) -> None:
    known = minutes[~np.isnan(minutes)]
    if len(known) and not np.isin(known, PERIOD_MINUTES).any():
        raise FileError(
            f"its rows are {np.median(known):,.0f} minutes long, and only periods of 5, 15, 30 or"
            " 60 minutes can be loaded"
        )


def price_rows(
    table: Table,
    column: int,
    codes: list[str],
    start_utc: np.ndarray,
    *,
    currency: str = "EUR",
    run: str = "settled",
) -> list[Rows]:
    """One column of prices. A bad cell costs that column its row, and no other."""
    own = table.apart()
    prices = prices_per_mwh(own, column)
    minutes = lengths_of(start_utc, prices)
    require_periods(minutes)
    own.flag(np.isnan(minutes), "one row alone does not show how long its period is")
    is_given = ~np.isnan(prices) | (own.problems != table.problems)
    columns = own.located | {"start_utc": start_utc, "minutes": minutes, "price_per_mwh": prices}
    given = {name: values[is_given] for name, values in columns.items()}
    given |= {"currency": currency, "provider": "exchange"}
    return [Rows("reference_versions", run, given | {"market": code}) for code in codes]
