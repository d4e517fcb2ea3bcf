"""The general kinds of chart. Each takes a frame whose first column is the horizontal axis."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reports.drawing import hover, style
from reports.drawing.axes import (
    THOUSANDS,
    category_label,
    is_narrow,
    legend,
    x_axis,
    x_positions,
    y_axis,
)
from reports.drawing.scale import Scale
from reports.model import Chart
from reports.words.numbers import rounded

Colours = Mapping[str, str]  # by column
_MOST_MARKED_POINTS = 40
_FEW_BARS = 8  # up to so many rows, a long bar leaves the others readable


class Callout(NamedTuple):
    """A label beside one point."""

    row: int
    value: float
    text: str


@dataclass(frozen=True)
class Panel:
    unit: str
    colours: Colours
    is_bars: bool = False
    is_clipped: bool = True
    shows_zero: bool = False  # so that small moves look small
    callout: Callout | None = None


def series(title: str, description: str, data: pd.DataFrame, *panels: Panel) -> Chart:
    """Lines or bars, in panels that share the horizontal axis. An empty column is left out."""
    data = data.loc[:, data.notna().any()]
    x = data.iloc[:, 0]
    drawn = [{name: colour for name, colour in p.colours.items() if name in data} for p in panels]
    scales = [
        Scale.of(data[list(colours)], "point") if panel.is_clipped else Scale(-np.inf, np.inf, "")
        for panel, colours in zip(panels, drawn, strict=True)
    ]

    def draw(figure: Figure) -> None:
        all_axes = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, panel, colours, scale in zip(all_axes, panels, drawn, scales, strict=True):
            for name, colour in colours.items():
                (_bars if panel.is_bars else _line)(axes, x_positions(x), data[name], colour, scale)
            if panel.shows_zero:
                axes.axhline(0, color=style.EXCHANGE, linewidth=0.6)
            if panel.callout:
                _call_out(axes, panel.callout, len(x))
            y_axis(axes, panel.unit)
            texts = hover.described(data[[x.name, *colours]], panel.unit)
            hover.columns(axes, x_positions(x), texts)
        x_axis(figure, all_axes[-1], x)
        figure.align_ylabels()
        legend(figure)

    units = {name: f"{name} ({panel.unit})" for panel in panels for name in panel.colours}
    note = " ".join(scale.note for scale in scales).strip()
    return Chart(
        title, description, data.rename(columns=units), draw, note, 1.25 + 0.7 * len(panels)
    )


def _call_out(axes: Axes, callout: Callout, row_count: int) -> None:
    is_late = callout.row > 0.6 * row_count
    axes.annotate(
        callout.text,
        (callout.row, callout.value),
        (-7 if is_late else 7, 0),
        textcoords="offset points",
        ha="right" if is_late else "left",
        va="center",
        fontweight="bold",
        bbox=style.BACKING,
    )


def stands_alone(values: pd.Series) -> pd.Series:
    """A value between two gaps is on no line, so it needs a marker."""
    return values.notna() & values.shift(1).isna() & values.shift(-1).isna()


def _line(axes: Axes, x: np.ndarray, values: pd.Series, colour: str, scale: Scale) -> None:
    is_alone = stands_alone(values)
    axes.plot(
        x,
        scale.clip(values),
        color=colour,
        label=values.name,
        linestyle="--" if colour == style.EXCHANGE else "-",
        linewidth=0.9 if len(x) > 150 else None,
        marker="o",
        markevery=list(is_alone | (len(x) <= _MOST_MARKED_POINTS)),
    )
    _mark_clipped(axes, x, values, colour, scale)


def _bars(axes: Axes, x: np.ndarray, values: pd.Series, colour: str, scale: Scale) -> None:
    """One outline for all the bars of a series, which draws far faster than a patch for each."""
    half = 0.42 * (np.diff(x).min() if len(x) > 1 else 1)
    edges = np.column_stack([x - half, x + half]).ravel()
    heights = np.column_stack([np.nan_to_num(scale.clip(values)), np.zeros(len(x))]).ravel()[:-1]
    axes.stairs(heights, edges, fill=True, color=colour, linewidth=0, label=values.name)
    axes.axhline(0, color=style.EXCHANGE, linewidth=0.6)
    _mark_clipped(axes, x, values, style.INK, scale)


def _mark_clipped(axes: Axes, x: np.ndarray, values: pd.Series, colour: str, scale: Scale) -> None:
    for is_out, marker in (values > scale.high, "^"), (values < scale.low, "v"):
        if is_out.any():
            axes.plot(x[is_out], scale.clip(values[is_out]), marker, color=colour, markersize=5)


def histogram(
    title: str, description: str, groups: Mapping[str, pd.Series], colours: Colours, unit: str
) -> Chart:
    scale = Scale.of(pd.concat(groups.values()), "period")
    edges = np.linspace(scale.low, scale.high, 41)
    counts = {
        name: np.histogram(scale.clip(values.dropna()), edges)[0] for name, values in groups.items()
    }
    data = pd.DataFrame({f"From ({unit})": edges[:-1], f"To ({unit})": edges[1:], **counts})

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for name, count in counts.items():
            axes.stairs(count, edges, fill=True, color=colours[name], alpha=0.25, linewidth=0)
            axes.stairs(count, edges, color=colours[name], linewidth=1.3, label=name)
        y_axis(axes, "Periods")
        bands = [
            f"{hover.figure(low)} to {hover.figure(high)} {unit}" for low, high in pairwise(edges)
        ]
        texts = hover.described(pd.DataFrame({"Band": bands, **counts}), "periods")
        hover.columns(axes, (edges[:-1] + edges[1:]) / 2, texts)
        x_axis(figure, axes, pd.Series(edges, name=unit))
        legend(figure)

    return Chart(title, description, data, draw, scale.note)


def scatter(title: str, description: str, data: pd.DataFrame, *, is_clipped: bool = True) -> Chart:
    """The second column against the first, which is a system imbalance and gives the colour."""
    x, y = data.iloc[:, 0], data.iloc[:, 1]
    scale = Scale.of(y, "period") if is_clipped else Scale(-np.inf, np.inf, "")
    points = pd.DataFrame({"x": x, "y": scale.clip(y)})
    # Points that would print on top of each other are drawn once.
    cell = ((points - points.min()) / (points.max() - points.min()) * [220, 90]).round()
    points = points[~cell.duplicated()]
    told = points[
        ~(cell.loc[points.index] // 3).duplicated()
    ]  # as many as a pointer can tell apart
    texts = [f"{hover.figure(x[row])} MWh: {hover.figure(y[row])} {y.name}" for row in told.index]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for label, colour, side in (
            ("System short", style.SHORT, points[points["x"] > 0]),
            ("System long", style.LONG, points[points["x"] <= 0]),
        ):
            axes.plot(
                side["x"],
                side["y"],
                ".",
                color=colour,
                alpha=0.6,
                markeredgewidth=0,
                markersize=4.5 if len(points) > 300 else 8,
                label=label,
            )
        hover.points(axes, told["x"], told["y"], texts)
        y_axis(axes, str(y.name))
        x_axis(figure, axes, x)
        legend(figure)

    return Chart(title, description, data, draw, scale.note, 2.1)


def intervals(
    title: str, description: str, data: pd.DataFrame, colours: Colours, unit: str
) -> Chart:
    """Each series as points, with whiskers from its "low" and "high" columns."""
    x = data.iloc[:, 0]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for index, (name, colour) in enumerate(colours.items()):
            at = x_positions(x) + 0.2 * (index - (len(colours) - 1) / 2)
            if f"{name}, low" in data:
                axes.vlines(
                    at, data[f"{name}, low"], data[f"{name}, high"], color=colour, linewidth=1
                )
            axes.plot(
                at,
                data[name],
                "osD"[index % 3],
                color=colour,
                markersize=4,
                label=name,
                clip_on=False,
            )
        y_axis(axes, unit)
        axes.set_ylim(0, 100)
        hover.columns(
            axes,
            x_positions(x),
            hover.described(data.round(dict.fromkeys(data.columns[1:], 1)), "%"),
        )
        x_axis(figure, axes, x)
        legend(figure)

    return Chart(title, description, data, draw)


def ranked_bars(
    title: str, description: str, data: pd.DataFrame, colours: Colours, unit: str
) -> Chart:
    """Horizontal bars, a group for each row, named by the first column."""
    scale = Scale.of(data[list(colours)], "bar")
    scale = Scale(min(scale.low, 0), max(scale.high, 0), scale.note)
    values = data[list(colours)].to_numpy(float)
    if len(data) <= _FEW_BARS or np.array_equal(scale.clip(values), values, equal_nan=True):
        scale = Scale(-np.inf, np.inf, "")

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        height = 0.75 / len(colours)
        for index, (name, colour) in enumerate(colours.items()):
            at = np.arange(len(data)) + height * (index - (len(colours) - 1) / 2)
            bars = axes.barh(at, scale.clip(data[name]), height, color=colour, label=name)
            if len(data) <= _FEW_BARS:
                labels = [rounded(value) if pd.notna(value) else "" for value in data[name]]
                axes.bar_label(bars, labels, padding=3, fontsize=7, bbox=style.BACKING)
                axes.margins(x=0.15)
        axes.set_yticks(
            range(len(data)), [category_label(name, figure) for name in data.iloc[:, 0]]
        )
        axes.invert_yaxis()
        rows = [(row - 0.5, row + 0.5) for row in range(len(data))]
        hover.note(axes, [None] * len(data), rows, hover.described(data, unit))
        axes.axvline(0, color=style.EXCHANGE, linewidth=0.6)
        axes.grid(axis="y", visible=False)
        axes.grid(axis="x")
        axes.set_xlabel(unit)
        axes.locator_params(axis="x", nbins=3 if is_narrow(figure) else 7)
        axes.xaxis.set_major_formatter(THOUSANDS)
        legend(figure)

    return Chart(
        title, description, data, draw, scale.note, min(0.9 + 0.18 * len(colours) * len(data), 8.5)
    )
