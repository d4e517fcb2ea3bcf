"""A made-up rule: the main price is halfway between two bids, and each side pays a fee on top."""

from pipelines.engines.parts import Method, PartsEngine, Priced, Reason
from pipelines.markets import RuleParameters


class Parameters(RuleParameters):
    fee_per_mwh: float = 0


def price(parts):
    import numpy as np

    up, down, fee = parts["up_per_mwh"], parts["down_per_mwh"], parts["fee_per_mwh"]
    direction, middle = np.sign(parts["system_imbalance_mwh"]), (up + down) / 2
    return Priced(
        direction=direction,
        main=middle + direction * fee,
        sides=(middle + fee, middle - fee),
        set_by=np.full(len(middle), "middle"),
        causes={"whim": parts["short_price_per_mwh"] == 99},
        methods={"no_fee": middle},
    )


ENGINE = PartsEngine(
    name="midpoint",
    table="toy",
    parameters=Parameters,
    parts={"up_per_mwh": "Upward bid", "down_per_mwh": "Downward bid"},
    price=price,
    setters={"middle": "the midpoint"},
    methods={"no_fee": Method("Without the fee", lacks="the fee")},
    reasons={"whim": Reason("a whim")},
    rule="Toyland splits the difference.",
)
