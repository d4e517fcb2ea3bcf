"""The reports that the refresh keeps up to date. Each declares what it reads.

A report is out of date exactly when the digests of those rows, or the settings that it uses, are
not what its ledger recorded.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial

from duckdb import DuckDBPyConnection

from analytics.support.windows import Window, Years
from pipelines.catalog import EARLIER_MONTH_READS, HISTORY_READS, PERIOD_READS, WINDOW_READS
from pipelines.local_time import local_date, now_utc
from pipelines.publishing import history_reports, index, inputs, ledger
from pipelines.warehouse import digests
from pipelines.warehouse.digests import Reads
from pipelines.warehouse.store import is_simulated
from pipelines.workspace import Workspace
from reports.history.report import history_report
from reports.market.report import market_report
from reports.model import Report

COMPARISON = "comparison"


@dataclass(frozen=True)
class Standing:
    subject: str
    name: str
    label: str  # in a message
    build: Callable[[], Report]
    inputs: str
    has_data: bool
    is_finished: bool  # all its days have passed

    def is_current(self, workspace: Workspace) -> bool:
        is_as_recorded = ledger.read(workspace, self.subject, self.name).inputs == self.inputs
        return is_as_recorded and bool(index.editions(workspace, self.subject, self.name))


class Shelf:
    """Every report that one published warehouse can give."""

    def __init__(self, workspace: Workspace, db: DuckDBPyConnection) -> None:
        self.workspace, self.db, self._settings = workspace, db, workspace.settings
        self._digests, self._is_simulated = digests.Stored(db), is_simulated(db)

    def market(self, code: str, window: Window) -> Standing:
        own, *earlier = ((w.first_day, w.last_day) for w in (window, *inputs.yardsticks(window)))
        reads = [
            Reads(WINDOW_READS, [code], *own),
            *(Reads(PERIOD_READS, [code], *days) for days in earlier),
            Reads(EARLIER_MONTH_READS, [code], last_day=window.last_day),
        ]
        return Standing(
            code,
            window.code,
            f"{code} report for {window.label}",
            lambda: market_report(inputs.market_data(self.db, self._settings, code, window)),
            self._inputs([code], reads),
            bool(self._with_data([code], *own)),
            window.last_day < self._today(code),
        )

    def history(self, code: str, years: Years) -> Standing:
        days = history_reports.days_of(self._settings, code, years)
        return Standing(
            code,
            years.code,
            f"{code} report for {years.label}",
            lambda: history_report(history_reports.history(self.db, self._settings, code, years)),
            self._inputs([code], [Reads(HISTORY_READS, [code], *days)]),
            bool(self._with_data([code], *days)),
            is_finished=True,
        )

    def comparison(self, codes: list[str], window: Window) -> Standing:
        """With no markets named, of all that have data."""
        days = window.first_day, window.last_day
        compared = self._with_data(codes or sorted(self._settings.markets), *days)
        reads = Reads(PERIOD_READS, compared, window.previous.first_day, window.last_day)
        return Standing(
            COMPARISON,
            "-".join([window.code, *codes]),
            f"comparison for {window.label}",
            partial(inputs.comparison, self.db, self._settings, codes, window),
            self._inputs(codes or compared, [reads]),
            len(compared) > 1,
            all(window.last_day < self._today(code) for code in compared),
        )

    def with_editions(self) -> list[Standing]:
        found = []
        for code in self._settings.markets:
            windows = sorted(index.reported(self.workspace, code, Window), key=by_end)
            found += [self.market(code, window) for window in windows]
            spans = sorted(index.reported(self.workspace, code, Years), key=lambda each: each.code)
            found += [self.history(code, years) for years in spans]
        # A comparison's name is its window and then its markets, whose codes may have hyphens too.
        longest_first = "|".join(sorted(self._settings.markets, key=len, reverse=True))
        for name in sorted(index.names(self.workspace, COMPARISON)):
            codes = re.findall(f"-({longest_first})(?=-|$)", name)
            with suppress(ValueError):  # any other name is a folder of the user's
                window = Window.parse(name.removesuffix("".join(f"-{code}" for code in codes)))
                if (comparison := self.comparison(codes, window)).name == name:
                    found.append(comparison)
        return found

    def _inputs(self, codes: Iterable[str], reads: Iterable[Reads]) -> str:
        settings = self._settings
        used = [settings.economics, *(settings.markets[code] for code in codes)]
        return digests.of_text(
            *map(self._digests.rows, reads),
            *(each.model_dump_json() for each in used),
            self._is_simulated,
        )

    def _with_data(self, codes: Iterable[str], first: date, last: date) -> list[str]:
        """Digests tell it for whole months, and a part of one needs a look at the periods."""
        held = [c for c in codes if self._digests.rows(Reads(["periods"], [c], first, last))]
        query = "FROM periods WHERE market = ? AND settlement_date = ? LIMIT 1"
        return [c for c in held if first < last or self.db.execute(query, [c, first]).fetchall()]

    def _today(self, code: str) -> date:
        return local_date(now_utc(), self._settings.markets[code].time_zone)


def by_end(window: Window) -> tuple[date, int]:
    return window.last_day, window.day_count
