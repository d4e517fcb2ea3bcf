"""Leans with their intervals, as one picture."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.drawing import hover, style
from reports.drawing.axes import is_narrow, legend, x_axis
from reports.model import Chart

_COLOURS = {"short": style.SHORT, "long": style.LONG, "unclear": style.EXCHANGE}
_FEW_ROWS = 6  # up to so many, a name has room for several lines


def leans(
    title: str,
    description: str,
    rows: pd.DataFrame,
    axis_label: str,
    side_labels: tuple[str, str] = ("Clearly short", "Clearly long"),
) -> Chart:
    """The columns are a name, a lean, its interval's two ends, and short, long or unclear."""
    names, lean_mw, low_mw, high_mw, sides = (column.to_numpy() for _, column in rows.items())
    data, places = rows.iloc[:, :-1], np.arange(len(rows))

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.axvline(0, color=style.EXCHANGE, linewidth=0.8)
        for (side, colour), label in zip(
            _COLOURS.items(), (*side_labels, "Not clear"), strict=True
        ):
            if (is_own := sides == side).any():
                axes.hlines(places[is_own], low_mw[is_own], high_mw[is_own], color=colour)
                axes.plot(
                    lean_mw[is_own], places[is_own], "o", color=colour, markersize=6, label=label
                )
        room, lines = 14 if is_narrow(figure) else 30, 4 if len(rows) <= _FEW_ROWS else 1
        axes.set_yticks(
            places, [textwrap.fill(shortened(name, lines * room), room) for name in names]
        )
        axes.set_ylim(len(rows) - 0.4, -0.6)
        axes.grid(visible=False)
        x_axis(figure, axes, pd.Series([0.0], name=axis_label))
        legend(figure)
        strips = [(place - 0.5, place + 0.5) for place in places]
        hover.note(axes, [None] * len(places), strips, hover.described(data))

    return Chart(title, description, data, draw, height_inches=0.9 + 0.17 * len(rows))


def shortened(name: str, most_letters: int) -> str:
    """On one line. The middle goes, since long codes differ at their ends."""
    plain = "".join(letter if letter.isprintable() else " " for letter in name)
    half = (most_letters - 1) // 2
    return plain if len(plain) <= most_letters else f"{plain[:half]}\u2026{plain[-half:]}"
