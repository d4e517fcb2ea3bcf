"""Elia's quarter-hourly prices (ods047, ods134 and ods162), from its website or its API."""

from dataclasses import replace

import numpy as np

from pipelines.errors import UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.options import Options
from pipelines.reading.tables import Table, find_tables
from pipelines.reading.text import normalise
from pipelines.reading.time_columns import TimeColumns
from pipelines.reading.times import read_times
from pipelines.sources.parsed import Parsed, Rows

_MINUTES = 15
_TIME, _IMBALANCE = "datetime", "systemimbalance"
_PARTS = {
    "incremental_price_per_mwh": "marginalincrementalprice",
    "decremental_price_per_mwh": "marginaldecrementalprice",
    "alpha_per_mwh": "alpha",
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, _IMBALANCE, "|".join(_PARTS.values()))
    zone = markets["BE"].time_zone
    rows = [rows for table in tables for rows in _sheet(table, zone, document.options)]
    return Parsed("Elia imbalance prices", rows) if tables else None


def _sheet(table: Table, zone: str, options: Options) -> list[Rows]:
    if (resolution := table.find("resolutioncode")) is not None and "PT1M" in table.texts(
        resolution
    ):
        raise UnusedError("it holds Elia's estimates by the minute, not its quarter-hourly prices")
    if not len(table):
        return []
    time = TimeColumns(table.require(_TIME, "the time"), stamp="start")
    start_utc = read_times(table, time, zone, replace(options, period_minutes=_MINUTES)).start_utc
    # Elia's imbalance is mean power, and negative when the system is short.
    imbalance_mw = 0.0 - table.numbers(table.require(_IMBALANCE, "the system imbalance"))
    prices = {
        f"{side}_price_per_mwh": table.numbers(
            table.require(f"({word})?imbalanceprice", "the price")
        )
        for side, word in (("short", "negative"), ("long", "positive"))
    }
    prices["system_imbalance_mwh"] = imbalance_mw * _MINUTES / 60
    own = table.apart()  # a bad part must not cost the period its published price
    parts = {name: own.numbers(own.find(heading)) for name, heading in _PARTS.items()}
    parts["imbalance_mw"] = imbalance_mw
    rows, is_validated = [], _is_validated(table)
    for dataset, columns in (
        ("imbalance_versions", table.located | prices),
        ("be_part_versions", own.located | parts),
    ):
        for run, is_run in (("settled", is_validated), ("preliminary", ~is_validated)):
            chosen = {n: each[is_run] for n, each in (columns | {"start_utc": start_utc}).items()}
            chosen |= {"market": "BE", "minutes": _MINUTES, "currency": "EUR"}
            rows.append(Rows(dataset, run, chosen))
    return rows


def _is_validated(table: Table) -> np.ndarray:
    if (status := table.find("qualitystatus")) is None:
        return np.zeros(len(table), bool)
    words = table.texts(status)
    known = {word: normalise(word) == "validated" for word in set(words)}
    return np.array([known[word] for word in words], bool)
