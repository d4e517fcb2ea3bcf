"""What the user says about a portfolio file, where the file itself does not."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hints:
    unit: str | None = None
    clock: str | None = None
    role: str | None = None
    stamp: str | None = None  # whether a time marks the "start" or the "end" of its row
    period_minutes: int | None = None  # the length of a numbered period
