"""The points of an ENTSO-E time series, placed in time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from lxml import etree

from analytics.arrays import Flags, Floats, Integers, Texts
from pipelines.errors import FileError
from pipelines.reading import limits
from pipelines.reading.text import quoted
from pipelines.sources.records import moment

_CATEGORY = "imbalance_Price.category"


@dataclass(frozen=True)
class Points:
    start_utc: np.ndarray
    minutes: int
    value: Floats
    category: str
    row_number: Integers  # the line of the Period
    has_secondary_quantity: Flags


def child_text(element: etree._Element, *paths: str) -> str:
    """The text of the first of these children that is there, in any namespace."""
    for path in paths:
        found = element.findtext("/".join(f"{{*}}{step}" for step in path.split("/")))
        if found:
            return str(found).strip()
    return ""


def refuse_vast(root: etree._Element) -> None:
    """A few stepped points can stand for years of periods, so count before expanding them."""
    periods = root.iterfind("{*}TimeSeries/{*}Period")
    if sum(max(grid(each)[2], 0) * _curve_count(each) for each in periods) > limits.XML_POINTS:
        raise FileError(f"its series are over the limit of {limits.XML_POINTS:,} points")


def _curve_count(period: etree._Element) -> int:
    return len({each.text for each in period.iter(f"{{*}}{_CATEGORY}")}) or 1


def series_points(
    series: etree._Element, value_name: str, *, is_by_category: bool = False
) -> Iterator[Points]:
    """A point with no value is a gap. With `is_by_category`, each category is its own curve."""
    is_stepped = child_text(series, "curveType") == "A03"
    for period in series.iterfind("{*}Period"):
        start, minutes, length = grid(period)
        positions, values, categories = _columns(period, value_name)
        if len(positions) and not 1 <= positions.min() <= positions.max() <= length:
            raise FileError(
                f"the Period at line {period.sourceline} has a position outside its interval"
            )
        has_secondary = _has_secondary_quantity(period, len(positions))
        if not is_by_category:
            categories = np.full(len(positions), "")
        has_value = ~np.isnan(values)
        for category in np.unique(categories[has_value]):
            # A point with neither a value nor a category ends every curve.
            rows = np.flatnonzero((categories == category) | (~has_value & (categories == "")))
            rows = rows[np.lexsort((has_value[rows], positions[rows]))]
            slots = positions[rows]
            if is_stepped:  # an omitted point repeats the last, to the Period's end
                repeats = np.maximum(np.diff(slots, append=length + 1), 1)
                into_run = np.arange(repeats.sum()) - np.repeat(
                    np.cumsum(repeats) - repeats, repeats
                )
                rows, slots = np.repeat(rows, repeats), np.repeat(slots, repeats) + into_run
            starts = start + (slots - 1) * np.timedelta64(minutes, "m")
            lines = np.full(len(rows), period.sourceline or 0)
            yield Points(starts, minutes, values[rows], str(category), lines, has_secondary[rows])


def grid(period: etree._Element) -> tuple[np.datetime64, int, int]:
    """A Period's start, the minutes in each of its intervals, and how many there are."""
    resolution = child_text(period, "resolution")
    step = re.fullmatch(r"PT([1-9]\d{0,3})([MH])", resolution, re.A)
    if not step:
        raise FileError(f"the field 'resolution' holds {quoted(resolution)}, not minutes or hours")
    minutes = int(step[1]) * (60 if step[2] == "H" else 1)
    try:
        start, end = (
            moment(child_text(period, f"timeInterval/{name}")) for name in ("start", "end")
        )
    except (ValueError, OverflowError):
        raise FileError(
            f"the Period at line {period.sourceline} has no readable 'timeInterval'"
        ) from None
    length = (end - start) // timedelta(minutes=minutes)
    return np.datetime64(start, "s"), minutes, length


def _has_secondary_quantity(period: etree._Element, point_count: int) -> Flags:
    if period.find("{*}Point/{*}secondaryQuantity") is None:
        return np.zeros(point_count, bool)
    points = period.iterfind("{*}Point")
    return np.array([point.find("{*}secondaryQuantity") is not None for point in points])


def _has_unknown_field(period: etree._Element, value_name: str) -> bool:
    """This tells points whose value has been renamed from points that have none."""
    known = ("position", value_name, "secondaryQuantity", _CATEGORY)
    fields = period.iterfind("{*}Point/{*}*")
    return any(len(field) == 0 and etree.QName(field).localname not in known for field in fields)


def _columns(period: etree._Element, value_name: str) -> tuple[Integers, Floats, Texts]:
    # Collecting each field across the Period in one call is many times faster than by Point.
    namespace = etree.QName(period).namespace
    prefix, namespaces = ("n:", {"n": namespace}) if namespace else ("", None)

    def texts(name: str) -> list[str]:
        path = f"{prefix}Point/{prefix}{name}/text()"
        return list(period.xpath(path, namespaces=namespaces, smart_strings=False))

    count = int(period.xpath(f"count({prefix}Point)", namespaces=namespaces))
    positions, categories = texts("position"), texts(_CATEGORY)
    values = [text for text in texts(value_name) if not text.isspace()]
    if not len(positions) == len(values) == count or len(categories) not in (0, count):
        points = period.findall("{*}Point")
        positions, values, categories = (
            [child_text(point, name) for point in points]
            for name in ("position", value_name, _CATEGORY)
        )
        if not any(values) and _has_unknown_field(period, value_name):
            raise FileError(f"the field {value_name!r} is missing; its format may have changed")
        values = [value or "nan" for value in values]
    try:
        return (
            np.array(positions, np.int64),
            np.array(values, float),
            np.char.strip(np.array(categories or [""] * count, str)),
        )
    except (ValueError, OverflowError) as error:
        raise FileError(
            f"the Period at line {period.sourceline} has a 'position' or {value_name!r} that is not"
            f" a number ({error})"
        ) from None
