"""The market and the currency of a file that names neither."""

from pipelines.errors import FileError, UnsaidError
from pipelines.markets import Market, Markets
from pipelines.reading.hints import Hints


def hinted_market(hints: Hints, markets: Markets, cause: str = "it names no market") -> str:
    if hints.market is None:
        raise UnsaidError(f"{cause}; pass --market", market="CODE")
    if hints.market not in markets:
        raise FileError(f"it was imported for {hints.market}, which is no longer a market")
    return hints.market


def currency_of(named: str | None, hints: Hints, market: Market, notes: list[str]) -> str:
    """What the file names, or else the user, or else the market's own if no other is likely."""
    if stated := named or hints.currency:
        return stated
    # Elsewhere, imbalances are settled in one currency and the exchange trades in another.
    if market.currency not in ("EUR", "GBP"):
        raise UnsaidError(
            f"it does not say whether its prices are in {market.currency} or EUR; pass --currency",
            currency="CURRENCY",
        )
    notes.append(
        f"it names no currency, so its prices were read as {market.currency} (if not, pass"
        " --currency)"
    )
    return market.currency
