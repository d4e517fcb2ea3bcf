"""Why a market settles where it does: each rule's cost of leaning, against the shift."""

import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.drawing import hover, style
from reports.drawing.axes import legend, x_axis, y_axis
from reports.model import Chart
from reports.rule_study.data import RuleStudy, ScenarioResult

_MOST_LINES = 4
_SHIFT = "Shift of all parties together (MW, + is shorter)"
_IN_FORCE = "Rules in force"


def leaning_charts(study: RuleStudy, ranked: list[ScenarioResult]) -> Iterator[Chart]:
    fitted = [each for each in ranked if each.equilibrium.leaning_costs is not None]
    for first in range(0, len(fitted), _MOST_LINES):
        yield _chart(study, fitted[first : first + _MOST_LINES])


def _chart(study: RuleStudy, rules: list[ScenarioResult]) -> Chart:
    shifts_mw = np.array([each.equilibrium.settled.get("shift_mw", np.nan) for each in rules])
    sd_mw = rules[0].equilibrium.in_force["party_imbalance_sd_mw"]
    # Near enough to tell the crossings apart. A rule with none is shown as far as was searched.
    reach_mw = np.clip(
        2.5 * np.abs(np.nan_to_num(shifts_mw, nan=sd_mw)).max(), sd_mw / 5, 2 * sd_mw
    )
    at_mw = np.linspace(-reach_mw, reach_mw, 81)

    def line(each: ScenarioResult, column: str) -> np.ndarray:
        costs = each.equilibrium.leaning_costs
        assert costs is not None
        wedge_per_mwh = each.equilibrium.in_force["wedge_per_mwh"]
        return np.asarray(np.interp(at_mw, costs.index, costs[column]) - wedge_per_mwh)

    lines = [(_IN_FORCE, line(rules[0], "in_force")), *((e.name, line(e, "rule")) for e in rules)]
    data = pd.DataFrame(
        np.column_stack([at_mw, *(values for _, values in lines)]),
        columns=[_SHIFT, *(f"{name} ({study.money.unit})" for name, _ in lines)],
    )

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.axhline(0, color=style.INK, linewidth=0.7)
        colours = (style.EXCHANGE, *style.OTHERS)
        for (name, values), colour, shift_mw in zip(lines, colours, (0, *shifts_mw), strict=False):
            label = textwrap.shorten(name, 55, placeholder="...")
            axes.plot(at_mw, values, "--" if name is _IN_FORCE else "-", color=colour, label=label)
            axes.plot(
                shift_mw, 0, "o", color=colour, markeredgecolor="white", markersize=8, zorder=3
            )
        for text, place, edge in (
            ("Leaning long pays", 0.97, "top"),
            ("Leaning short pays", 0.03, "bottom"),
        ):
            across, side = (0.02, "left") if edge == "top" else (0.98, "right")
            axes.text(
                across,
                place,
                text,
                transform=axes.transAxes,
                ha=side,
                va=edge,
                color=style.EXCHANGE,
            )
        y_axis(axes, study.money.unit)
        x_axis(figure, axes, pd.Series(at_mw, name=_SHIFT))
        hover.columns(axes, at_mw, hover.described(data.rename(columns={_SHIFT: "Shift (MW)"})))
        legend(figure)

    wedge = study.money.with_unit(rules[0].equilibrium.in_force["wedge_per_mwh"])
    return Chart(
        "The market settles at the dot, where leaning further stops paying",
        "What one more MWh of leaning short would cost a party, once all have shifted. It is shown"
        f" less what that costs today ({wedge}), which parties are taken to go on accepting.",
        data,
        draw,
        ("A line with no dot does not rise through zero." if np.isnan(shifts_mw).any() else ""),
        2.7,
    )
