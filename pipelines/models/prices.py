"""From every published version to one set of prices for each period."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics import sides
from analytics.sums import SINGLE_PRICE_TOLERANCE_PER_MWH, with_penalties
from pipelines.expectations.suite import (
    Expectation,
    Suite,
    at_least,
    between,
    one_row_per,
    present,
)
from pipelines.markets import EXTREME_PRICE_PER_MWH
from pipelines.models import regimes
from pipelines.models.model import Batch, Model, Piece, query_path, sql_model
from pipelines.warehouse import schema
from pipelines.warehouse.sql import frame, read_query

# An engine writes this if the parts of its price give a direction, or the parties' imbalance.
FACTS = "internal_period_facts"


def _periods(batch: Batch) -> Iterator[Piece]:
    aligned = frame(batch.db, read_query(query_path("periods")))
    for code, periods in with_penalties(aligned).groupby("market"):
        market = batch.markets[code]
        clock: pd.Series = (
            periods["start_utc"].dt.tz_localize("UTC").dt.tz_convert(market.time_zone)
        )
        rules = regimes.in_force(market, periods["settlement_date"])
        periods = periods.assign(local_hour=clock.dt.hour, regime=rules["regime"])
        yield "periods", _with_direction(periods, is_p78=rules["scheme"] == "p78")


def _with_direction(periods: pd.DataFrame, is_p78: pd.Series) -> pd.DataFrame:
    """From the first of three bases that gives one."""
    implied = periods["implied_sign"].astype(float).fillna(sides.implied_by_p78(periods[is_p78]))
    bases = {
        "published": periods["stated_sign"].astype(float),
        "volume": np.sign(periods["system_imbalance_mwh"]),
        "prices": implied,
    }
    is_known = [signs.notna() for signs in bases.values()]
    sign = pd.Series(np.select(is_known, list(bases.values()), np.nan), periods.index)
    basis = pd.Series(np.select(is_known, list(bases), ""), periods.index)
    return periods.assign(
        system_direction=sides.direction_words(sign), direction_basis=basis.where(sign.notna())
    )


_PERIODS_SUITE = Suite(
    "periods",
    (
        one_row_per("market", "start_utc"),
        Expectation(
            "reference_prices",
            "Every period has an exchange price to measure its penalties against.",
            "with no exchange price, so no penalties; import or fetch one to fill them in",
            present("reference_source"),
            needs_action="if_lasting",
        ),
        Expectation(
            "reference_prices",
            "An exchange price in another currency has a rate to convert it.",
            "whose exchange price lacks a currency rate; import the ECB's file",
            present("reference_price_per_mwh"),
            where=("reference_source", "is not null", None),
        ),
        Expectation(
            "extreme_prices",
            f"Neither price is beyond {EXTREME_PRICE_PER_MWH:,} euros per MWh, or their rough"
            " equivalent. Such a price is legal, but worth a look.",
            "with an extreme but legal price",
            between("largest_price_per_mwh", None, EXTREME_PRICE_PER_MWH),
            is_in_euros=True,
            needs_action="never",
        ),
        Expectation(
            "price_order",
            "The long price is not above the short price, beyond rounding.",
            "with the long price above the short",
            between("spread_per_mwh", -SINGLE_PRICE_TOLERANCE_PER_MWH, None),
            needs_action="if_lasting",
        ),
        Expectation(
            "imbalance_sign",
            "Over a month, prices are higher when the system is short than when it is long.",
            "in months when prices were lower in a short system than a long one; the publisher's"
            " volume sign may be reversed",
            at_least("mean_premium_when_short_per_mwh", "mean_premium_when_long_per_mwh"),
        ),
    ),
    query=schema.SQL / "suites/periods.sql",
    row_noun="period",
)

MODELS = (
    sql_model(query_path("_exchange"), ("reference_versions", "_retractions")),
    sql_model(query_path("revisions"), ("imbalance_versions", "reference_versions")),
    sql_model(
        query_path("reference_prices"),
        ("_exchange",),
        Suite("reference_prices", (one_row_per("market", "start_utc"),)),
    ),
    Model(
        writes=("periods",),
        reads=("_published", "_rates", "reference_prices", FACTS),
        build=_periods,
        suites=(_PERIODS_SUITE,),
    ),
)
