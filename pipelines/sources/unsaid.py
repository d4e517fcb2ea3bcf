"""The market and the currency of a file that names neither."""

from pipelines.errors import FileError, UnsaidError
from pipelines.markets import Market, Markets
from pipelines.reading.options import Options


def given_market(options: Options, markets: Markets, cause: str = "it names no market") -> str:
    if options.market is None:
        raise UnsaidError(f"{cause}; pass --market", market="CODE")
    if options.market not in markets:
        raise FileError(f"it was imported for {options.market}, which is no longer a market")
    return options.market


def currency_of(named: str | None, options: Options, market: Market, notes: list[str]) -> str:
    """What the file names, or else the user, or else the market's own if no other is likely."""
    if stated := named or options.currency:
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
