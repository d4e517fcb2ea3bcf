"""What a GB regime adds to the keys that every regime has."""

from pydantic import Field

from pipelines.markets import RuleParameters


class Parameters(RuleParameters):
    # The price is the mean of the dearest so many MWh. Unset before the engine's steps applied.
    par_mwh: float | None = Field(default=None, ge=0)
    rpar_mwh: float = Field(default=1, ge=0)  # the same, for the price of unpriced actions
    dmat_mwh: float = Field(default=0, ge=0)  # smaller actions are dropped

    @property
    def is_recomputed(self) -> bool:
        return self.par_mwh is not None
