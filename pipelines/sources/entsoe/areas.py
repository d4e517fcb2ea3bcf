"""What the figures of an ENTSO-E area count for: a whole market, a part of one, or nothing."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from analytics.arrays import Flags
from pipelines.errors import UnusedError
from pipelines.local_time import DAY, midnight_utc
from pipelines.markets import Market, Markets, Quantity, area_code, market_named
from pipelines.reading.text import quoted

_TABLES: dict[Quantity, str] = {
    "imbalance_price": "imbalance_versions",
    "imbalance_volume": "imbalance_versions",
    "reference_price": "reference_versions",
    "energy_price": "energy_price_versions",
}
_WORDS: dict[Quantity, str] = {
    "imbalance_price": "imbalance prices",
    "imbalance_volume": "volumes",
    "reference_price": "day-ahead prices",
    "energy_price": "balancing energy prices",
}


class UnknownAreaError(UnusedError):
    """No market mentions the area."""


@dataclass(frozen=True)
class Area:
    """An area, as the giver of one quantity."""

    market: str
    quantity: Quantity
    code: str
    count: int = 1  # of the areas that publish the quantity side by side

    @property
    def is_partial_volume(self) -> bool:
        return self.quantity == "imbalance_volume" and self.count > 1

    @property
    def table(self) -> str:
        return "area_volume_versions" if self.is_partial_volume else _TABLES[self.quantity]

    @property
    def columns(self) -> dict[str, Any]:
        part = {"area": self.code, "area_count": self.count} if self.is_partial_volume else {}
        return {"market": self.market} | part

    @property
    def notes(self) -> list[str]:
        note = (
            f"its volumes are for {self.code}, one of the {self.count} areas of {self.market}, "
            f"and count only where all {self.count} are loaded"
        )
        return [note] if self.is_partial_volume else []


def find_area(markets: Markets, name: str, quantity: Quantity) -> Area:
    """From a code or a label. Raises UnusedError if no market takes this quantity from there."""
    code = area_code(markets, name)
    for key, market in markets.items():
        for listed in market.areas_of(quantity):
            if code in map(str.upper, listed.codes):
                return Area(key, quantity, code, len(listed.codes))
    related = [key for key, market in markets.items() if code in _mentioned_codes(market)]
    if not related and (named := market_named(markets, name)):
        # A volume area is set when the market's other areas, its aliases too, are only parts.
        if quantity != "imbalance_volume" or not markets[named].volume_area or code == named:
            return Area(named, quantity, code)
        related = [named]
    if not related:
        raise UnknownAreaError(
            f"its area {quoted(name)} is in no market; add one to imbalance.toml"
        )
    taken = ", and ".join(f"{key} takes {_taken(markets[key], quantity)}" for key in related)
    raise UnusedError(f"its {_WORDS[quantity]} are for {code} and are not used: {taken}")


def in_reversed_days(market: Market, start_utc: np.ndarray) -> Flags:
    """Which periods are on days when the market's surpluses and deficits were swapped."""
    found = np.zeros(len(start_utc), bool)
    for days in market.reversed_volumes:
        is_within = np.ones(len(start_utc), bool)
        if days.first_date > date.min:
            is_within &= start_utc >= np.datetime64(midnight_utc(days.first_date, market.time_zone))
        if days.last_date < date.max:
            end_utc = midnight_utc(days.last_date + DAY, market.time_zone)
            is_within &= start_utc < np.datetime64(end_utc)
        found |= is_within
    return found


def _mentioned_codes(market: Market) -> set[str]:
    listed = (code for each in market.areas for code in each.codes)
    return market.area_codes | {code.upper() for code in (*listed, *market.area_labels.values())}


def _taken(market: Market, quantity: Quantity) -> str:
    codes = [code for each in market.areas_of(quantity) if each.is_fetched for code in each.codes]
    return f"those of {', '.join(codes)}" if codes else "none"
