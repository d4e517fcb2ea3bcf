"""The columns of figures in a Transparency Platform export."""

import re
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError, UnusedError
from pipelines.markets import Quantity
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted

_DAY_AHEAD = "dayaheadprice.*|price"
_IMBALANCE_PRICE = "(generation)?(positive|negative)?imbalanceprice.*"
_VOLUME = "totalimbalance.*"
TELLING_HEADINGS = f"dayaheadprice.*|{_IMBALANCE_PRICE}|{_VOLUME}|bzn.*"
_SITUATIONS = {"deficit": 1.0, "surplus": -1.0, "balanced": 0.0}
_NUMBER = re.compile(r"\W*\d[\d\s.,'\u2019]*[-)]?")


@dataclass(frozen=True)
class Figure:
    quantity: Quantity
    columns: tuple[int, ...]  # the table's, from the left
    values: dict[str, Floats]

    @property
    def is_given(self) -> Flags:
        return np.asarray(~np.isnan(list(self.values.values())).all(axis=0))


def read_figures(table: Table) -> list[Figure]:
    if any("#NAME?" in heading for heading in table.headings):
        raise FileError("Excel has turned its + and - price headings into #NAME?; export it again")
    figures = []
    if (column := table.find(_DAY_AHEAD)) is not None:
        values = {"price_per_mwh": table.numbers(column)}
        figures.append(Figure("reference_price", (column,), values))
    prices = {_side(table, column): column for column in table.matching(_IMBALANCE_PRICE)}
    if len(prices) < len(table.matching(_IMBALANCE_PRICE)):
        raise FileError("it has prices for more than one area; export one area at a time")
    if prices:
        values = {name: table.numbers(column) for name, column in prices.items()}
        figures.append(Figure("imbalance_price", tuple(prices.values()), values))
    if (column := table.find(_VOLUME)) is not None:
        values = {"system_imbalance_mwh": _volumes(table, column)}
        figures.append(Figure("imbalance_volume", (column,), values))
    if not figures:
        raise UnusedError("it is an ENTSO-E export of a kind that is not used")
    return figures


def unused_notes(table: Table, used_columns: set[int | None]) -> list[str]:
    """A note that names the other columns that hold numbers, if there are any."""
    names = [
        quoted(heading) if heading else f"column {column + 1}"
        for column, heading in enumerate(table.headings)
        if column not in used_columns and any(map(_NUMBER.fullmatch, table.texts(column)))
    ]
    return [f"its figures under {', '.join(names)} are not used"] if names else []


def _side(table: Table, column: int) -> str:
    """A positive imbalance is a long party's here, the reverse of MAVIR's Poz."""
    heading = re.sub(r"^['= ]*(generation[\s/_]*)?", "", table.headings[column].lower())
    if heading.startswith(("+", "positive")):
        return "long_price_per_mwh"
    if heading.startswith(("-", "\u2212", "\u2013", "negative")):
        return "short_price_per_mwh"
    raise FileError(f"the heading {quoted(table.headings[column])} has lost its + or - sign")


def _volumes(table: Table, column: int) -> Floats:
    if not re.search("mwh", table.names[column]):
        raise FileError(f"the heading {quoted(table.headings[column])} does not give MWh")
    situation = table.require("situation.*", "the Situation, which gives the volume its sign")
    size = table.numbers(column)
    sign = np.array([_SITUATIONS.get(word.lower(), np.nan) for word in table.texts(situation)])
    table.flag_cells(np.isnan(sign) & (size > 0), situation, "is not Surplus, Deficit or Balanced")
    table.flag_cells(size < 0, column, "is negative, though the Situation gives the sign")
    return np.where(size == 0, 0, sign * size) + 0.0
