"""What a market is. The markets themselves are data, in markets.toml."""

from datetime import date
from typing import Annotated, Literal, Self, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator, model_validator

# Rough units per euro. They only scale the limits for extreme and impossible prices.
_CURRENCY_SCALES = {"EUR": 1, "GBP": 1, "CHF": 1, "BGN": 2, "BAM": 2, "PLN": 4, "RON": 5, "HRK": 8}
_CURRENCY_SCALES |= {"DKK": 8, "NOK": 11, "SEK": 11, "CZK": 25, "MKD": 60, "ALL": 100, "RSD": 120}
_CURRENCY_SCALES |= {"HUF": 400}
CURRENCY_CODES = tuple(_CURRENCY_SCALES)
EXTREME_PRICE_PER_MWH = 1000  # in euros, or their rough equivalent


def currency_scale(currency: str) -> int:
    return _CURRENCY_SCALES.get(currency, 1000)


def known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone such as Europe/Budapest") from None
    return name


TimeZone = Annotated[str, AfterValidator(known_zone)]


class Section(BaseModel):
    """A table of a settings file. An unknown key is a mistake, not a comment."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Regime(Section):
    """The pricing rules from one date. Any other key is a parameter of the market's engine."""

    model_config = ConfigDict(extra="allow")

    name: str
    first_date: date
    # A mixed scheme has one price in some periods, and two in others.
    scheme: Literal["single", "p78", "band", "dual", "mixed"] = "single"
    band: float = Field(default=0, ge=0)
    description: str = ""  # what changed, in a sentence for the history report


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

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.last_date < self.first_date:
            raise ValueError("last_date is before first_date")
        return self


Quantity = Literal["imbalance_price", "imbalance_volume", "reference_price", "energy_price"]


class Areas(Dated):
    """Where ENTSO-E publishes a quantity. The volumes of several areas add up to the market's."""

    quantity: Quantity
    codes: tuple[str, ...] = Field(min_length=1)
    is_fetched: bool = True  # if not, files of these areas are only read


class Silence(Dated):
    """Days for which a market's source is known to publish no imbalance prices."""

    reason: str  # a clause, such as "ENTSO-E has had no prices for it since September 2024"


class PlaceholderZeros(Dated):
    """Days on which a source is known to publish 0 for a price that it does not have."""

    source: str
    prices: tuple[Literal["short", "long", "up", "down"], ...]  # the last two: balancing energy


class SeriesBreak(Section):
    """A day from which a published figure is measured in another way."""

    first_date: date
    what: str  # a clause, such as "the operator redefined the system imbalance"


class Market(Section):
    name: str
    time_zone: TimeZone
    currency: str = Field(default="EUR", pattern="^[A-Z]{3}$")
    period_minutes: Literal[5, 15, 30, 60] = 15
    sources: tuple[str, ...] = ("entsoe",)
    optional_sources: tuple[str, ...] = ()  # used when their token is set
    # Used together when their tokens are set, and enough to follow the market without `sources`.
    backup_sources: tuple[str, ...] = ()
    engine: str | None = None
    stale_after_days: int = Field(default=4, ge=1)
    has_exchange: bool = True  # if not, a lack of exchange prices raises no alert
    # In the market's currency. No table or report depends on them, so they are left out of every
    # dump, and with that out of the digests that say what must be built again.
    alert_above_per_mwh: float | None = Field(default=None, strict=True, exclude=True)
    alert_below_per_mwh: float | None = Field(default=None, strict=True, exclude=True)
    area: str | None = None  # ENTSO-E's code for the whole market
    areas: tuple[Areas, ...] = ()  # a quantity listed here is fetched only as listed
    # Each of these three replaces `area` and `areas` for its own quantity, on every day.
    price_area: str | None = None
    volume_area: str | None = None
    day_ahead_area: str | None = None
    aliases: tuple[str, ...] = ()  # other codes and labels for the whole market
    area_labels: dict[str, str] = Field(default_factory=dict)  # web exports' names, with codes
    energy_processes: tuple[str, ...] = ("A16",)  # the process types of its balancing energy prices
    reversed_volumes: tuple[Dated, ...] = ()  # days on which ENTSO-E calls a deficit a surplus
    regimes: tuple[Regime, ...] = ()
    # Where this says nothing, a month takes the currency that most of its prices are in.
    currencies: tuple[Currency, ...] = ()
    silences: tuple[Silence, ...] = ()
    series_breaks: tuple[SeriesBreak, ...] = ()
    placeholder_zeros: tuple[PlaceholderZeros, ...] = ()

    @field_validator("regimes")
    @classmethod
    def _in_order(cls, regimes: tuple[Regime, ...]) -> tuple[Regime, ...]:
        return tuple(sorted(regimes, key=lambda regime: regime.first_date))

    @model_validator(mode="after")
    def _thresholds_leave_room(self) -> Self:
        above, below = self.alert_above_per_mwh, self.alert_below_per_mwh
        if above is not None and below is not None and above <= below:
            raise ValueError("alert_above_per_mwh must be greater than alert_below_per_mwh")
        return self

    @property
    def has_price_alerts(self) -> bool:
        return self.alert_above_per_mwh is not None or self.alert_below_per_mwh is not None

    def currency_in(self, month: date) -> str | None:
        known = [each for each in self.currencies if each.first_date <= month]
        return max(known, key=lambda each: each.first_date).code if known else None

    def silence_over(self, first: date, last: date) -> Silence | None:
        """The known silence that explains a lack of prices on all these days."""
        return next(
            (s for s in self.silences if s.first_date <= first and last <= s.last_date), None
        )

    def areas_of(self, quantity: Quantity) -> tuple[Areas, ...]:
        """Every area whose figures for this quantity are the market's."""
        chosen = {
            "imbalance_price": self.price_area,
            "imbalance_volume": self.volume_area,
            "reference_price": self.day_ahead_area,
        }.get(quantity)
        listed = () if chosen else tuple(each for each in self.areas if each.quantity == quantity)
        is_scheduled = any(each.is_fetched for each in listed)
        whole = chosen or (self.area if is_scheduled else self.price_area or self.area)
        if not whole:
            return listed
        return (*listed, Areas(quantity=quantity, codes=(whole,), is_fetched=not is_scheduled))

    @property
    def area_codes(self) -> set[str]:
        """The areas from which any of its figures are taken."""
        listed = (each for quantity in get_args(Quantity) for each in self.areas_of(quantity))
        return {code.upper() for each in listed for code in each.codes}

    @property
    def all_regimes(self) -> tuple[Regime, ...]:
        """The regimes, led by one for every date before the first."""
        return (UNDESCRIBED_REGIME, *self.regimes)


Markets = dict[str, Market]


def _spelling(label: str) -> str:
    """Without the case, spaces and punctuation that a spreadsheet or a script may change."""
    return "".join(filter(str.isalnum, label.upper()))


def area_code(markets: Markets, area: str) -> str:
    """The code that an ENTSO-E label stands for. Anything else comes back in capitals."""
    labels = (pair for market in markets.values() for pair in market.area_labels.items())
    codes = (code for label, code in labels if _spelling(label) == _spelling(area))
    return next(codes, area).upper()


def market_named(markets: Markets, name: str) -> str | None:
    """The market with this code or alias. The bidding zone IT-South is not the market IT-SOUTH."""
    for code, market in markets.items():
        is_label = _spelling(name) in map(_spelling, market.area_labels)
        if not is_label and name.upper() in map(str.upper, (code, *market.aliases)):
            return code
    return None


def markets_called(markets: Markets, name: str) -> list[str]:
    """By code, name or alias. "Germany" is enough for DE, but "Sweden" is four markets."""
    typed = name.strip().upper()
    if typed in markets:
        return [typed]
    names = {code: market.name.upper() for code, market in markets.items()}
    return [code for code, own in names.items() if typed in (own, *markets[code].aliases)] or [
        code for code, own in names.items() if own.startswith((f"{typed},", f"{typed} AND "))
    ]
