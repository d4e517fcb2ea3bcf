"""The figures in one time series of a market document, for each type of document."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from lxml import etree

from pipelines.errors import FileError
from pipelines.markets import Quantity
from pipelines.reading.text import quoted
from pipelines.sources.entsoe.points import Points, child_text, series_points
from pipelines.sources.parsed import exchange_price

Columns = dict[str, Any]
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


def is_used(series: etree._Element, quantity: Quantity) -> bool:
    if quantity == "imbalance_volume":
        return child_text(series, "businessType") in ("", "A19")
    if quantity == "reference_price":  # sequence 2 is another auction; other contracts are intraday
        sequence = child_text(series, "classificationSequence_AttributeInstanceComponent.position")
        contract = child_text(series, "contract_MarketAgreement.type")
        return sequence in ("", "1") and contract in ("", "A01")
    return True


def _day_ahead(series: etree._Element) -> Iterator[Columns]:
    for points in _prices(series, "price.amount"):
        yield _placed(points) | exchange_price(points.value)


def _imbalance_prices(series: etree._Element) -> Iterator[Columns]:
    for points in _prices(series, "imbalance_Price.amount", is_by_category=True):
        if points.category not in _PRICES:
            raise FileError(
                f"the field 'imbalance_Price.category' holds the unknown {quoted(points.category)}"
            )
        yield _placed(points) | dict.fromkeys(_PRICES[points.category], points.value)


def _imbalance_volumes(series: etree._Element) -> Iterator[Columns]:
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
        yield _placed(points) | {
            "system_imbalance_mwh": volume_mwh,
            "problem": problem,
            "has_secondary_quantity": points.has_secondary_quantity,
        }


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


# Each type's quantity, its reader, and what a document has if that finds nothing.
READERS: dict[str, tuple[Quantity, Callable[[etree._Element], Iterator[Columns]], str]] = {
    "A44": ("reference_price", _day_ahead, "no prices of the coupled day-ahead auction"),
    "A85": ("imbalance_price", _imbalance_prices, "no prices"),
    "A86": ("imbalance_volume", _imbalance_volumes, "no settled volumes (B33 is another series)"),
    "A84": ("energy_price", _energy_prices, "no prices"),
}


def _prices(
    series: etree._Element, value_name: str, *, is_by_category: bool = False
) -> Iterator[Points]:
    unit = child_text(series, "price_Measure_Unit.name", "price_Measurement_Unit.name")
    if unit.upper() not in ("", "MWH"):
        raise FileError(f"its prices are per {quoted(unit)}, not per MWh")
    return series_points(series, value_name, is_by_category=is_by_category)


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
