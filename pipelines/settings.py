"""A workspace's imbalance.toml, over the defaults. Secrets come from the environment only."""

import tomllib
from datetime import date
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, ValidationError

from pipelines.engines.registry import ENGINES
from pipelines.engines.scenarios import Scenario
from pipelines.errors import UserError
from pipelines.markets import Market, Section, TimeZone, markets_called
from pipelines.reading.text import decode
from pipelines.support.installed import folders

if TYPE_CHECKING:
    from analytics.sums import Assumptions


class Refresh(Section):
    markets: tuple[str, ...] = ("GB",)
    first_date: date | None = None  # by default, the start of the month before the first refresh
    cron: str = "30 4 * * *"
    time_zone: TimeZone = "UTC"
    stacks: bool = True


class Economics(Section):
    forecast_error: float = Field(default=0.05, gt=0, lt=1)
    party_count: int = Field(default=8, ge=2)
    loss_of_load_probability: float = Field(default=0.001, gt=0, lt=0.5)
    trip_probability: float = Field(default=0.01, ge=0, lt=1)


class Email(Section):
    host: str
    port: int = Field(default=587, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    user: str | None = None
    sender: str
    reports_to: tuple[str, ...] = ()
    alerts_to: tuple[str, ...] = ()


class Settings(Section):
    refresh: Refresh = Field(default_factory=Refresh)
    economics: Economics = Field(default_factory=Economics)
    markets: dict[Annotated[str, Field(pattern="^[A-Z][A-Z0-9_-]{0,19}$")], Market]
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    email: Email | None = None

    @property
    def assumptions(self) -> "Assumptions":
        from analytics.sums import Assumptions

        return Assumptions(**self.economics.model_dump())

    def code(self, name: str) -> str:
        """A market's code, from that or its name, in whatever case it was typed."""
        fitting = markets_called(self.markets, name)
        if len(fitting) > 1:
            raise UserError(f"{name!r} could be {', '.join(fitting)}; give one of those codes.")
        if not fitting:
            raise UserError(
                f"There is no market {name!r}. Add it to imbalance.toml, or choose from "
                f"{', '.join(sorted(self.markets))}."
            )
        return fitting[0]


def read_settings(path: Path) -> Settings:
    markets = dict(_built_in_markets())
    try:
        given: dict[str, Any] = tomllib.loads(decode(path.read_bytes())) if path.exists() else {}
        for code, keys in dict(given.get("markets", {})).items():
            # A user who chooses a market's sources chooses them all.
            own = {"backup_sources": ()} if "sources" in keys else {}
            markets[code.upper()] = markets.get(code.upper(), {}) | own | dict(keys)
        settings = Settings.model_validate(given | {"markets": markets})
        for code in settings.refresh.markets:
            settings.code(code)
        for code, market in settings.markets.items():
            _check_names(f"markets.{code}", market)
    except ValidationError as error:
        raise UserError(f"{path}: {first_problem(error)}.") from None
    except (TypeError, ValueError, UserError) as error:
        raise UserError(f"{path}: {error}") from None
    return settings


@cache
def _built_in_markets() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("markets.toml").read_text("utf-8"))


def _check_names(place: str, market: Market) -> None:
    """Which sources, engines and rule parameters exist is known only from their folders."""
    for key, names, known in (
        (
            "sources",
            market.sources + market.optional_sources + market.backup_sources,
            _source_names(),
        ),
        ("engine", filter(None, [market.engine]), list(ENGINES)),
    ):
        if unknown := set(names) - set(known):
            raise UserError(f"{place}.{key}: {min(unknown)!r} is not one of {', '.join(known)}.")
    parameters = [engine.parameters for engine in ENGINES.values()]
    for number, regime in enumerate(market.regimes):
        for key in regime.model_extra or {}:
            if not any(key in each.model_fields for each in parameters):
                raise UserError(f"{place}.regimes.{number}.{key}: not a setting.")
        try:
            for each in parameters:
                each.of(regime)
        except ValidationError as error:
            raise UserError(f"{place}.regimes.{number}.{first_problem(error)}.") from None


@cache
def _source_names() -> list[str]:
    # Importing the sources would load pandas, which quick commands must not wait for.
    return folders("pipelines.sources")


def first_problem(error: ValidationError) -> str:
    """The key and the complaint, without the value, which might be a misplaced secret."""
    problem = error.errors()[0]
    place = ".".join(str(part) for part in problem["loc"])
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "extra_forbidden":
        message = "not a setting"
    return f"{place}: {message[0].lower()}{message[1:]}" if place else message
