"""How a currency's prices are shown."""

from pipelines.markets import currency_scale
from reports.words.numbers import Money


def money_of(currency: str) -> Money:
    return Money(currency, 0 if currency_scale(currency) >= 100 else 2)
