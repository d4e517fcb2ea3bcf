"""France's rule: two prices around the average of the operator's actions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pipelines.engines.engine import Lookup, Row, show
from pipelines.engines.parts import Method, Parts, PartsEngine, Priced, Reason

if TYPE_CHECKING:
    from reports.words.numbers import Money


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.arrays import or_else
    from analytics.pricing import fr

    # RTE counts an imbalance of zero as short.
    by_volume = np.sign(parts["system_imbalance_mwh"])
    trend = or_else(parts["direction"].astype(float), np.where(by_volume == 0, 1, by_volume))
    averages = parts["average_up_per_mwh"], parts["average_down_per_mwh"]
    margins = (
        fr.marginal_price(parts["marginal_up_per_mwh"], averages[0], 1),
        fr.marginal_price(parts["marginal_down_per_mwh"], averages[1], -1),
    )
    average, k = fr.on_trend(trend, *averages), np.full(len(trend), np.nan)
    months = parts["settlement_date"].astype("datetime64[M]")
    for own in (months == month for month in np.unique(months)):
        k[own] = fr.fitted_k(parts["short_price_per_mwh"][own], parts["long_price_per_mwh"][own])
    return Priced(
        direction=trend,
        main=average,
        set_by=np.where(trend > 0, "upward", "downward"),
        causes={"part_missing": np.isnan(average)},
        methods={"average": average, "marginal": fr.on_trend(trend, *margins)},
        band=k,
        regulation=averages,
        regulation_by_method={"marginal": margins},
        columns={"k": k},
    )


def _directions(parts: Parts) -> tuple[Any, Any]:
    import numpy as np

    return parts["direction"], np.full(len(parts["direction"]), np.nan)


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    if row["price_per_mwh"] is None or row["k"] is None:
        yield "The average on the trend's side, or the month's published prices, are not loaded"
        return
    way = "upward" if row["direction"] == 1 else "downward"
    yield f"Average: the trend is {way}, so it is the {way} one, {show(row['price_per_mwh'])}"
    yield f"k: {row['k']:.4f}, fitted to the month's published prices"
    margin = show(row["k"] * abs(row["price_per_mwh"]))
    yield f"Prices: short parties pay {margin} more, and long ones get {margin} less"


def _what_k_cost(parts: Parts, money: Money) -> str:
    import numpy as np

    margin = parts["k"] * np.abs(parts["price_per_mwh"])
    if not (is_known := np.isfinite(margin)).any():
        return ""
    k = " to ".join(dict.fromkeys(f"{each(parts['k']):.2%}" for each in (np.nanmin, np.nanmax)))
    mean = np.average(margin[is_known], weights=parts["minutes"][is_known])
    text = f"The factor k was {k}, which moved each price by {money.with_unit(mean)} on average."
    if cost := np.nansum(margin * np.abs(parts["party_imbalance_mwh"])):
        text += (
            f" It cost the parties at least {money.total(cost)}. That is on their net imbalance,"
            " and those whose imbalances cancel pay it too."
        )
    return text


ENGINE = PartsEngine(
    name="average_with_k",
    table="fr",
    parts={
        "average_up_per_mwh": "Upward, average price",
        "marginal_up_per_mwh": "Upward, highest price",
        "average_down_per_mwh": "Downward, average price",
        "marginal_down_per_mwh": "Downward, lowest price",
        "direction": "Trend, 1 for upward",
    },
    published_apart=[["direction"]],
    price=_price,
    directions=_directions,
    setters={"upward": "the upward average", "downward": "the downward average"},
    methods={"average": Method("Average"), "marginal": Method("Marginal")},
    reasons={"part_missing": Reason("the average prices are not loaded")},
    refusals={"hungary_2006": "RTE's prices do not show whether it used a direction at all"},
    each_side="RTE gives a price for each direction in every period. The factor k is left out.",
    rule="Short parties pay the average price of RTE's actions on the system's side plus a share k"
    " of it, and long parties get that average less the same share.",
    caveat="We fit k to each month's published prices, so a match tests only the average.",
    steps=_steps,
    remark=_what_k_cost,
)
