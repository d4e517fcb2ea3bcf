"""What a Hungarian regime adds to the keys that every regime has."""

from typing import Literal

from pipelines.markets import RuleParameters

Product = Literal["afrr", "mfrr", "netting", "schedule", "help"]


class Parameters(RuleParameters):
    products: tuple[Product, ...] = ()  # those whose energy and cost go into the price
    is_bounded_by_day_ahead: bool = False

    @property
    def is_recomputed(self) -> bool:
        return bool(self.products)
