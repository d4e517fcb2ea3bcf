"""What the user says about a file, where the file itself does not."""

import json
import shlex
from dataclasses import asdict, dataclass, field
from typing import Any

# The names that --column takes.
TIME_NAMES = ("start", "start_utc", "end", "date", "period", "minutes")
FIGURE_NAMES = ("short_price", "long_price", "price", "reference_price", "system_imbalance_mwh")
IMPORT_NAMES = ("market", *TIME_NAMES, "currency", *FIGURE_NAMES)
PORTFOLIO_NAMES = (*TIME_NAMES, "contracted", "metered", "shortfall", "party")


@dataclass(frozen=True)
class Options:
    """Each field is the command-line option of the same name."""

    market: str | None = None
    columns: dict[str, str] = field(default_factory=dict)  # our names, with the file's headings
    currency: str | None = None
    clock: str | None = None  # "local" (the market's), "utc", or a time zone's name
    stamp: str | None = None  # whether a time marks the "start" or the "end" of its row
    unit: str | None = None
    positive: str | None = None  # whether a positive imbalance is a "short" or a "long" system
    dates: str | None = None  # "day-first" or "month-first"
    period_minutes: int | None = None
    role: str | None = None
    where: dict[str, str] = field(default_factory=dict)  # headings, with the value to keep
    date: str | None = None  # as 2024-02-27, for a table that gives only times

    def __bool__(self) -> bool:
        return bool(self.given)

    def __str__(self) -> str:
        """As typed in a shell."""
        words = []
        for name, value in self.given.items():
            if isinstance(value, dict):
                flag = option(name).removesuffix("s")
                words += [f"{flag} {shlex.quote('='.join(pair))}" for pair in value.items()]
            else:
                words.append(f"{option(name)} {shlex.quote(str(value))}")
        return " ".join(words)

    @property
    def given(self) -> dict[str, object]:
        return {name: value for name, value in asdict(self).items() if value}

    def without(self, other: "Options") -> "Options":
        """What these add to the others."""
        added: dict[str, Any] = {}
        for name, value in self.given.items():
            theirs = getattr(other, name)
            if isinstance(value, dict):
                added[name] = {key: each for key, each in value.items() if theirs.get(key) != each}
            elif value != theirs:
                added[name] = value
        return Options(**added)

    def rivals(self, other: "Options") -> bool:
        """Whether one reading of a file replaces the other.

        Both stand if they share no column, and do not give the same figure of the same market.
        """
        own, theirs = self._figures, other._figures
        mine = {heading.casefold(): value.casefold() for heading, value in self.where.items()}
        if any(
            mine.get(h.casefold(), v.casefold()) != v.casefold() for h, v in other.where.items()
        ):
            # They share no row, so only the same figure of the same market is a clash.
            return self.market == other.market is not None and not own.keys().isdisjoint(theirs)
        is_same_market = self.market == other.market or None in (self.market, other.market)
        return (
            not (own and theirs)
            or not set(own.values()).isdisjoint(theirs.values())
            or (is_same_market and not own.keys().isdisjoint(theirs))
        )

    @property
    def _figures(self) -> dict[str, str]:
        """The heading of each figure that is named. A single price is both of the two."""
        named = {
            name: self.columns[name].casefold() for name in FIGURE_NAMES if name in self.columns
        }
        single = named.pop("price", None)
        return dict.fromkeys(("short_price", "long_price"), single) | named if single else named

    def to_json(self) -> str:
        """This text is kept in the archive, so a field must never be renamed."""
        return json.dumps(self.given, sort_keys=True)

    @classmethod
    def from_json(cls, text: str | None) -> "Options":
        return cls(**json.loads(text or "{}"))


def option(name: str) -> str:
    return "--" + name.replace("_", "-")
