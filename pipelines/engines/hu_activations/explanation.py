"""A Hungarian period's activations, and the steps from them to its price."""

from collections.abc import Iterator

from analytics.support.wording import listed
from pipelines.engines.engine import Grid, Lookup, Row, numbered, show

_PRODUCTS = {
    "afrr": "aFRR",
    "mfrr": "mFRR and RR",
    "netting": "IGCC netting",
    "schedule": "Schedule changes",
    "help": "International help",
}


def explain(lookup: Lookup) -> Iterator[str | Grid]:
    for summary in lookup("activation_summaries"):
        yield from ("", "Energy activated", _activated(summary, lookup("activations")), "")
        yield from numbered(_steps(summary, lookup("periods")[0]["reference_price_per_mwh"]))
        yield "The rule is inferred from MAVIR's workbooks, which hold no bids."
        yield "So marginal is the dearest product's mean price: a lower bound on the true margin."
        yield "Below, average and marginal are base prices, with no day-ahead bound and no band."
        yield "`imbalance scenario --price` keeps both, so its prices can differ from these."


def set_by(lookup: Lookup) -> str:
    (summary,) = lookup("activation_summaries")
    if summary["bounded_price_per_mwh"] != summary["base_price_per_mwh"]:
        return "the day-ahead bound"
    if not summary["energy_mwh"]:
        return "the avoided-activation price, as nothing was activated"
    direction = summary["direction"]
    (activated,) = (row for row in lookup("activations") if row["direction"] == direction)
    products = (
        f"{name} ({show(activated[f'{product}_energy_mwh'])} MWh)"
        for product, name in _PRODUCTS.items()
        if product in summary["products"] and activated[f"{product}_energy_mwh"]
    )
    return f"the cost of {direction}ward {listed(products)}"


def _activated(summary: Row, activations: list[Row]) -> Grid:
    rows = []
    for row in sorted(activations, key=lambda row: row["direction"], reverse=True):
        is_main = row["direction"] == summary["direction"]
        for product, name in _PRODUCTS.items():
            energy_mwh, cost = row[f"{product}_energy_mwh"], row[f"{product}_cost"]
            if energy_mwh:
                price = None if cost is None else cost / energy_mwh
                counted = "yes" if is_main and product in summary["products"] else "no"
                rows.append(
                    [row["direction"], name, show(energy_mwh, 5), show(cost), show(price), counted]
                )
    return Grid(["Direction", "Product", "MWh", "Cost", "Mean price", "Counted"], rows, (0, 1))


def _steps(summary: Row, reference_per_mwh: float | None) -> list[str]:
    is_short = summary["direction"] == "up"
    base = "nothing was activated, so the avoided-activation price applies"
    if summary["energy_mwh"]:
        base = f"a cost of {show(summary['cost'])} over {show(summary['energy_mwh'], 5)} MWh"
    bound = "no day-ahead price is loaded, so none is applied"
    if reference_per_mwh is not None:
        limit = f"at {'least' if is_short else 'most'} {show(reference_per_mwh)}"
        bound = f"{limit}, giving {show(summary['bounded_price_per_mwh'])}"
        if (summary["bounded_price_per_mwh"] - reference_per_mwh) * (1 if is_short else -1) < 0:
            bound = "none under these rules"
    band = "none; one price applies"
    if summary["band"]:
        band = f"{summary['band']:.0%} of its size is added for short parties, taken off for long"
    state = "short" if is_short else "not short"
    return [
        f"Direction: the system is {state}, so {summary['direction']}ward regulation counts",
        f"Base price: {base}: {show(summary['base_price_per_mwh'])}",
        f"Day-ahead bound: {bound}",
        f"Band: {band}",
    ]
