"""Energy-Charts' reply: a list of times and a list of day-ahead prices."""

import re
from datetime import UTC, datetime
from typing import Any

import numpy as np

from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.text import normalise
from pipelines.sources.day_ahead import markets_of_zone
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.records import Field, number, read_fields
from pipelines.sources.unsaid import given_market

FROM_SMARD = "Energy-Charts prices, from SMARD"


def unix_time(value: Any) -> datetime:
    if not 0 < number(value) < 2**32:
        raise ValueError
    return datetime.fromtimestamp(number(value), UTC).replace(tzinfo=None)


_FIELDS = {"start_utc": Field("unix_seconds", unix_time), "price_per_mwh": Field("price", number)}


def parse(document: Document, markets: Markets) -> Parsed | None:
    content = document.json
    is_ours = document.origin.startswith("energy_charts:")
    if not isinstance(content, dict) or not (is_ours or "unix_seconds" in content):
        return None
    for name in ("unix_seconds", "price"):
        if not isinstance(content.get(name), list):
            raise FileError(f"the field {name!r} is missing; its format may have changed")
    if len(content["unix_seconds"]) != len(content["price"]):
        raise FileError("the fields 'unix_seconds' and 'price' differ in length")
    if normalise(content.get("unit", "EUR/MWh")) not in ("eurmwh", "eurmegawatthour"):
        raise FileError(f"the field 'unit' holds {content['unit']!r}, not EUR/MWh")
    zone = re.search(r"bzn=([\w-]+)", document.origin)
    codes = markets_of_zone(markets, zone[1]) if zone else []
    cause = "an Energy-Charts reply does not name its zone, and its file's name has no bzn=HU"
    codes = codes or [given_market(document.options, markets, cause)]
    if not content["price"]:
        raise UnusedError("it is an Energy-Charts reply with no prices")
    records = [
        {"unix_seconds": seconds, "price": price}
        for seconds, price in zip(content["unix_seconds"], content["price"], strict=True)
    ]
    columns = read_fields(records, _FIELDS)
    columns |= {"currency": "EUR", "provider": "exchange"}
    columns["minutes"] = _minutes(np.array(columns["start_utc"], "datetime64[m]"))
    rows = [Rows("reference_versions", "settled", columns | {"market": code}) for code in codes]
    is_smards = "smard" in normalise(content.get("license_info", ""))
    return Parsed(FROM_SMARD if is_smards else "Energy-Charts prices", rows)


def _minutes(starts: np.ndarray) -> np.ndarray:
    """Lengths are not given. An hour with any time inside it is in quarters; a gap stays a gap."""
    hours = starts.astype("datetime64[h]")
    return np.where(np.isin(hours, hours[starts != hours]), 15, 60)
