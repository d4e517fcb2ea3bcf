"""A pricing rule to try in place of the one in force."""

from typing import Literal, Self

from pydantic import Field, model_validator

from pipelines.markets import Section

_SCHEMES = {
    "single": "Everyone settles at the main price.",
    "p78": "Those who ease the imbalance settle at the exchange price.",
    "band": "The short price is {percent:g}% above the main price, and the long as far below.",
    "dual": "Each side settles at its own direction's price, or the exchange's if there is none.",
    "hungary_2006": "Each side settles at its own direction's price, or at zero if there is none.",
}
_SCHEME_TITLES = {
    "single": "one price for all",
    "p78": "exchange price for those who help the system",
    "band": "a band of {percent:g}% each way",
    "dual": "a price for each side",
    "hungary_2006": "Hungary's two prices of 2006",
}


class Scenario(Section):
    """Whatever it leaves out stays as it was in force."""

    price: Literal["average", "marginal"] | None = None
    par_mwh: float | None = Field(default=None, gt=0)
    rpar_mwh: float | None = Field(default=None, gt=0)
    dmat_mwh: float | None = Field(default=None, ge=0)
    shift_mwh: float = Field(default=0, ge=-1e5, le=1e5)
    scheme: Literal["single", "p78", "band", "dual", "hungary_2006"] | None = None
    band: float | None = Field(default=None, ge=0, le=1)

    @model_validator(mode="after")
    def _is_one_rule(self) -> Self:
        if self.price and self.par_mwh:
            raise ValueError("give price or par_mwh, not both")
        if (self.scheme == "band") != (self.band is not None):
            raise ValueError("the band scheme and a band (0.1 for 10%) go together")
        return self

    @property
    def engine_keys(self) -> set[str]:
        """What it changes that only an engine can reprice. A scheme alone needs no engine."""
        keys = set(self.model_dump(exclude_defaults=True)) - {"scheme", "band"}
        return keys | ({"scheme"} if self.prices_each_side_alone else set())

    @property
    def prices_each_side_alone(self) -> bool:
        return self.scheme in ("dual", "hungary_2006")

    @property
    def label(self) -> str:
        parts = [
            self.price,
            self.par_mwh and f"PAR {self.par_mwh:g}",
            self.rpar_mwh and f"RPAR {self.rpar_mwh:g}",
            self.dmat_mwh is not None and f"DMAT {self.dmat_mwh:g}",
            self.shift_mwh and f"shift {self.shift_mwh:+g} MWh",
            self.scheme if self.band is None else f"band {self.band * 100:g}%",
        ]
        return ", ".join(part for part in parts if isinstance(part, str)) or "unchanged"

    @property
    def title(self) -> str:
        """Its name in words, for a report. `label` is its name in the tables."""
        way = "shorter" if self.shift_mwh > 0 else "longer"
        parts = [
            self.price and f"{self.price} price",
            self.par_mwh and f"price of the dearest {self.par_mwh:g} MWh",
            self.rpar_mwh and f"replacement price of {self.rpar_mwh:g} MWh",
            self.dmat_mwh is not None and f"ignoring actions under {self.dmat_mwh:g} MWh",
            self.shift_mwh and f"system {abs(self.shift_mwh):g} MWh {way}",
            self.scheme and _SCHEME_TITLES[self.scheme].format(percent=100 * (self.band or 0)),
        ]
        words = ", ".join(part for part in parts if isinstance(part, str)) or "no change"
        return words[0].upper() + words[1:]

    @property
    def description(self) -> str:
        parts = [
            self.price == "average" and "The main price is the mean of all balancing actions.",
            self.price == "marginal" and "The main price is the marginal one.",
            self.par_mwh and f"The main price is the mean of the dearest {self.par_mwh:g} MWh.",
            self.rpar_mwh
            and f"Unpriced actions take the mean of the dearest {self.rpar_mwh:g} MWh.",
            self.dmat_mwh is not None and f"Actions under {self.dmat_mwh:g} MWh are dropped.",
            self.shift_mwh and f"The system imbalance is moved by {self.shift_mwh:+g} MWh.",
            self.scheme and _SCHEMES[self.scheme].format(percent=100 * (self.band or 0)),
        ]
        return " ".join(part for part in parts if isinstance(part, str)) or "Nothing changes."
