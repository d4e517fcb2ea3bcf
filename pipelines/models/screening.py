"""Which versions can be used: those not withdrawn, not placeholders, and in a usable currency."""

from collections.abc import Iterator

import pyarrow as pa

from pipelines.expectations.suite import Expectation, Suite, none_of
from pipelines.markets import CURRENCY_CODES, currency_scale
from pipelines.models.model import Batch, Model, Piece, query_path, sql_model
from pipelines.warehouse import schema
from pipelines.warehouse.sql import read_query

_TEXT, _DATE = pa.string(), pa.date32()


def _with_macros(table: str, macros: str, reads: tuple[str, ...]) -> Model:
    """A working table, and the macros through which other queries read it."""

    def build(batch: Batch) -> Iterator[Piece]:
        yield table, read_query(query_path(table))
        batch.db.execute(read_query(query_path(macros)))

    return Model((table,), reads, build)


def _currencies(batch: Batch) -> Iterator[Piece]:
    rows = [
        {"market": code, "month": month, "known": batch.markets[code].currency_in(month)}
        | {"assumed": batch.markets[code].currency}
        for code, month in batch.months
    ]
    types = pa.schema({"market": _TEXT, "month": _DATE, "known": _TEXT, "assumed": _TEXT})
    yield "_currencies", pa.Table.from_pylist(rows, types)


def _currency_scales(batch: Batch) -> Iterator[Piece]:
    scales = list(map(currency_scale, CURRENCY_CODES))
    yield "_currency_scales", pa.table({"currency": CURRENCY_CODES, "rough_units_per_eur": scales})


def _known_placeholders(batch: Batch) -> Iterator[Piece]:
    rows = [
        zeros.model_dump() | {"market": code, "price": price}
        for code in batch.codes
        for zeros in batch.markets[code].placeholder_zeros
        for price in zeros.prices
    ]
    types = dict.fromkeys(("market", "source", "price"), _TEXT)
    types |= dict.fromkeys(("first_date", "last_date"), _DATE)
    yield "_known_placeholders", pa.Table.from_pylist(rows, pa.schema(types))
    batch.db.execute(read_query(query_path("is_known_placeholder")))


_SET_ASIDE_SUITE = Suite(
    "set_aside",
    (
        Expectation(
            "placeholders",
            "No source publishes 0 in place of a price that it does not have.",
            "whose zeros were set aside as placeholders, not read as prices",
            none_of("reason", "placeholder"),
            needs_action="never",
        ),
        Expectation(
            "currencies",
            "An imbalance price in another currency than its market's has a rate to convert it.",
            "whose price is not in the market's currency, and was set aside for want of a rate;"
            " import the ECB's file",
            none_of("reason", "no_rate"),
        ),
        Expectation(
            "period_lengths",
            "The highest-ranked prices of an hour fill as much of it as those of any other length.",
            "set aside, since periods of another length fill more of the hour",
            none_of("reason", "other_length"),
            needs_action="never",
        ),
    ),
    query=schema.SQL / "suites/set_aside.sql",
    also_reads=("periods",),
    row_noun="period",
)

MODELS = (
    _with_macros("_rates", "_conversion", ("rate_versions",)),
    _with_macros("_retractions", "is_retracted", ("retractions",)),
    Model(("_currency_scales",), (), _currency_scales),
    Model(("_currencies",), (), _currencies),
    Model(("_known_placeholders",), (), _known_placeholders),
    sql_model(
        query_path("_standing"), ("imbalance_versions", "area_volume_versions", "_retractions")
    ),
    sql_model(query_path("_cheap_hours"), ("reference_prices", "_currency_scales")),
    sql_model(query_path("_suspects"), ("_standing", "_cheap_hours")),
    sql_model(query_path("_zero_spells"), ("_suspects",)),
    sql_model(query_path("_placeholders"), ("_standing", "_suspects", "_zero_spells")),
    sql_model(
        query_path("_usable"),
        ("_standing", "_placeholders", "_known_placeholders", "_currencies", "_rates"),
    ),
    sql_model(query_path("_published"), ("_usable",)),
    sql_model(query_path("set_aside"), ("_usable", "_published"), _SET_ASIDE_SUITE),
)
