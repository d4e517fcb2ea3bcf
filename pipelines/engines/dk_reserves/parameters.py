"""What a Danish regime adds to the keys that every regime has."""

from typing import Literal

from pipelines.markets import RuleParameters


class Parameters(RuleParameters):
    # Which reserves set the price. The data of the hourly rule, mfrr, gives no direction.
    reserves: Literal["mfrr", "mfrr_and_afrr"] | None = None

    @property
    def is_recomputed(self) -> bool:
        return self.reserves is not None
