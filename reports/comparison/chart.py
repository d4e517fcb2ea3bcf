"""A comparison's charts: prices, penalties, and their asymmetry against the lean."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reports.comparison.table import EURO, MOST_NAMED, PENALTIES, PRICE, VOLATILITY, placed
from reports.drawing import charts, hover, style
from reports.drawing.axes import legend, y_axis
from reports.model import Chart

_LABEL_SIZE = 7


def prices(table: pd.DataFrame, most: int) -> Chart | None:
    values = table[PRICE].rename("Mean price")
    return _ranked("The imbalance price in each market", "Mean", values, most)


def volatility(table: pd.DataFrame, most: int | None = None) -> Chart | None:
    values = table[VOLATILITY].rename("Volatility")
    return _ranked("How far the price swung", "Standard deviation", values, most)


def _ranked(title: str, measure: str, values: pd.Series, most: int | None) -> Chart | None:
    values = values.astype(float).dropna().sort_values(ascending=False)
    if len(values) < 2:
        return None
    description = f"{measure} of the price that short parties paid."
    if most and len(values) > most:
        values = pd.concat([values.head(most // 2), values.tail(most // 2)])
        description += " Only the highest and the lowest are drawn."
    rows, colours = values.rename_axis("Market").reset_index(), {str(values.name): style.EXCHANGE}
    return charts.ranked_bars(title, description, rows, colours, EURO.unit)


def of_the_push(table: pd.DataFrame) -> Chart | None:
    """Bars are the easier to read, but those of many markets would fill the page."""
    bars = penalties(table)
    return bars if bars and len(bars.data) <= MOST_NAMED else asymmetry_against_lean(table)


def penalties(table: pd.DataFrame) -> Chart | None:
    colours = {"Short, in a short system": style.SHORT, "Long, in a long system": style.LONG}
    rows = table[PENALTIES].astype(float).set_axis(list(colours), axis=1).dropna()
    if rows.empty:
        return None
    return charts.ranked_bars(
        "What it cost to add to the system's imbalance, beyond the exchange price",
        "Mean penalty. Level bars would push parties neither way.",
        rows.rename_axis("Market").reset_index(),
        colours,
        EURO.unit,
    )


def asymmetry_against_lean(table: pd.DataFrame) -> Chart | None:
    if (judged := placed(table)).empty:
        return None
    # Time with no direction is left out, or it would look like a lean to the long side.
    sided = judged["short_share"] + judged["long_share"]
    points = {
        "Asymmetry": judged["directional_asymmetry"],
        "Time short (%)": 100 * judged["short_share"] / sided,
    }
    markets = pd.DataFrame(points).astype(float).rename_axis("Market").reset_index()
    labels = list(judged.index if len(judged) <= MOST_NAMED else judged["code"])
    x, y = markets.iloc[:, 1].to_numpy(float), markets.iloc[:, 2].to_numpy(float)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        # The break-even share is b / (a + b), which is half of one plus the asymmetry.
        axes.plot(
            [-1, 1],
            [0, 100],
            color=style.OTHERS[0],
            linewidth=1,
            label="The lean offsets the push",
        )
        axes.axvline(0, color=style.PALE, linewidth=0.8)
        axes.axhline(50, color=style.PALE, linewidth=0.8)
        axes.plot(x, y, "o", color=style.INK, markersize=4, label="Market")
        reach = min(1.0, max(0.4, 1.2 * np.abs(x).max(), 1.2 * np.abs(y - 50).max() / 50))
        axes.set(xlim=(-reach, reach), ylim=(50 - 50 * reach, 50 + 50 * reach))
        axes.set_xlabel(
            "\u2190 Being short is dearer   |   Being long is dearer \u2192\n(asymmetry)"
        )
        corner: dict[str, Any] = {
            "transform": axes.transAxes,
            "color": style.EXCHANGE,
            "style": "italic",
        }
        axes.text(0.48, 0.03, "Pushed long,\nand leaned long", ha="right", va="bottom", **corner)
        axes.text(0.52, 0.97, "Pushed short,\nand leaned short", ha="left", va="top", **corner)
        axes.grid(visible=False)
        y_axis(axes, "Time the system was short (%)")
        legend(figure)
        _label(figure, axes, x, y, labels)
        hover.points(axes, x, y, hover.described(markets))

    description = "The line is no fitted trend: on it, leaning further would gain nothing."
    title = "How hard prices pushed, against how far the system leaned"
    return Chart(title, description, markets, draw, height_inches=3)


def _label(figure: Figure, axes: Axes, x: np.ndarray, y: np.ndarray, labels: list[str]) -> None:
    """Each label takes the nearest place where it covers no point and no other label."""
    figure.draw_without_rendering()
    at = axes.transData.transform(np.column_stack([x, y])) * 72 / figure.dpi
    taken = [(*point, 5.0, 5.0) for point in at]  # the middle, width and height of each, in points
    turns = np.exp(1j * np.pi * np.array([0, 4, 2, 6, 1, 7, 3, 5]) / 4)
    for index, text in enumerate(labels):
        size = np.array([0.8 * _LABEL_SIZE * len(text), 1.2 * _LABEL_SIZE])
        for gap, turn in ((gap, turn) for gap in range(4, 70, 7) for turn in turns):
            offset = np.array([turn.real, turn.imag]) * (size / 2 + gap)
            boxes = np.array(taken)
            if (
                (np.abs(boxes[:, :2] - at[index] - offset) >= (boxes[:, 2:] + size) / 2)
                .any(axis=1)
                .all()
            ):
                break
        taken.append((*(at[index] + offset), *size))
        axes.annotate(
            text,
            (x[index], y[index]),
            tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=_LABEL_SIZE,
            bbox=style.BACKING,
            arrowprops={"arrowstyle": "-", "color": style.PALE, "shrinkA": 0} if gap > 4 else None,
        )
