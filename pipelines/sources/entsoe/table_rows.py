"""What the web exports and the File Library share: runs, auctions, and signs of volumes."""

import re
from typing import Any

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError
from pipelines.markets import Market
from pipelines.reading.numbers import BLANKS
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise, quoted
from pipelines.sources.entsoe.areas import Area, in_reversed_days
from pipelines.sources.parsed import Rows

VOLUME = "system_imbalance_mwh"
_SITUATIONS = {"deficit": 1.0, "surplus": -1.0, "balanced": 0.0, "symmetric": 0.0}


def is_any_of(texts: np.ndarray, pattern: str) -> Flags:
    """Which texts match once normalised."""
    known = {text: re.fullmatch(pattern, normalise(text.removesuffix(".0"))) for text in set(texts)}
    return np.array([known[text] is not None for text in texts], bool)


def is_first_auction(table: Table) -> Flags:
    return ~is_any_of(table.texts(table.find("sequence")), "(sequence)*[2-9]")


def runs(table: Table, status: int | None) -> np.ndarray:
    is_early = is_any_of(table.texts(status), "estimated|intermediate")
    return np.array(["settled", "preliminary"], object).take(is_early.astype(int))


def rows_by_run(
    table: Table, area: Area, columns: dict[str, Any], is_own: Flags, row_runs: np.ndarray
) -> list[Rows]:
    if area.is_partial_volume:  # that table has no place for a row without its figure
        is_own = is_own & (~np.isnan(columns[VOLUME]) | table.problems.astype(bool))
    rows = []
    for run in sorted(set(row_runs[is_own])):
        wanted = np.flatnonzero(is_own)[row_runs[is_own] == run]
        chosen = {n: np.broadcast_to(value, len(table))[wanted] for n, value in columns.items()}
        rows.append(Rows(area.table, run, chosen))
    return rows


def volumes(table: Table, column: int) -> Floats:
    if not re.search("mwh|volume$", table.names[column]):
        raise FileError(f"the heading {quoted(table.headings[column])} does not give MWh")
    situation = table.require("situation.*", "the Situation, which gives the volume its sign")
    size = table.numbers(column)
    sign = np.array([_SITUATIONS.get(word.lower(), np.nan) for word in table.texts(situation)])
    table.flag_cells(np.isnan(sign) & (size > 0), situation, "is not Surplus, Deficit or Balanced")
    table.flag_cells(size < 0, column, "is negative, though the Situation gives the sign")
    return np.where(size == 0, 0, sign * size) + 0.0


def rightly_signed(
    table: Table,
    volume_mwh: Floats,
    market: Market,
    start_utc: np.ndarray,
    rows: Flags,
    notes: list[str],
) -> Floats:
    """On reversed days a volume has the usual sign only if it has a Difference beside it."""
    is_reversed = rows & ~np.isnan(volume_mwh) & in_reversed_days(market, start_utc)
    if not is_reversed.any():
        return volume_mwh
    cause = f"ENTSO-E swapped surplus and deficit in {market.name} on some of its days"
    if (difference := table.find("difference.*")) is None:
        notes.append(f"{cause}, and their volumes are not used: only 'Difference' shows the sign")
        return np.where(is_reversed, np.nan, volume_mwh)
    is_reversed &= np.array([text.lower() in BLANKS for text in table.peek(difference)])
    if is_reversed.any():
        notes.append(f"{cause}, so their volumes with no 'Difference' were reversed")
    return np.where(is_reversed, -volume_mwh, volume_mwh) + 0.0
