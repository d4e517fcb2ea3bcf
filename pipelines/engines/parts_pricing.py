"""A market's published parts through its rule, to the tables and to scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.arrays import Floats
from analytics.pricing import reconcile, schemes
from pipelines.engines.parts import Parts, PartsEngine, Priced
from pipelines.engines.scenario_prices import as_prices, settled
from pipelines.engines.scenarios import Scenario
from pipelines.errors import UserError
from pipelines.expectations.suite import Expectation, Suite, between, one_row_per
from pipelines.ingest.datasets import PERIOD_KEY, Dataset
from pipelines.markets import Market
from pipelines.models import regimes
from pipelines.models.model import Batch, Model, Piece
from pipelines.models.prices import FACTS
from pipelines.warehouse.sql import frame

_KEYS = "market, start_utc, settlement_date, settlement_period, minutes, currency"
_DIRECTION = Expectation(
    "ranges",
    "The direction is 1, 0 or -1.",
    "the direction is not 1, 0 or -1",
    between("direction", -1, 1),
)


def dataset(engine: PartsEngine) -> Dataset:
    return Dataset(
        engine.versions,
        PERIOD_KEY,
        expectations=(_DIRECTION,) if "direction" in engine.parts else (),
        figure_words={group[0]: "parts of the price" for group in _groups(engine)},
    )


def models(engine: PartsEngine) -> Iterator[Model]:
    table = f"{engine.table}_parts"
    yield Model(
        writes=("recomputed_prices", "reconciliation", table),
        reads=(engine.versions, "periods"),
        build=partial(_recompute, engine),
        suites=(Suite(table, (one_row_per("market", "start_utc"),)),),
    )
    if engine.directions:
        reads = (engine.versions, "_published", "reference_prices")
        yield Model((FACTS,), reads, partial(_directions, engine))


def priced_parts(
    engine: PartsEngine, db: DuckDBPyConnection, code: str, market: Market
) -> tuple[pd.DataFrame, Priced]:
    """The chosen months' periods whose rule is known, with their parts and their prices."""
    query = f"FROM in_months('periods') JOIN ({_best(engine)}) USING ({_KEYS}) ORDER BY start_utc"
    periods = regimes.recomputable(frame(db, query, code), market, engine.parameters)
    priced = engine.price(arrays(periods))
    short, _ = priced.sides or (priced.main, priced.main)
    columns = {
        "direction": priced.direction,
        "price_per_mwh": priced.main,
        "set_by": pd.Series(priced.set_by, dtype="str").mask(np.isnan(short)),
    }
    columns |= {f"{name}_price_per_mwh": prices for name, prices in priced.methods.items()}
    return periods.assign(**columns, **priced.columns), priced


def arrays(rows: pd.DataFrame) -> Parts:
    return {str(name): column.to_numpy() for name, column in rows.items()}


def _groups(engine: PartsEngine) -> list[Sequence[str]]:
    apart = {name for group in engine.published_apart for name in group}
    others = [name for name in engine.parts if name not in apart]
    return [group for group in (others, *engine.published_apart) if group]


def _best(engine: PartsEngine) -> str:
    """A query for one market. A group is taken whole, since a correction may leave a part blank."""
    groups = (
        f"""unnest(
            arg_max(struct_pack({", ".join(group)}), (precedence, last_published_utc, document_id))
            FILTER ({" OR ".join(f"{name} IS NOT NULL" for name in group)})
        )"""
        for group in _groups(engine)
    )
    return f"""
        SELECT {_KEYS}, {", ".join(groups)}
        FROM in_months('{engine.versions}') WHERE market = $1 GROUP BY {_KEYS}
    """


def _own_codes(engine: PartsEngine, batch: Batch) -> list[str]:
    return [code for code in batch.codes if batch.markets[code].engine == engine.name]


def _directions(engine: PartsEngine, batch: Batch) -> Iterator[Piece]:
    assert engine.directions
    query = f"""
        SELECT parts.*, short_price_per_mwh, exchange.price_per_mwh AS reference_price_per_mwh
        FROM ({_best(engine)}) AS parts
        LEFT JOIN _published USING ({_KEYS})
        LEFT JOIN in_months('reference_prices') AS exchange
            ON (exchange.market, exchange.currency) = (parts.market, parts.currency)
            AND date_trunc('hour', exchange.start_utc) = date_trunc('hour', parts.start_utc)
            AND (exchange.minutes = 60 OR exchange.start_utc = parts.start_utc)
            AND exchange.minutes >= parts.minutes
    """
    for code in _own_codes(engine, batch):
        parts = frame(batch.db, query, code)
        stated, implied = engine.directions(arrays(parts))
        yield FACTS, parts.assign(stated_sign=stated, implied_sign=implied)


def _around(main: Floats, priced: Priced) -> tuple[Floats, Floats]:
    return (main, main) if priced.band is None else schemes.band(main, priced.band)


def _sides(priced: Priced) -> tuple[Floats, Floats]:
    return priced.sides or _around(priced.main, priced)


def _recompute(engine: PartsEngine, batch: Batch) -> Iterator[Piece]:
    for code in _own_codes(engine, batch):
        periods, priced = priced_parts(engine, batch.db, code, batch.markets[code])
        yield f"{engine.table}_parts", periods
        methods = {"in_force": (*_sides(priced), priced.main)}
        methods |= {name: (*_around(main, priced), main) for name, main in priced.methods.items()}
        for name, (short, long, main) in methods.items():
            prices = {"short_price_per_mwh": short, "long_price_per_mwh": long}
            yield (
                "recomputed_prices",
                periods.assign(method=name, main_price_per_mwh=main, **prices),
            )
        yield "reconciliation", _reconciliation(periods, priced)


def _reconciliation(periods: pd.DataFrame, priced: Priced) -> pd.DataFrame:
    """A match is shown on the system's side, and a miss on the side that is further out."""
    our_short, our_long = _sides(priced)
    short, long = (periods[f"{side}_price_per_mwh"].to_numpy(float) for side in ("short", "long"))
    both_agree = reconcile.is_within(our_short, short, reconcile.CENT_PER_MWH)
    both_agree &= reconcile.is_within(our_long, long, reconcile.CENT_PER_MWH)
    is_long_worse = _miss_per_mwh(our_long, long) > _miss_per_mwh(our_short, short)
    shows_long = np.where(both_agree, priced.direction < 0, is_long_worse)
    published = np.where(shows_long, long, short)
    recomputed = np.where(shows_long, our_long, our_short)
    reason = reconcile.to_the_cent(recomputed, published, priced.causes)
    return periods.assign(
        published_price_per_mwh=published,
        recomputed_price_per_mwh=recomputed,
        is_match=reconcile.is_match(reason),
        reason=reason,
    )


def _miss_per_mwh(ours: Floats, published: Floats) -> Floats:
    """A price that is not published cannot be missed. One that we lack is the worst of misses."""
    return np.select(
        [np.isnan(published), np.isnan(ours)], [-np.inf, np.inf], np.abs(ours - published)
    )


def reprice(
    engine: PartsEngine,
    db: DuckDBPyConnection,
    code: str,
    market: Market,
    scenarios: Sequence[Scenario],
) -> Iterator[tuple[Scenario, pd.DataFrame]]:
    periods, priced = priced_parts(engine, db, code, market)
    if priced.band is not None:
        periods = periods.assign(scheme="band", band=priced.band)
    exchange = periods["reference_price_per_mwh"] if priced.exchange is None else priced.exchange
    for scenario in scenarios:
        if scenario.price and priced.sides and not scenario.scheme:
            raise UserError(
                f"{market.name}'s two prices do not follow from one: name a scheme too."
            )
        if scenario.price or scenario.scheme:
            main = priced.methods[scenario.price] if scenario.price else priced.main
            each_way = priced.regulation_by_method.get(scenario.price or "", priced.regulation)
            balancing = schemes.Balancing(main, priced.direction, np.asarray(exchange, float))
            if each_way:
                upward, downward = each_way
                balancing = replace(
                    balancing, upward_price_per_mwh=upward, downward_price_per_mwh=downward
                )
            prices = settled(periods, balancing, scenario, _note(engine, scenario))
        else:
            prices = as_prices(periods, *_sides(priced))
        yield scenario, prices[~np.isnan(priced.main)]


def _note(engine: PartsEngine, scenario: Scenario) -> str:
    if scenario.prices_each_side_alone:
        return engine.each_side
    return engine.methods[scenario.price].scenario_note if scenario.price else ""
