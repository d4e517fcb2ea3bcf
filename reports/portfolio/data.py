"""What the reports on one party and on many are made from."""

from dataclasses import dataclass

import pandas as pd

from analytics.parties import Ranking
from analytics.portfolio import Assessment
from reports.words.numbers import Money


@dataclass(frozen=True)
class Volumes:
    """A user's file, as it was read and matched to a market's periods."""

    file_name: str
    market_name: str
    reading: str  # how the file's columns, units and times were understood
    money: Money
    unmatched: pd.DataFrame  # row, time and reason, after the party if there are many
    credits: list[str]
    is_simulated: bool

    def amount(self, value: float) -> str:
        return f"{self.money(value)} {self.money.currency}"


@dataclass(frozen=True)
class Portfolio(Volumes):
    period_count: int
    assessment: Assessment


@dataclass(frozen=True)
class Group(Volumes):
    ranking: Ranking
    left_out: list[str]  # the parties with no row matched

    @property
    def parties(self) -> pd.DataFrame:
        return self.ranking.parties

    @property
    def leaning(self) -> pd.DataFrame:
        return self.parties[self.parties["lean"].isin(["short", "long"])]

    @property
    def largest_with_the_system(self) -> pd.Series | None:
        """Of the parties that clearly leaned the system's way, the one with most of its lean."""
        along = self.leaning[self.leaning["lean"] == self.ranking.system_lean.side]
        shares = along["system_lean_share"].dropna()
        return along.loc[shares.idxmax()] if len(shares) else None
