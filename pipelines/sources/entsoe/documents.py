"""Market documents: day-ahead (A44), imbalance price (A85), volume (A86), energy (A84)."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from lxml import etree

from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets, market_of_area
from pipelines.reading.document import Document
from pipelines.reading.text import quoted
from pipelines.sources.entsoe.points import Points, child_text, refuse_vast, series_points
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.records import moment

Columns = dict[str, Any]
_AREAS = ("in_Domain.mRID", "area_Domain.mRID", "controlArea_Domain.mRID")
_PRICES = {"A04": ["long_price_per_mwh"], "A05": ["short_price_per_mwh"]}
_PRICES[""] = _PRICES["A04"] + _PRICES["A05"]
_IMBALANCE_SIGNS = {"A01": -1, "A02": 1, "A03": 0}  # surplus, deficit, balanced
_DIRECTIONS = {"A01": "up", "A02": "down"}
_PRODUCTS = {"A95": "fcr", "A96": "afrr", "A97": "mfrr", "A98": "rr"}
_VARIANTS = (
    "mktPSRType.psrType",
    "standard_MarketProduct.marketProductType",
    "original_MarketProduct.marketProductType",
)


def acknowledgement(document: Document) -> str | None:
    """The text of an acknowledgement, which is how the platform says both "none" and "no"."""
    if not etree.QName(document.xml).localname.startswith("Acknowledgement"):
        return None
    return child_text(document.xml, "Reason/text") or "no reason given"


def is_no_data(reason: str) -> bool:
    return "no matching data" in reason.lower()


def parse(document: Document, markets: Markets) -> Parsed | None:
    root = document.xml
    if not etree.QName(root).localname.endswith("_MarketDocument"):
        return None
    if reason := acknowledgement(document):
        raise UnusedError(f"it is an ENTSO-E acknowledgement, with no data: {reason.rstrip('.')}")
    kind, status = child_text(root, "type"), child_text(root, "docStatus/value")
    if kind not in _READERS:
        raise UnusedError(f"it is an ENTSO-E document of type {kind}, which is not used")
    if status == "A13":
        raise UnusedError("ENTSO-E has withdrawn it (status A13)")
    refuse_vast(root)
    dataset, read, instead = _READERS[kind]
    run = "preliminary" if status == "A01" else "settled"
    rows = []
    for series in root.iterfind("{*}TimeSeries"):
        if pieces := list(read(series)):
            code = _market(root, series, kind, markets)
            currency = child_text(series, "currency_Unit.name").upper()
            if not currency and kind != "A86":
                raise FileError("the field 'currency_Unit.name' is missing")
            common = {"market": code, "currency": currency or markets[code].currency}
            rows += [Rows(dataset, run, common | piece, _created(root)) for piece in pieces]
    if not rows:
        raise UnusedError(f"it is an ENTSO-E {kind} document with {instead}")
    return Parsed(f"ENTSO-E {kind}", [_net(rows)] if kind == "A86" else rows)


def _day_ahead(series: etree._Element) -> Iterator[Columns]:
    # Sequence 2 is another auction, and other contract types are intraday.
    sequence = child_text(series, "classificationSequence_AttributeInstanceComponent.position")
    if sequence in ("", "1") and child_text(series, "contract_MarketAgreement.type") in ("", "A01"):
        for points in _prices(series, "price.amount"):
            yield _placed(points) | {"provider": "exchange", "price_per_mwh": points.value}


def _imbalance_prices(series: etree._Element) -> Iterator[Columns]:
    for points in _prices(series, "imbalance_Price.amount"):
        if points.category not in _PRICES:
            raise FileError(
                f"the field 'imbalance_Price.category' holds the unknown {quoted(points.category)}"
            )
        yield _placed(points) | dict.fromkeys(_PRICES[points.category], points.value)


def _imbalance_volumes(series: etree._Element) -> Iterator[Columns]:
    if child_text(series, "businessType") not in ("", "A19"):
        return
    # With no direction the volume is signed, and a surplus is positive.
    is_signed = not child_text(series, "flowDirection.direction")
    sign = -1 if is_signed else _coded(series, "flowDirection.direction", _IMBALANCE_SIGNS)
    is_power = _coded(series, "quantity_Measure_Unit.name", {"MWH": False, "MAW": True})
    for points in series_points(series, "quantity"):
        problem = np.full(len(points.value), None, object)
        problem[(points.value < 0) & (not is_signed)] = (
            "the volume is negative, though its direction is given"
        )
        volume_mwh = sign * points.value * (points.minutes / 60 if is_power else 1)
        yield _placed(points) | {"system_imbalance_mwh": volume_mwh, "problem": problem}


def _energy_prices(series: etree._Element) -> Iterator[Columns]:
    business = child_text(series, "businessType")
    product = " ".join(
        filter(
            None,
            [_PRODUCTS.get(business, business), *(child_text(series, name) for name in _VARIANTS)],
        )
    )
    direction = _coded(series, "flowDirection.direction", _DIRECTIONS)
    for points in _prices(series, "activation_Price.amount"):
        yield _placed(points) | {
            "direction": direction,
            "product": product,
            "price_per_mwh": points.value,
        }


_READERS: dict[str, tuple[str, Callable[[etree._Element], Iterator[Columns]], str]] = {
    "A44": ("reference_versions", _day_ahead, "no prices of the coupled day-ahead auction"),
    "A85": ("imbalance_versions", _imbalance_prices, "no prices"),
    "A86": ("imbalance_versions", _imbalance_volumes, "no settled volumes (B33 is another series)"),
    "A84": ("energy_price_versions", _energy_prices, "no prices"),
}


def _prices(series: etree._Element, value_name: str) -> Iterator[Points]:
    unit = child_text(series, "price_Measure_Unit.name", "price_Measurement_Unit.name")
    if unit.upper() not in ("", "MWH"):
        raise FileError(f"its prices are per {quoted(unit)}, not per MWh")
    return series_points(series, value_name)


def _placed(points: Points) -> Columns:
    return {
        "row_number": points.row_number,
        "start_utc": points.start_utc,
        "minutes": points.minutes,
    }


def _coded(series: etree._Element, name: str, meanings: dict[str, Any]) -> Any:
    code = child_text(series, name, name.replace("Measure_", "Measurement_")).upper()
    if code not in meanings:
        raise FileError(
            f"the field {name!r} holds {quoted(code)}, not one of {', '.join(meanings)}"
        )
    return meanings[code]


def _market(root: etree._Element, series: etree._Element, kind: str, markets: Markets) -> str:
    area = child_text(series, *_AREAS) or child_text(root, *_AREAS)
    code = market_of_area(markets, area)
    if code is None:
        raise UnusedError(f"its area {quoted(area)} is in no market; add one to imbalance.toml")
    if kind == "A86" and markets[code].volume_area not in (None, area):
        raise UnusedError(f"its volumes are for {area}, which is only a part of {code}")
    return code


def _created(root: etree._Element) -> datetime | None:
    text = child_text(root, "createdDateTime")
    try:
        return moment(text) if text else None
    except (ValueError, OverflowError):
        raise FileError(f"the field 'createdDateTime' holds {quoted(text)}, not a time") from None


def _net(rows: list[Rows]) -> Rows:
    """Surplus and deficit come as separate series, and some zones give both for one period."""
    frame = pd.concat(pd.DataFrame(piece.columns) for piece in rows)
    key, volume = ["market", "start_utc", "minutes"], "system_imbalance_mwh"
    frame = frame.dropna(subset=volume).drop_duplicates([*key, volume])
    # Two volumes in one direction are not summed: they stay apart, and fail as a repeated key.
    frame["repeat"] = frame.groupby([*key, np.sign(frame[volume].to_numpy())]).cumcount().to_numpy()
    how = dict.fromkeys(("currency", "row_number", "problem"), "first") | {volume: "sum"}
    net = frame.groupby([*key, "repeat"]).agg(how).reset_index().drop(columns="repeat")
    return replace(rows[0], columns={name: net[name].to_numpy() for name in net})
