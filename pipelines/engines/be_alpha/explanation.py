"""A Belgian period's parts, and the steps from them to its price."""

from collections.abc import Iterator

from pipelines.engines.engine import Grid, Lookup, Row, numbered, show

# Alpha's formula needs the period before, which may be in another month, so it is not stored.
WITH_PREVIOUS = """(
    SELECT own.*, previous.imbalance_mw AS previous_mw
    FROM be_parts AS own LEFT JOIN be_parts AS previous
        ON previous.market = own.market AND previous.start_utc = own.start_utc - INTERVAL 15 MINUTE
)"""


def explain(lookup: Lookup) -> Iterator[str | Grid]:
    for parts in lookup(WITH_PREVIOUS):
        is_short = parts["imbalance_mw"] > 0
        side, other = ("incremental", "decremental")[:: 1 if is_short else -1]
        yield ""
        yield from numbered(
            [
                f"Direction: the system is {'short' if is_short else 'long'} by"
                f" {show(abs(parts['imbalance_mw']), 1)} MW",
                f"Marginal price: the {side} one, {show(parts['marginal_price_per_mwh'])} (the"
                f" {other} one is {show(parts[f'{other}_price_per_mwh'])})",
                f"Alpha: {show(parts['alpha_per_mwh'])} as published, which is"
                f" {'added' if is_short else 'taken off'}{_by_formula(parts)}",
            ]
        )
        yield "Below, marginal is the price without alpha."


def _by_formula(parts: Row) -> str:
    import numpy as np

    from analytics.pricing import be

    names = ("imbalance_mw", "previous_mw", "marginal_price_per_mwh")
    alpha = float(be.alpha(*(np.array(parts[name], float) for name in names)))
    if np.isnan(alpha):
        return ". It cannot be checked, since the period before is not loaded"
    if abs(parts["imbalance_mw"]) <= be.ALPHA_FROM_MW:
        return f". By the formula of 2023 there is none up to {be.ALPHA_FROM_MW} MW"
    before = show(abs(parts["previous_mw"]), 1)
    return f". After {before} MW in the period before, the formula of 2023 gives {show(alpha)}"
