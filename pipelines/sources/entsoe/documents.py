"""Market documents: day-ahead (A44), imbalance price (A85), volume (A86), energy (A84)."""

import re
from datetime import datetime, timedelta
from functools import cache, partial

import numpy as np
import pandas as pd
from lxml import etree

from pipelines.errors import FileError, UnusedError
from pipelines.markets import Market, Markets
from pipelines.reading.document import Document
from pipelines.reading.text import quoted
from pipelines.sources.entsoe.areas import Area, find_area, in_reversed_days
from pipelines.sources.entsoe.points import child_text, refuse_vast
from pipelines.sources.entsoe.retractions import withdrawn_intervals
from pipelines.sources.entsoe.series import READERS, Columns, is_used
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.records import moment

_WITHDRAWN = "ENTSO-E has withdrawn it (status A13)"
_AREAS = ("in_Domain.mRID", "area_Domain.mRID", "controlArea_Domain.mRID")


def acknowledgement(document: Document) -> str | None:
    """The text of an acknowledgement, which is how the platform says both "none" and "no"."""
    if not etree.QName(document.xml).localname.startswith("Acknowledgement"):
        return None
    return child_text(document.xml, "Reason/text") or "no reason given"


def is_no_data(reason: str) -> bool:
    return "no matching data" in reason.lower()


def is_passing_fault(reason: str) -> bool:
    """The platform also acknowledges with its own faults, which go away on a retry."""
    return bool(re.search("unexpected error|gateway|service unavailable", reason, re.I))


def parse(document: Document, markets: Markets) -> Parsed | None:
    root = document.xml
    if not etree.QName(root).localname.endswith("_MarketDocument"):
        return None
    if reason := acknowledgement(document):
        raise UnusedError(f"it is an ENTSO-E acknowledgement, with no data: {reason.rstrip('.')}")
    kind, status = child_text(root, "type"), child_text(root, "docStatus/value")
    if kind not in READERS:
        raise UnusedError(f"it is an ENTSO-E document of type {kind}, which is not used")
    refuse_vast(root)
    quantity, read, instead = READERS[kind]
    every = root.findall("{*}TimeSeries")
    if status == "A13" and not every:
        every = [root]  # it names its own area and interval
    area_named = cache(partial(find_area, markets, quantity=quantity))
    whole_area = child_text(root, *_AREAS)
    used = [
        (series, area_named(child_text(series, *_AREAS) or whole_area))
        for series in every
        if is_used(series, quantity)
    ]
    if status == "A13" and used:
        note = f"{_WITHDRAWN}, so what it had published for these periods is retracted"
        return Parsed(f"ENTSO-E {kind}", _retractions(document, used), [note])
    pieces: dict[Area, list[Columns]] = {}
    for series, area in used:
        for piece in read(series):
            pieces.setdefault(area, []).append(piece | _currency(series, area, markets))
    if not pieces:
        raise UnusedError(f"it is an ENTSO-E {kind} document with {instead}")
    run, created_utc = "preliminary" if status == "A01" else "settled", _created(root)
    rows = [
        Rows(area.table, run, area.columns | piece, created_utc)
        for area, own in pieces.items()
        for piece in _for_area(root, area, own, markets)
    ]
    return Parsed(f"ENTSO-E {kind}", rows, [note for area in pieces for note in area.notes])


def _retractions(document: Document, used: list[tuple[etree._Element, Area]]) -> list[Rows]:
    root, created_utc = document.xml, _created(document.xml)
    # A reply's documents all bear the time of the request. One that comes beside a withdrawn
    # document replaces it, so the withdrawal is put just before it.
    if created_utc and re.search(r"^entsoe:|\.zip/", document.origin, re.IGNORECASE):
        created_utc -= timedelta(seconds=1)
    return [
        Rows(
            "retractions",
            "settled",
            {"market": area.market, "quantity": area.quantity, "reason": _WITHDRAWN} | intervals,
            created_utc,
        )
        for series, area in used
        for intervals in withdrawn_intervals(root, series)
    ]


def _for_area(
    root: etree._Element, area: Area, pieces: list[Columns], markets: Markets
) -> list[Columns]:
    if area.quantity == "imbalance_volume":
        return [_net(pieces, markets[area.market])]
    if area.quantity == "energy_price":
        # Other operators and processes price the same product, and must not replace this one.
        process = child_text(root, "process.processType")
        marks = [area.code] if area.count > 1 else []
        if process not in ("", "A16"):
            marks.append(process)
        return [piece | {"product": " ".join([piece["product"], *marks])} for piece in pieces]
    return pieces


def _currency(series: etree._Element, area: Area, markets: Markets) -> Columns:
    currency = child_text(series, "currency_Unit.name").upper()
    if not currency and area.quantity != "imbalance_volume":
        raise FileError("the field 'currency_Unit.name' is missing")
    return {"currency": currency or markets[area.market].currency}


def _created(root: etree._Element) -> datetime | None:
    text = child_text(root, "createdDateTime")
    try:
        return moment(text) if text else None
    except (ValueError, OverflowError):
        raise FileError(f"the field 'createdDateTime' holds {quoted(text)}, not a time") from None


def _net(pieces: list[Columns], market: Market) -> Columns:
    """Surplus and deficit come as separate series, and some zones give both for one period."""
    frame = pd.concat(map(pd.DataFrame, pieces), ignore_index=True)
    key, volume = ["start_utc", "minutes"], "system_imbalance_mwh"
    # Even on reversed days, a point with a second quantity has the usual sign.
    is_reversed = in_reversed_days(market, frame["start_utc"].to_numpy())
    frame.loc[is_reversed & ~frame["has_secondary_quantity"], volume] *= -1
    frame = frame.dropna(subset=volume).drop_duplicates([*key, volume])
    # Two volumes in one direction are not summed: they stay apart, and fail as a repeated key.
    frame["repeat"] = frame.groupby([*key, np.sign(frame[volume].to_numpy())]).cumcount().to_numpy()
    how = dict.fromkeys(("currency", "row_number", "problem"), "first") | {volume: "sum"}
    net = frame.groupby([*key, "repeat"]).agg(how).reset_index().drop(columns="repeat")
    return {str(name): net[name].to_numpy() for name in net}
