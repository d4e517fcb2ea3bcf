"""The values that a chart shows under the pointer, in HTML. They need no script."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reports.words.numbers import is_known, number

_POINT_INCHES = 0.09


@dataclass(frozen=True)
class Spot:
    """A rectangle, in thousandths of the picture from its top left, and what it says."""

    x: int
    y: int
    width: int
    height: int
    text: str


# Each is an axes, a range of x and one of y in its data, and a text. None spans the whole axes.
_Range = tuple[float, float] | None
_noted: WeakKeyDictionary[Figure, list[tuple[int, _Range, _Range, str]]] = WeakKeyDictionary()


def note(axes: Axes, xs: Iterable[_Range], ys: Iterable[_Range], texts: Iterable[str]) -> None:
    """Called while drawing. A range with no width is a point."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    position = figure.axes.index(axes)
    entries = ((position, *each) for each in zip(xs, ys, texts, strict=False))
    _noted.setdefault(figure, []).extend(entries)


def columns(axes: Axes, x: Any, texts: Iterable[str]) -> None:
    """A strip for each position along the horizontal axis."""
    half = (np.diff(x).min() if len(x) > 1 else 1) / 2
    note(axes, [(at - half, at + half) for at in x], [None] * len(x), texts)


def points(axes: Axes, x: Any, y: Any, texts: Iterable[str]) -> None:
    note(axes, zip(x, x, strict=True), zip(y, y, strict=True), texts)


def described(rows: pd.DataFrame, unit: str = "") -> list[str]:
    """Each row's first cell, and then its figures by name."""
    name = str(rows.columns[0])

    def first(value: Any) -> str:
        if isinstance(value, pd.Timestamp):
            return f"{value:%B %Y}" if name == "Month" else f"{value.day} {value:%B %Y}"
        return value if isinstance(value, str) else f"{name} {figure(value)}"

    def lines(values: Iterable[Any]) -> list[str]:
        known = ((n, v) for n, v in zip(rows.columns[1:], values, strict=True) if is_known(v))
        return [f"{label}: {figure(value)} {unit}".strip() for label, value in known] or ["No data"]

    return ["\n".join([first(lead), *lines(rest)]) for lead, *rest in rows.itertuples(index=False)]


def figure(value: float) -> str:
    return number(value, 0 if abs(value) >= 10_000 or value == int(value) else 2)


def spots(drawn: Figure) -> list[Spot]:
    """Ask once the figure is laid out."""
    found = []
    least = _POINT_INCHES / drawn.get_size_inches()
    for position, xs, ys, text in _noted.pop(drawn, []):
        axes = drawn.axes[position]
        corners = np.column_stack([xs or axes.get_xlim(), ys or axes.get_ylim()])
        corners = axes.transData.transform(corners) / drawn.bbox.size
        middle, size = corners.mean(axis=0), np.abs(corners[1] - corners[0])
        size = np.where(size > 0, size, least)
        box = 1000 * np.array([middle[0] - size[0] / 2, 1 - middle[1] - size[1] / 2, *size])
        if np.isfinite(box).all():
            x, y, width, height = np.ceil(box).astype(int).tolist()
            found.append(Spot(x, y, width, height, text))
    return found
