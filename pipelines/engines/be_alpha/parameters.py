"""What a Belgian regime adds to the keys that every regime has."""

from pipelines.markets import RuleParameters


class Parameters(RuleParameters):
    has_alpha: bool = False  # one price, which is the marginal one with the published alpha

    @property
    def is_recomputed(self) -> bool:
        return self.has_alpha
