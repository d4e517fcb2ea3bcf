"""The columns of figures in a Transparency Platform export."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError, UnusedError
from pipelines.markets import Quantity
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise, quoted
from pipelines.sources.entsoe.areas import Area
from pipelines.sources.entsoe.table_rows import VOLUME, volumes

_DAY_AHEAD = "dayaheadprice.*|price"
_IMBALANCE_PRICE = "(generation)?(positive|negative)?imbalanceprice.*"
_VOLUME = "totalimbalance.*"
_ENERGY_PRICE = "(load|generation|notspecified)?(up|down)price.*"
_MOST_ENERGY_PRICES = 24  # an area has six
TELLING_HEADINGS = f"dayaheadprice.*|{_IMBALANCE_PRICE}|{_VOLUME}|{_ENERGY_PRICE}|bzn.*"
# The codes of the API, so that an export and a reply for the same product are one series.
_PROVIDER_CODES = {"load": "A05", "generation": "A04"}
_PRODUCT_CODES = {"standard": "A01", "specific": "A02", "local": "A04"}


@dataclass(frozen=True)
class TableFigure:
    quantity: Quantity
    columns: tuple[int, ...]  # the table's, from the left
    values: dict[str, Floats]
    keys: dict[str, Any] = field(default_factory=dict)  # what else tells its rows from others

    def columns_for(self, area: Area) -> dict[str, Any]:
        columns: dict[str, Any] = self.values | self.keys
        if self.quantity == "energy_price" and area.count > 1:  # each operator has its own price
            columns["product"] = columns["product"] + f" {area.code}"
        return columns

    @property
    def is_given(self) -> Flags:
        return np.asarray(~np.isnan(list(self.values.values())).all(axis=0))


def read_figures(table: Table) -> list[TableFigure]:
    if any("#NAME?" in heading for heading in table.headings):
        raise FileError("Excel has turned its + and - price headings into #NAME?; export it again")
    figures = []
    if (column := table.find(_DAY_AHEAD)) is not None:
        values = {"price_per_mwh": table.numbers(column)}
        figures.append(TableFigure("reference_price", (column,), values))
    prices = {_side(table, column): column for column in table.matching(_IMBALANCE_PRICE)}
    if len(prices) < len(table.matching(_IMBALANCE_PRICE)):
        raise FileError("it has prices for more than one area; export one area at a time")
    if prices:
        values = {name: table.numbers(column) for name, column in prices.items()}
        figures.append(TableFigure("imbalance_price", tuple(prices.values()), values))
    if (column := table.find(_VOLUME)) is not None:
        values = {VOLUME: volumes(table, column)}
        figures.append(TableFigure("imbalance_volume", (column,), values))
    figures += energy_prices(table)
    if not figures:
        raise UnusedError("it is an ENTSO-E export of a kind that is not used")
    return figures


def _side(table: Table, column: int) -> str:
    """A positive imbalance is a long party's here, the reverse of MAVIR's Poz."""
    heading = re.sub(r"^['= ]*(generation[\s/_]*)?", "", table.headings[column].lower())
    if heading.startswith(("+", "positive")):
        return "long_price_per_mwh"
    if heading.startswith(("-", "\u2212", "\u2013", "negative")):
        return "short_price_per_mwh"
    raise FileError(f"the heading {quoted(table.headings[column])} has lost its + or - sign")


def energy_prices(table: Table) -> list[TableFigure]:
    columns = table.matching(_ENERGY_PRICE)
    if len(columns) > _MOST_ENERGY_PRICES:
        raise FileError(f"it has {len(columns):,} columns of prices; export one area at a time")
    return [_energy_prices(table, column) for column in columns]


def _energy_prices(table: Table, column: int) -> TableFigure:
    heading = re.fullmatch(_ENERGY_PRICE, table.names[column])
    assert heading
    reserves = table.texts(table.require("reservetype", "the reserve type"))
    kinds, pricing = (table.texts(table.find(name)) for name in ("typeofproduct", "pricetype"))
    is_priced_twice = {"average", "marginal"} <= set(map(normalise, set(pricing)))

    @cache
    def product(reserve: str, kind: str, price_type: str) -> str:
        codes = _PROVIDER_CODES.get(heading[1]), _PRODUCT_CODES.get(normalise(kind))
        name = " ".join(filter(None, [_reserve(reserve), *codes]))
        return f"{name} {price_type.lower()}" if is_priced_twice else name

    products = list(map(product, reserves, kinds, pricing))
    keys = {"direction": heading[2], "product": np.array(products, object)}
    return TableFigure("energy_price", (column,), {"price_per_mwh": table.numbers(column)}, keys)


def _reserve(text: str) -> str:
    """From a short name such as aFRR, or a long one that ends with it in brackets."""
    named = re.search(r"(?<![a-z])(fcr|[am]frr|rr)(?![a-z])", text.lower())
    return named[1] if named else normalise(text)
