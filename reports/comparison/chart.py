"""Markets' asymmetry against their lean, as one picture."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reports.drawing import hover, style
from reports.drawing.axes import legend, y_axis
from reports.model import Chart

_LABEL_SIZE = 7


def asymmetry_against_lean(title: str, markets: pd.DataFrame, labels: list[str]) -> Chart:
    """The columns are each market's name, its asymmetry and its time short in percent."""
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
        axes.set_xlabel("Asymmetry (below 0, being short is dearer)")
        axes.grid(visible=False)
        y_axis(axes, "Time the system was short (%)")
        legend(figure)
        _label(figure, axes, x, y, labels)
        hover.points(axes, x, y, hover.described(markets))

    description = (
        "Asymmetry compares the penalty for being long in a long system with that for being short"
        " in a short one: at -0.5 the second is three times the first. On the line, a market's lean"
        " just offsets that gap, so under one price leaning further gains nothing. Time with no"
        " direction is left out."
    )
    return Chart(title, description, markets, draw, height_inches=2.9 if len(x) < 15 else 3.9)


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
            arrowprops={"arrowstyle": "-", "color": style.PALE, "shrinkA": 0} if gap > 4 else None,
        )
