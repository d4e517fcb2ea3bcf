"""Numbers and verdicts as a reader sees them. A missing value is a dash, never "nan"."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from analytics.support.windows import long_date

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


def rounded(value: Any) -> str:
    """As a person would say it: 0.25, 5.1, 72, 1,972 and 159,000."""
    if not is_known(value):
        return ABSENT
    size = abs(value)
    if size >= 10_000:
        return number(float(f"{value:.3g}"))
    if size >= 9.95 or size < 0.005:
        return number(value)
    return number(value, 1 if size >= 0.995 else 2)


def in_kilo_if_small(value: float, unit: str) -> str:
    """Of MW or MWh. A member of a balancing group may lean by a few kW."""
    return (
        f"{rounded(1000 * value)} k{unit[1:]}"
        if 0 < abs(value) < 0.1
        else f"{rounded(value)} {unit}"
    )


def whole_percent(share: Any) -> str:
    """Never rounded to all or none when it is neither."""
    if not is_known(share):
        return ABSENT
    if 0 < share <= 0.005 or 0.995 <= share < 1:
        return "under 1%" if share < 0.5 else "over 99%"
    return f"{share:,.0%}"


def by_how_much(value: float, before: float) -> str:
    """Such as "by 52%" or "23-fold", against a value above zero."""
    times = value / before
    if times >= 3:
        return f"{rounded(times)}-fold"
    return f"by {times - 1:.0%}" if times > 1.5 else f"by {whole_percent(abs(times - 1))}"


def verdict(word: Any) -> str:
    return _VERDICTS.get(word, ABSENT)


def interval(low: str, high: str) -> str:
    return ABSENT if ABSENT in (low, high) else f"{low} to {high}"


def day_and_month(day: date) -> str:
    return f"{day.day} {day:%B}"


def brief_day(day: date) -> str:
    return f"{day.day} {day:%b}"


def from_to(first: date, last: date) -> str:
    return long_date(first) if first == last else f"{long_date(first)} to {long_date(last)}"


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
        scaled, unit = self.scaled(value)
        return f"{number(scaled, 0 if unit == self.currency else 1)} {unit}"

    def scaled(self, value: float) -> tuple[float, str]:
        """A sum of money in the unit that suits it, such as 8.4 and "million GBP"."""
        for size, word in (1e9, "billion"), (1e6, "million"):
            if abs(value) >= size:
                return value / size, f"{word} {self.currency}"
        return value, self.currency

    def rounded_total(self, value: float) -> str:
        scaled, unit = self.scaled(value)
        return f"{rounded(scaled)} {unit}"

    def rounded_price(self, value: Any) -> str:
        return f"{rounded(value)} {self.unit}"

    def with_unit(self, value: Any) -> str:
        return f"{self(value)} {self.unit}"
