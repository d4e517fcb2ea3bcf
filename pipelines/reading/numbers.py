"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from analytics.arrays import Flags, Floats
from pipelines.errors import FileError
from pipelines.reading.text import quoted

BLANKS = {"", "-", "n/a", "na", "n/e", "n.a.", "n.e.", "#n/a", "null", "none", "nan"}
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-"} | dict.fromkeys("£€$"))
_SPACED_GROUP = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_WITH_POINT = re.compile(
    r"[-+]?([1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.A
)
_SWAP_MARKS = str.maketrans(".,", ",.")


def read_numbers(
    cells: Sequence[Any], decimal_mark: Callable[[bool], str | None]
) -> tuple[Floats, Flags]:
    """The values, NaN for a blank, and which cells are not numbers.

    A cell such as 1.234 reads both ways. The rest of its column decides, then `decimal_mark`,
    which is told whether the cells look grouped: 1.500 beside 60 is hardly one and a half.
    """
    kinds = set(map(type, cells))
    if kinds == {float}:
        return np.array(cells), np.zeros(len(cells), bool)
    readings = {cell: _readings(cell) for cell in dict.fromkeys(cells) if type(cell) is not float}
    torn = [cell for cell, (point, comma) in readings.items() if _differ(point, comma)]
    is_grouped = any(cell.endswith("0") for cell in torn) and any(map(_is_whole, readings))
    mark = (_evident_mark(readings.values()) or decimal_mark(is_grouped)) if torn else "."
    if mark is None:
        raise FileError(
            f"{quoted(torn[0])} could have a decimal mark or a thousands separator, and no other "
            "number in the file shows which; save it without thousands separators, as "
            "comma-separated text with decimal points"
        )
    chosen = {cell: _choose(*pair, mark) for cell, pair in readings.items()}
    values = np.array([cell if type(cell) is float else chosen[cell] for cell in cells], float)
    is_bad = np.isinf(values)
    return np.where(is_bad, np.nan, values), is_bad


def is_number(cell: Any) -> bool:
    readings = (cell,) if type(cell) is float else _readings(cell)
    return any(value is not None and not math.isnan(value) for value in readings)


def mark_shown_by(cells: Iterable[str]) -> str | None:
    """The decimal mark of some text cells, if those that read only one way agree."""
    return _evident_mark(map(_readings, cells))


def _is_whole(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"-?[1-9]\d{0,2}", cell.strip()))


def _evident_mark(readings: Iterable[tuple[float | None, float | None]]) -> str | None:
    marks = {
        "." if comma is None else ","
        for point, comma in readings
        if (point is None) != (comma is None)
    }
    return marks.pop() if len(marks) == 1 else None


def _readings(cell: Any) -> tuple[float | None, float | None]:
    """The cell's value if the decimal mark is a point, and if it is a comma."""
    if type(cell) is int:
        return float(cell), float(cell)
    if not isinstance(cell, str):
        return None, None
    text = _SPACED_GROUP.sub("", cell.translate(_SIGNS).strip().removeprefix("'"))
    if text.lower() in BLANKS:
        return math.nan, math.nan
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    elif text.endswith("-"):
        text = f"-{text[:-1]}"
    return _with_point(text), _with_point(text.translate(_SWAP_MARKS))


def _with_point(text: str) -> float | None:
    return float(text.replace(",", "")) if _WITH_POINT.fullmatch(text) else None


def _differ(point: float | None, comma: float | None) -> bool:
    return point is not None and comma is not None and point != comma and not math.isnan(point)


def _choose(point: float | None, comma: float | None, mark: str) -> float:
    first, second = (point, comma) if mark == "." else (comma, point)
    # Infinity marks a cell that is no number at all.
    return first if first is not None else second if second is not None else math.inf
