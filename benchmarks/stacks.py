"""What GB's stacks cost to keep and to read again, as the replies that the Insights API gives."""

import json
from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from typing import Any

import duckdb
import numpy as np

from benchmarks import generate
from benchmarks.timing import best_seconds, compare, imbalance, report
from pipelines.demo import great_britain
from pipelines.ingest.archive import open_archive
from pipelines.local_time import midnight_utc
from pipelines.sources.request import Arrival
from pipelines.workspace import Workspace

_HALF_HOUR = timedelta(minutes=30)


def stacks(folder: Path) -> None:
    """The three take turns, so that a busy machine slows all alike."""
    replies, prices = _simulate(date(2025, 2, 1), date(2025, 2, 28))
    month = _archived(folder / "month", replies + prices)
    one = _archived(folder / "one", replies[:1])
    for number, reply in enumerate(replies):
        (folder / f"{number}.json").write_bytes(reply.body)
    query = f"""
        CREATE TABLE actions AS
        SELECT unnest(data, recursive := true) FROM read_json('{folder}/*.json')
    """

    def read_json() -> None:
        with duckdb.connect() as db:
            db.execute(query)

    rounds = [
        (
            imbalance(month.home, "rebuild").seconds,
            imbalance(one.home, "rebuild").seconds,
            best_seconds(read_json),
        )
        for _ in range(3)
    ]
    whole, start_up, baseline = map(median, zip(*rounds, strict=True))
    work = f"Rebuild a GB month of {len(replies):,} stack replies, beyond the cost of one"
    compare(work, whole - start_up, "DuckDB's read_json", baseline, 6)


def archive(folder: Path) -> None:
    """A week of replies, scaled to a year."""
    replies, _ = _simulate(date(2025, 1, 1), date(2025, 1, 7))
    path = _archived(folder / "archive", replies).archive
    report(
        "Archive, per GB year",
        f"{path.stat().st_size / 2**20 * 365 / 7:.0f} MB in {len(list(path.parent.iterdir()))}"
        " file",
    )


def _simulate(first: date, last: date) -> tuple[list[Arrival], list[Arrival]]:
    """Within a month: a reply for each side of each period, and the prices and market index."""
    prices, index, (_, stack) = great_britain.files(
        np.random.default_rng(7), first, last, generate.ACTIONS_PER_PERIOD
    )
    content = json.loads(stack)
    sides: dict[str, list[dict[str, Any]]] = {}
    for row in content["data"]:
        side = "offer" if row["volume"] > 0 else "bid"
        route = f"{side}/{row['settlementDate']}/{row['settlementPeriod']}"
        sides.setdefault(route, []).append(_with_every_field(row))
    replies = [
        Arrival(
            f"elexon:/balancing/settlement/stack/all/{route}",
            json.dumps(content | {"data": rows}).encode(),
        )
        for route, rows in sides.items()
    ]
    return replies, [Arrival(*prices), Arrival(*index)]


def _with_every_field(row: dict[str, Any]) -> dict[str, Any]:
    """The demo leaves out the times and Elexon's own working. These stand in for them."""
    midnight = midnight_utc(date.fromisoformat(row["settlementDate"]), "Europe/London")
    start = midnight + (row["settlementPeriod"] - 1) * _HALF_HOUR
    volume_mwh = round(row["volume"] * row["transmissionLossMultiplier"], 5)
    return row | {
        "startTime": f"{start.isoformat()}Z",
        "createdDateTime": f"{(start + 2 * _HALF_HOUR).isoformat()}Z",
        "repricedIndicator": False,
        "reserveScarcityPrice": 0.0,
        **{f"{step}AdjustedVolume": row["volume"] for step in ("dmat", "arbitrage", "niv", "par")},
        "finalPrice": row["originalPrice"],
        "tlmAdjustedVolume": volume_mwh,
        "tlmAdjustedCost": round(volume_mwh * (row["originalPrice"] or 0), 2),
    }


def _archived(home: Path, arrivals: Iterable[Arrival]) -> Workspace:
    workspace = Workspace.at(home)
    workspace.create()
    with open_archive(workspace.archive) as raw:
        for arrival in arrivals:
            raw.add([arrival], arrival.origin)
    return workspace
