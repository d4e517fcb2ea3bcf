"""Poland's rule: the balancing price, unless the day-ahead price is dearer on the system's side."""

from collections.abc import Iterator

from pipelines.engines.engine import Lookup, Row, show
from pipelines.engines.parts import Method, Parts, PartsEngine, Priced, Reason
from pipelines.markets import RuleParameters

_SETTERS = {"balancing": "the balancing price", "day_ahead": "the day-ahead bound"}
_NEITHER_PRICE = "PSE publishes one balancing price, with no average or margin of its actions"


class Parameters(RuleParameters):
    is_bounded_by_day_ahead: bool = False

    @property
    def is_recomputed(self) -> bool:
        return self.is_bounded_by_day_ahead


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.pricing import pl

    direction, balancing = np.sign(parts["imbalance_mwh"]), parts["balancing_price_per_mwh"]
    price = pl.imbalance_price(direction, balancing, parts["day_ahead_price_per_mwh"])
    return Priced(
        direction=direction,
        main=price,
        set_by=np.where(price == balancing, "balancing", "day_ahead"),
        causes={"part_missing": np.isnan(price)},
        methods={"balancing_only": balancing},
    )


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    if row["set_by"] is None:
        yield "Price: a part is not published, so the rule cannot be applied"
        return
    size_mwh = row["imbalance_mwh"]
    state = f"{'short' if size_mwh > 0 else 'long'} by {show(abs(size_mwh), 1)} MWh"
    yield f"Direction: the parties are {state if size_mwh else 'in balance'}"
    yield f"Price: {_SETTERS[row['set_by']]}, {show(row['price_per_mwh'])}"


ENGINE = PartsEngine(
    name="day_ahead_bound",
    table="pl",
    parameters=Parameters,
    parts={
        "imbalance_mwh": "Parties' imbalance, MWh",
        "balancing_price_per_mwh": "Balancing price",
        "day_ahead_price_per_mwh": "Day-ahead price",
    },
    price=_price,
    setters=_SETTERS,
    methods={"balancing_only": Method("Balancing price alone", lacks="the day-ahead bound")},
    reasons={"part_missing": Reason("the balancing price, or another part, is not published")},
    refusals={"average": _NEITHER_PRICE, "marginal": _NEITHER_PRICE},
    rule="The price is the higher of the balancing and the day-ahead price when the system is"
    " short, and the lower when it is long.",
    steps=_steps,
)
