"""Sweden's and Norway's rule: the regulation price of the dominating direction."""

from collections.abc import Iterator
from typing import Any

from pipelines.engines.engine import Lookup, Row, show
from pipelines.engines.parts import Parts, PartsEngine, Priced, Reason
from pipelines.markets import RuleParameters

_SETTERS = {
    "upward": "the upward price",
    "downward": "the downward price",
    "day_ahead": "the day-ahead price",
}


class Parameters(RuleParameters):
    follows_direction: bool = False

    @property
    def is_recomputed(self) -> bool:
        return self.follows_direction


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.arrays import or_else
    from analytics.pricing import dk

    up, down, spot = parts["up_per_mwh"], parts["down_per_mwh"], parts["reference_price_per_mwh"]
    stated = parts["direction"].astype(float)
    # Where none is stated, it shows only if one price alone, or neither, left the day-ahead price.
    evident = dk.evident_direction(up, down, spot)
    direction = or_else(stated, np.where((evident == 0) & (up > down), np.nan, evident))
    unregulated = parts["avoided_activation_per_mwh"] + parts["incentive_per_mwh"]
    price = dk.imbalance_price(direction, up, down, or_else(unregulated.round(6), spot))
    is_a_candidate = dk.took_any(parts["short_price_per_mwh"], up, down, spot)
    has_up, has_down = (direction == 1) | (up > spot), (direction == -1) | (down < spot)
    return Priced(
        direction=direction,
        main=price,
        set_by=np.select([direction == 1, direction == -1], ["upward", "downward"], "day_ahead"),
        causes={
            "no_direction": np.isnan(stated) & is_a_candidate,
            "part_missing": np.isnan(price),
        },
        regulation=(np.where(has_up, up, np.nan), np.where(has_down, down, np.nan)),
    )


def _directions(parts: Parts) -> tuple[Any, Any]:
    from analytics.pricing import dk

    names = ("short_price", "up", "down", "reference_price")
    return parts["direction"], dk.direction_taken(*(parts[f"{name}_per_mwh"] for name in names))


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    if row["set_by"] is None:
        yield "Price: the direction, or that direction's price, is not loaded"
    else:
        yield f"Price: {_SETTERS[row['set_by']]}, {show(row['price_per_mwh'])}"


ENGINE = PartsEngine(
    name="dominating_direction",
    table="nordic",
    parameters=Parameters,
    parts={
        "up_per_mwh": "Upward price",
        "down_per_mwh": "Downward price",
        "avoided_activation_per_mwh": "Value of avoided activation",
        "incentive_per_mwh": "Incentivising component",
        "direction": "Dominating direction, 1 for up",
    },
    price=_price,
    directions=_directions,
    setters=_SETTERS,
    reasons={
        "no_direction": Reason("the dominating direction is not loaded; Nord Pool gives none"),
        "part_missing": Reason("a regulation price or the day-ahead price is not loaded"),
    },
    refusals={
        "average": "only the marginal regulation prices are published, and no mean",
        "marginal": "the prices in force are marginal already",
    },
    each_side="A direction's price is its marginal regulation price.",
    rule="The price is the marginal one in the dominating direction, or the day-ahead price if"
    " there is no such direction.",
    caveat="The direction is that of the whole uncongested area, and need not be this zone's own.",
    steps=_steps,
    terms={
        "Dominating direction": (
            "dominating direction",
            "Whether the operators, on balance, had to add energy (upward) or take it off"
            " (downward) in the zones that no congestion separates from this one.",
        )
    },
)
