"""Parties' leans with their intervals, as one picture."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.drawing import hover, style
from reports.drawing.axes import is_narrow, legend, x_axis
from reports.model import Chart

_KINDS = {
    "short": ("Leaned short", style.SHORT),
    "long": ("Leaned long", style.LONG),
    "unclear": ("No clear lean", style.EXCHANGE),
}
_COLUMNS = {"party": "Party", "lean_mw": "Lean (MW)"}
_COLUMNS |= {"lean_low_mw": "Low (MW)", "lean_high_mw": "High (MW)"}


def leans(title: str, description: str, parties: pd.DataFrame) -> Chart:
    data = parties[list(_COLUMNS)].rename(columns=_COLUMNS)
    places, sides = np.arange(len(parties)), parties["lean"].fillna("unclear").to_numpy()

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.axvline(0, color=style.PALE, linewidth=0.8)
        for side, (label, colour) in _KINDS.items():
            if (is_own := sides == side).any():
                own, at = parties[is_own], places[is_own]
                axes.hlines(at, own["lean_low_mw"], own["lean_high_mw"], color=colour)
                axes.plot(own["lean_mw"], at, "o", color=colour, markersize=4, label=label)
        room = 14 if is_narrow(figure) else 30
        axes.set_yticks(places, [shortened(name, room) for name in parties["party"]])
        axes.set_ylim(len(parties) - 0.4, -0.6)
        axes.grid(visible=False)
        x_axis(figure, axes, pd.Series([0.0], name="Mean shortfall (MW; below 0 is long)"))
        legend(figure)
        strips = [(place - 0.5, place + 0.5) for place in places]
        hover.note(axes, [None] * len(places), strips, hover.described(data))

    return Chart(title, description, data, draw, height_inches=0.9 + 0.17 * len(parties))


def shortened(name: str, most_letters: int) -> str:
    """On one line. The middle goes, since long codes differ at their ends."""
    plain = "".join(letter if letter.isprintable() else " " for letter in name)
    half = (most_letters - 1) // 2
    return plain if len(plain) <= most_letters else f"{plain[:half]}\u2026{plain[-half:]}"
