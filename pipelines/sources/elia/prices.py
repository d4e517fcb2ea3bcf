"""Elia's quarter-hourly prices (ods047, ods134, ods162 and ods212), from its website or its API."""

import re
from dataclasses import replace
from datetime import date

import numpy as np

from analytics.arrays import or_else
from pipelines.errors import UnusedError
from pipelines.local_time import midnight_utc
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.options import Options
from pipelines.reading.tables import Table
from pipelines.reading.text import normalise
from pipelines.reading.time_columns import TimeColumns
from pipelines.reading.times import read_times
from pipelines.sources.parsed import Parsed, Rows

NEW_RULE_ANNOUNCED = date(2026, 11, 24)
_MINUTES = 15
_TIME, _IMBALANCE = "datetime", "systemimbalance"
_NEW = "mainpricecomponent(up|down)"
_PARTS = {
    "incremental_price_per_mwh": "marginalincrementalprice",
    "decremental_price_per_mwh": "marginaldecrementalprice",
    "alpha_per_mwh": "alpha",
}
_NEW_PARTS = {
    "incremental_price_per_mwh": "mainpricecomponentup",
    "decremental_price_per_mwh": "mainpricecomponentdown",
    "incentive_per_mwh": "incentivi[sz]ingcomponent",
}
# If the new rule began late, its dataset holds simulated prices after the announced day too. So
# its rows give way to any of Elia's under the old rule (35 and up), and to ENTSO-E's settled ones.
_NEW_PRECEDENCE = {"preliminary": 33, "settled": 34}


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, _IMBALANCE, "|".join([*_PARTS.values(), _NEW]))
    if not tables and re.search("ods(047|134|162)", document.origin):
        # Without their parts, only the name tells real prices from simulated ones.
        tables = find_tables(document, _TIME, _IMBALANCE, "imbalanceprice")
    parsed = Parsed("Elia imbalance prices", [])
    for table in tables:
        parsed.rows.extend(_sheet(table, markets["BE"].time_zone, document.options, parsed.notes))
    return parsed.unless_empty() if tables else None


def _sheet(table: Table, zone: str, options: Options, notes: list[str]) -> list[Rows]:
    if "PT1M" in table.texts(table.find("resolutioncode")):
        raise UnusedError("it holds Elia's estimates by the minute, not its quarter-hourly prices")
    if not len(table):
        return []
    time = TimeColumns(table.require(_TIME, "the time"), stamp="start")
    start_utc = read_times(table, time, zone, replace(options, period_minutes=_MINUTES)).start_utc
    if is_new := bool(table.matching(_NEW)):
        is_simulated = start_utc < np.datetime64(midnight_utc(NEW_RULE_ANNOUNCED, zone))
        if is_simulated.any():
            notes.append(
                f"its prices before {NEW_RULE_ANNOUNCED} are Elia's simulation of a new rule, which"
                " nobody paid"
            )
        if is_simulated.all():
            return []
        table, start_utc = table.where(~is_simulated), start_utc[~is_simulated]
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
    headings = _NEW_PARTS if is_new else _PARTS
    parts = {name: own.numbers(own.find(heading)) for name, heading in headings.items()}
    if is_new:
        parts["incentive_per_mwh"] = or_else(parts["incentive_per_mwh"], 0.0)
    parts["imbalance_mw"] = imbalance_mw
    rows, is_validated = [], _is_validated(table)
    datasets = {"imbalance_versions": table.located | prices}
    if table.matching("|".join(headings.values())):
        datasets["be_part_versions"] = own.located | parts
    for dataset, columns in datasets.items():
        for run, is_run in (("settled", is_validated), ("preliminary", ~is_validated)):
            chosen = {n: each[is_run] for n, each in (columns | {"start_utc": start_utc}).items()}
            chosen |= {"market": "BE", "minutes": _MINUTES, "currency": "EUR"}
            precedence = _NEW_PRECEDENCE[run] if is_new else None
            rows.append(Rows(dataset, run, chosen, precedence=precedence))
    return rows


def _is_validated(table: Table) -> np.ndarray:
    if (status := table.find("qualitystatus")) is None:
        return np.zeros(len(table), bool)
    words = table.texts(status)
    known = {word: normalise(word) == "validated" for word in set(words)}
    return np.array([known[word] for word in words], bool)
