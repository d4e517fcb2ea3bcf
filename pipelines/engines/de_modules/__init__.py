"""Germany's rule: the dearest of three modules on the system's side."""

from collections.abc import Iterator
from typing import Any

from pipelines.engines.engine import Lookup, Row, show
from pipelines.engines.parts import Method, Parts, PartsEngine, Priced, Reason
from pipelines.markets import RuleParameters

_SETTERS = {
    "module_1": "balancing energy (module 1)",
    "module_2": "the intraday index (module 2)",
    "module_3": "scarcity (module 3)",
}
_NEITHER_PRICE = "the operators publish module 1 as one price, with no average or margin beside it"


class Parameters(RuleParameters):
    has_modules: bool = False

    @property
    def is_recomputed(self) -> bool:
        return self.has_modules


def _directions(parts: Parts) -> tuple[Any, Any]:
    import numpy as np

    from analytics.pricing import de

    implied = de.direction_of_margin(parts["module_2_per_mwh"], parts["index_per_mwh"])
    return np.full(len(implied), np.nan), implied


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.arrays import or_else
    from analytics.pricing import de

    # Another source's volume comes last, since near zero its sign can differ from the settled one.
    direction = or_else(np.sign(parts["balance_mw"]), _directions(parts)[1])
    direction = or_else(direction, np.sign(parts["system_imbalance_mwh"]))
    first, second = parts["module_1_per_mwh"], parts["module_2_per_mwh"]
    modules = np.array([first, second, de.scarcity_price(parts["module_3_per_mwh"])])
    price, short = de.imbalance_price(direction, modules), parts["short_price_per_mwh"]
    is_floored = (short >= de.CAPACITY_RESERVE_FLOOR_PER_MWH) & (
        short > parts["long_price_per_mwh"]
    )
    return Priced(
        direction=direction,
        main=price,
        set_by=np.select(list(modules == price), list(_SETTERS), ""),
        causes={
            "part_missing": np.isnan(first) & np.isnan(second),
            "no_direction": np.isnan(direction),
            "capacity_reserve": is_floored,
        },
        methods={"module_1_only": np.where(np.isnan(price), np.nan, or_else(first, price))},
    )


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    if row["direction"] is None:
        yield "Direction: no balance is loaded, and module 2 less the index does not show it"
        return
    state, which = {
        1: ("short", "the highest module"),
        -1: ("long", "the lowest module"),
        0: ("in balance", "module 2"),
    }[row["direction"]]
    yield f"Direction: the system is {state}, so the price is {which}"
    if row["set_by"]:
        yield f"Price: that of {_SETTERS[row['set_by']]}, at {show(row['price_per_mwh'])}"


ENGINE = PartsEngine(
    name="modules",
    table="de",
    parameters=Parameters,
    parts={
        "module_1_per_mwh": "Module 1: balancing energy",
        "module_2_per_mwh": "Module 2: the index with a margin",
        "module_3_per_mwh": "Module 3: scarcity",
        "index_per_mwh": "Intraday index (ID AEP)",
        "balance_mw": "System balance, MW",
    },
    published_apart=[["index_per_mwh"], ["balance_mw"]],
    price=_price,
    directions=_directions,
    setters=_SETTERS,
    methods={"module_1_only": Method("Module 1 alone", lacks="module 2 or 3")},
    reasons={
        "part_missing": Reason("the modules are not loaded"),
        "no_direction": Reason("no balance is loaded, and module 2 does not show its side"),
        "capacity_reserve": Reason("the capacity reserve's floor raised the short price"),
    },
    refusals={"average": _NEITHER_PRICE, "marginal": _NEITHER_PRICE},
    rule="The price is the highest of three modules when the system is short, and the lowest when"
    " it is long.",
    caveat="Module 1 is published as one price, so there is no average or margin to compare.",
    steps=_steps,
    terms={
        "Modules": (
            r"\bmodules?\b",
            "The three candidates for Germany's price. Module 1 is the price of balancing energy."
            " Module 2 is an index of late intraday trades with a margin, so that an imbalance is"
            " never cheaper than trading. Module 3 applies when reserves run low.",
        )
    },
)
