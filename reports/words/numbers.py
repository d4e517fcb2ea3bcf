"""Numbers and verdicts as a reader sees them. A missing value is a dash, never "nan"."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

ABSENT = "\u2013"
_VERDICTS = {
    "under_contract": "under-contracting",
    "over_contract": "over-contracting",
    "neutral": "no clear lean",
    "under_contracted": "under-contracted",
    "over_contracted": "over-contracted",
    "balanced": "no clear lean",
}


def is_known(value: Any) -> bool:
    return not pd.isna(value)


def number(value: Any, decimals: int = 0, *, signed: bool = False) -> str:
    if not is_known(value):
        return ABSENT
    rounded = round(float(value), decimals)
    return f"{rounded + 0.0:{'+' if signed and rounded else ''},.{decimals}f}"


def percent(share: Any) -> str:
    """Never rounded to all or none when it is neither."""
    if not is_known(share):
        return ABSENT
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}"


def verdict(word: Any) -> str:
    return _VERDICTS.get(word, ABSENT)


def interval(low: str, high: str) -> str:
    return ABSENT if ABSENT in (low, high) else f"{low} to {high}"


@dataclass(frozen=True)
class Money:
    """Prices in one currency, with cents only where they mean something."""

    currency: str
    decimals: int = 2

    @property
    def unit(self) -> str:
        return f"{self.currency}/MWh"

    def __call__(self, value: Any, *, signed: bool = False) -> str:
        return number(value, self.decimals, signed=signed)

    def total(self, value: Any) -> str:
        """A sum of money, to as many digits as a reader takes in."""
        if not is_known(value):
            return ABSENT
        for size, word in (1e9, "billion"), (1e6, "million"):
            if abs(value) >= size:
                return f"{number(value / size, 1)} {word} {self.currency}"
        return f"{number(value)} {self.currency}"

    def with_unit(self, value: Any) -> str:
        return f"{self(value)} {self.unit}"
