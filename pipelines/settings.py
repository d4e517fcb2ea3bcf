"""A workspace's imbalance.toml, over the defaults. Secrets come from the environment only."""

import tomllib
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from pipelines.errors import UserError
from pipelines.markets import Market, Section, TimeZone
from pipelines.reading.text import decode
from pipelines.studies.rule import Rule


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
    scenarios: dict[str, Rule] = Field(default_factory=dict)
    email: Email | None = None

    def code(self, name: str) -> str:
        """A market's code, in whatever case it was typed."""
        code = name.strip().upper()
        if code not in self.markets:
            raise UserError(
                f"There is no market {name!r}. Add it to imbalance.toml, or choose from "
                f"{', '.join(sorted(self.markets))}."
            )
        return code


def read_settings(path: Path) -> Settings:
    markets = tomllib.loads(Path(__file__).with_name("markets.toml").read_text("utf-8"))
    try:
        given: dict[str, Any] = tomllib.loads(decode(path.read_bytes())) if path.exists() else {}
        for code, keys in dict(given.get("markets", {})).items():
            markets[code.upper()] = markets.get(code.upper(), {}) | dict(keys)
        settings = Settings.model_validate(given | {"markets": markets})
        for code in settings.refresh.markets:
            settings.code(code)
    except ValidationError as error:
        raise UserError(f"{path}: {first_problem(error)}.") from None
    except (TypeError, ValueError, UserError) as error:
        raise UserError(f"{path}: {error}") from None
    return settings


def first_problem(error: ValidationError) -> str:
    """The key and the complaint, without the value, which might be a misplaced secret."""
    problem = error.errors()[0]
    place = ".".join(str(part) for part in problem["loc"])
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "extra_forbidden":
        message = "not a setting"
    return f"{place}: {message[0].lower()}{message[1:]}" if place else message
