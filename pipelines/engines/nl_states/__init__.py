"""The Dutch rule: one price or two, by the period's regulation state."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pipelines.engines.engine import Lookup, Row
from pipelines.engines.parts import Parts, PartsEngine, Priced, Reason

if TYPE_CHECKING:
    from reports.words.numbers import Money

_STATES = {
    1: "only upward energy counted, so both prices are the upward one",
    -1: "only downward energy counted, so both prices are the downward one",
    0: "nothing was used, so both prices are the mid price",
    2: "both directions were used. Short parties pay the higher of the upward and the mid price,"
    " and long ones get the lower of the downward and the mid price",
}
_SETTERS = {
    "upward": "the upward price",
    "downward": "the downward price",
    "mid": "the mid price",
    "both": "both directions at once",
}


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.arrays import or_else
    from analytics.pricing import nl

    state, mid = parts["state"].astype(float), parts["mid_per_mwh"]
    up, down = parts["up_per_mwh"], parts["down_per_mwh"]
    short, long = nl.imbalance_prices(state, up, down, mid)
    direction = np.sign(parts["system_imbalance_mwh"])  # the state is not a direction
    main = np.select([(direction > 0) | (short == long), direction <= 0], [short, long], np.nan)
    return Priced(
        direction=direction,
        main=main,
        set_by=np.select([state == each for each in _STATES], list(_SETTERS), ""),
        causes={
            "part_missing": np.isnan(state),
            "mid_price_missing": np.isnan(mid) & np.isin(state, (0, 2)),
        },
        sides=(short, long),
        regulation=(
            np.where(np.isin(state, (1, 2)), or_else(up, 0.0), np.nan),
            np.where(np.isin(state, (-1, 2)), or_else(down, 0.0), np.nan),
        ),
    )


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    if row["state"] not in _STATES:
        yield "State: it is not loaded, or is none that we know, so the rule cannot be applied"
        return
    yield f"State {row['state']}: {_STATES[row['state']]}"
    if row["mid_per_mwh"] is None and row["state"] in (0, 2):
        yield "Mid price: it is not loaded. TenneT's balance delta and its bid ladder give it"


def _two_prices(parts: Parts, money: Money) -> str:
    import numpy as np

    spread = parts["spread_per_mwh"][(parts["state"] == 2) & np.isfinite(parts["spread_per_mwh"])]
    if not len(spread):
        return "No period had two prices."
    return (
        f"Only when both directions were used are there two prices. That was so in {len(spread):,}"
        f" periods, when short parties paid {money.with_unit(spread.mean())} more than long ones"
        " got, on average."
    )


ENGINE = PartsEngine(
    name="regulation_states",
    table="nl",
    parts={
        "state": "Regulation state",
        "up_per_mwh": "Upward price",
        "down_per_mwh": "Downward price",
        "mid_per_mwh": "Mid price",
    },
    published_apart=[["mid_per_mwh"]],
    price=_price,
    setters=_SETTERS,
    reasons={
        "part_missing": Reason("the regulation state is not loaded"),
        "mid_price_missing": Reason("the mid price is not loaded"),
    },
    refusals={
        "average": "TenneT publishes only its marginal prices, and no mean of its activations",
        "marginal": "the prices in force are marginal already",
    },
    each_side="A direction's price is that of its last bid used. The mid price is left out.",
    rule="The price is that of the last bid used, or a mid price if none was. If TenneT used both"
    " directions in a period, short parties pay the upward price and long ones get the downward.",
    caveat="TenneT gives no mean price of its actions here, so there is no average to compare.",
    steps=_steps,
    remark=_two_prices,
    terms={
        "Mid price": (
            "mid price",
            "In the Netherlands, the price midway between the first upward bid and the first"
            " downward one.",
        )
    },
)
