"""What a market is. The markets themselves are data, in markets.toml."""

from datetime import date
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator

# Rough units per euro. They only scale the limits for extreme and impossible prices.
_CURRENCY_SCALES = {"EUR": 1, "GBP": 1, "CHF": 1, "BGN": 2, "BAM": 2, "PLN": 4, "RON": 5, "HRK": 8}
_CURRENCY_SCALES |= {"DKK": 8, "NOK": 11, "SEK": 11, "CZK": 25, "MKD": 60, "ALL": 100, "RSD": 120}
_CURRENCY_SCALES |= {"HUF": 400}
EXTREME_PRICE_PER_MWH = 1000  # in euros, or their rough equivalent


def currency_scale(currency: str) -> int:
    return _CURRENCY_SCALES.get(currency, 1000)


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone such as Europe/Budapest") from None
    return name


TimeZone = Annotated[str, AfterValidator(_known_zone)]


class Section(BaseModel):
    """A table of a settings file. An unknown key is a mistake, not a comment."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Regime(Section):
    """The pricing rules from one date. Any other key is a parameter of the market's engine."""

    model_config = ConfigDict(extra="allow")

    name: str
    first_date: date
    scheme: Literal["single", "p78", "band", "dual"] = "single"
    band: float = Field(default=0, ge=0)


class RuleParameters(Section):
    """The keys that an engine adds to a regime. Each engine has its own subclass."""

    @classmethod
    def of(cls, regime: Regime) -> Self:
        given = regime.model_extra or {}
        return cls.model_validate({key: given[key] for key in cls.model_fields if key in given})

    @property
    def is_recomputed(self) -> bool:
        """Whether the engine knows how prices were set under this regime."""
        return True


UNDESCRIBED_REGIME = Regime(name="As published", first_date=date(1900, 1, 1))


class Currency(Section):
    """What a market's imbalances are settled in, from the first day of a month."""

    code: str = Field(pattern="^[A-Z]{3}$")
    first_date: date = date.min

    @field_validator("first_date")
    @classmethod
    def _starts_a_month(cls, first_date: date) -> date:
        if first_date.day != 1:
            raise ValueError("a month has one currency, so this must be the first day of one")
        return first_date


class Dated(Section):
    """Something that is true of a market between two local dates, both included."""

    first_date: date = date.min
    last_date: date = date.max


class Silence(Dated):
    """Days for which a market's source is known to publish no imbalance prices."""

    reason: str  # a clause, such as "ENTSO-E has had no prices for it since September 2024"


class PlaceholderZeros(Dated):
    """Days on which a source is known to publish 0 for a price that it does not have."""

    source: str
    prices: tuple[Literal["short", "long", "up", "down"], ...]  # the last two: balancing energy


class Market(Section):
    name: str
    time_zone: TimeZone
    currency: str = Field(default="EUR", pattern="^[A-Z]{3}$")
    period_minutes: Literal[5, 15, 30, 60] = 15
    sources: tuple[str, ...] = ("entsoe",)
    optional_sources: tuple[str, ...] = ()  # used when their token is set
    engine: str | None = None
    stale_after_days: int = Field(default=4, ge=1)
    price_area: str | None = None
    volume_area: str | None = None
    day_ahead_area: str | None = None
    aliases: tuple[str, ...] = ()  # other area codes and labels in ENTSO-E's documents
    regimes: tuple[Regime, ...] = ()
    # Where this says nothing, a month takes the currency that most of its prices are in.
    currencies: tuple[Currency, ...] = ()
    silences: tuple[Silence, ...] = ()
    placeholder_zeros: tuple[PlaceholderZeros, ...] = ()

    @field_validator("regimes")
    @classmethod
    def _in_order(cls, regimes: tuple[Regime, ...]) -> tuple[Regime, ...]:
        return tuple(sorted(regimes, key=lambda regime: regime.first_date))

    def currency_in(self, month: date) -> str | None:
        known = [each for each in self.currencies if each.first_date <= month]
        return max(known, key=lambda each: each.first_date).code if known else None

    def silence_over(self, first: date, last: date) -> Silence | None:
        """The known silence that explains a lack of prices on all these days."""
        return next(
            (s for s in self.silences if s.first_date <= first and last <= s.last_date), None
        )

    @property
    def all_regimes(self) -> tuple[Regime, ...]:
        """The regimes, led by one for every date before the first."""
        return (UNDESCRIBED_REGIME, *self.regimes)


Markets = dict[str, Market]


def market_of_area(markets: Markets, area: str) -> str | None:
    """The market that an ENTSO-E area code or label belongs to."""
    for code, market in markets.items():
        names = (
            code,
            market.price_area,
            market.volume_area,
            market.day_ahead_area,
            *market.aliases,
        )
        if area.upper() in (name.upper() for name in names if name):
            return code
    return None
