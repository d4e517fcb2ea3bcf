"""Denmark's rule: the dearer of two reserves' prices, in the dominating direction."""

from collections.abc import Iterator
from typing import Any, Literal

from pipelines.engines.engine import Lookup, Row, show
from pipelines.engines.parts import Method, Parts, PartsEngine, Priced, Reason
from pipelines.markets import RuleParameters

_SETTERS = {"mfrr": "mFRR", "afrr": "aFRR", "spot": "the spot price"}
_DIRECTIONS = {1: "upward", -1: "downward", 0: "none"}
_NEITHER_PRICE = (
    "Energinet publishes a marginal price for mFRR and a mean one for aFRR, so neither an average"
    " nor a margin of all its actions can be made"
)


class Parameters(RuleParameters):
    # Which reserves set the price. The data of the hourly rule, mfrr, gives no direction.
    reserves: Literal["mfrr", "mfrr_and_afrr"] | None = None

    @property
    def is_recomputed(self) -> bool:
        return self.reserves is not None


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.arrays import or_else
    from analytics.pricing import dk

    is_hourly, published = parts["reserves"] == "mfrr", parts["short_price_per_mwh"]
    spot = or_else(parts["spot_price_per_mwh"], parts["reference_price_per_mwh"])
    mfrr_up, mfrr_down = parts["mfrr_up_price_per_mwh"], parts["mfrr_down_price_per_mwh"]
    afrr_up = dk.afrr_price(parts["afrr_up_price_per_mwh"], parts["afrr_up_mw"])
    afrr_down = dk.afrr_price(parts["afrr_down_price_per_mwh"], parts["afrr_down_mw"])
    up = dk.regulation_price(mfrr_up, afrr_up, is_upward=True)
    down = dk.regulation_price(mfrr_down, afrr_down, is_upward=False)
    evident = dk.evident_direction(mfrr_up, mfrr_down, spot)
    direction = np.where(is_hourly, evident, parts["direction"])
    price = dk.imbalance_price(direction, up, down, spot)
    mfrr_only = dk.imbalance_price(direction, mfrr_up, mfrr_down, spot)
    # With no activation, the mFRR price is the spot price.
    has_up = (direction == 1) | ~np.isnan(afrr_up) | (mfrr_up > spot)
    has_down = (direction == -1) | ~np.isnan(afrr_down) | (mfrr_down < spot)
    is_a_candidate = dk.took_any(published, mfrr_up, mfrr_down, spot)
    own_afrr: Any = np.where(
        direction == 1, parts["afrr_up_price_per_mwh"], parts["afrr_down_price_per_mwh"]
    )
    return Priced(
        direction=direction,
        main=price,
        set_by=np.select([direction == 0, price == mfrr_only], ["spot", "mfrr"], "afrr"),
        causes={
            "reference_price_missing": is_hourly & np.isnan(spot),
            "no_direction": np.where(is_hourly, is_a_candidate, np.isnan(direction)),
            "part_missing": np.isnan(price),
            "afrr_at_zero": (published == 0) & (own_afrr == 0) & (direction != 0),
        },
        methods={"mfrr_only": mfrr_only},
        regulation=(np.where(has_up, up, np.nan), np.where(has_down, down, np.nan)),
        exchange=spot,
        columns={"spot_price_per_mwh": spot},
    )


def _directions(parts: Parts) -> tuple[Any, Any]:
    import numpy as np

    from analytics.pricing import dk

    prices = (f"{name}_price_per_mwh" for name in ("short", "mfrr_up", "mfrr_down", "reference"))
    taken = dk.direction_taken(*(parts[name] for name in prices))
    return parts["direction"], np.where(parts["minutes"] == 60, taken, np.nan)


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    direction, spot = row["direction"], show(row["spot_price_per_mwh"])
    is_hourly = row["minutes"] == 60
    if direction is None:
        cause = "it takes a spot price to infer it" if is_hourly else "none is published"
        yield f"Dominating direction: {cause}, so the rule cannot be applied"
        return
    how = "which price alone left" if direction else "both prices or neither leaving"
    inferred = f", inferred from {how} the spot price of {spot}" if is_hourly else ""
    yield f"Dominating direction: {_DIRECTIONS[direction]}{inferred}"
    if not direction:
        yield f"Price: the spot price, {spot}"
    elif row["set_by"] is None:
        yield "Price: that direction's mFRR price is not published"
    else:
        which = "higher" if direction == 1 else "lower"
        choice = "that of" if is_hourly else f"the {which} of the reserves used that way, which is"
        yield f"Price: {choice} {_SETTERS[row['set_by']]}, at {show(row['price_per_mwh'])}"


ENGINE = PartsEngine(
    name="reserves",
    table="dk",
    parameters=Parameters,
    parts={
        "mfrr_up_price_per_mwh": "mFRR up, marginal price",
        "mfrr_down_price_per_mwh": "mFRR down, marginal price",
        "afrr_up_price_per_mwh": "aFRR up, mean price",
        "afrr_down_price_per_mwh": "aFRR down, mean price",
        "afrr_up_mw": "aFRR up, MW",
        "afrr_down_mw": "aFRR down, MW",
        "spot_price_per_mwh": "Spot price",
        "direction": "Dominating direction, 1 for up",
    },
    price=_price,
    directions=_directions,
    setters=_SETTERS,
    methods={"mfrr_only": Method("mFRR alone", lacks="aFRR")},
    reasons={
        "no_direction": Reason("the dominating direction is not published"),
        "part_missing": Reason("a reserve's price is not published"),
        "afrr_at_zero": Reason(
            "agrees if aFRR was activated at a price of zero, which looks like none at all",
            is_excused=False,
        ),
    },
    refusals={"average": _NEITHER_PRICE, "marginal": _NEITHER_PRICE},
    each_side="A direction's price is the dearer of its mFRR and aFRR prices.",
    rule="The price is that of the reserves used in the dominating direction, or the spot price if"
    " there is no such direction. Since March 2025 it is the dearer of mFRR and aFRR.",
    caveat="The mFRR price is a marginal one, and the aFRR price a mean. A tie counts for mFRR.",
    steps=_steps,
    terms={
        "mFRR": (
            "mfrr",
            "Manual frequency restoration reserve: balancing energy that the operator orders for a"
            " coming period. It is paid the price of the dearest bid used.",
        ),
        "aFRR": (
            "afrr",
            "Automatic frequency restoration reserve: balancing energy that follows the imbalance"
            " from second to second. Its price here is a mean over the period.",
        ),
        "Dominating direction": (
            "dominating direction",
            "Whether Energinet, on balance, had to add energy (upward) or take it off (downward).",
        ),
        "Spot price": ("spot price", "Denmark's name for the day-ahead exchange price."),
    },
)
