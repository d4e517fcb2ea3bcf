"""The three charts that are each of one kind: the heat map, the papers' surface and a stack."""

from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from analytics.economics.supplier import dual_short_probability
from analytics.support.wording import counted
from reports.drawing import hover, style
from reports.drawing.axes import THOUSANDS, legend, x_axis, y_axis
from reports.drawing.scale import Scale
from reports.model import Chart


def heat_map(title: str, description: str, grid: pd.DataFrame, unit: str) -> Chart:
    """`grid` has a row for each day and a column for each period."""
    low, high = np.nanquantile(grid, [0.05, 0.95])
    bounds = np.asarray(
        MaxNLocator(8, steps=[1, 2, 2.5, 5, 10]).tick_values(low, max(high, low + 1))
    )
    colours = colormaps[style.HEAT].resampled(len(bounds) + 1)
    shade = np.where(grid.isna(), -1, np.digitize(grid, bounds))

    # A hairline closes the seams between cells, but would swamp those of a whole year.
    seam = 0.15 if len(grid) < 100 else 0

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for index in np.unique(shade[shade >= 0]):
            axes.add_artist(PathPatch(_cells(shade == index), color=colours(index), linewidth=seam))
        axes.set_ylim(0.5, grid.shape[1] + 0.5)
        axes.grid(visible=False)
        y_axis(axes, "Settlement period")
        x_axis(figure, axes, pd.Series(grid.index, name="Day"))
        days = pd.DataFrame({"Lowest": grid.min(axis=1), "Highest": grid.max(axis=1)})
        hover.columns(axes, range(len(grid)), hover.described(days.reset_index(), unit))
        key = ScalarMappable(BoundaryNorm(bounds, colours.N, extend="both"), colours)
        figure.colorbar(key, ax=axes, label=unit, format=THOUSANDS, pad=0.02)

    data = grid.rename_axis(index="Day", columns=None).add_prefix(f"{unit}, period ").reset_index()
    return Chart(
        title,
        description,
        data,
        draw,
        "The colours show the usual pattern: the two at the ends take all prices beyond them, the"
        " peak too. White has no data.",
        2.2,
    )


def _cells(is_filled: np.ndarray) -> Path:
    """One vector outline for all cells of a colour, with neighbours in a day joined."""
    change = np.diff(is_filled.astype(int), axis=1, prepend=0, append=0)
    (day, start), (_, end) = np.nonzero(change == 1), np.nonzero(change == -1)
    corners = [(day - 0.5, start), (day + 0.5, start), (day + 0.5, end), (day - 0.5, end)]
    polygons = np.array([np.column_stack([x, y + 0.5]) for x, y in corners]).swapaxes(0, 1)
    return Path.make_compound_path_from_polys(polygons)


def probability_surface(
    title: str, description: str, penalties: tuple[float, float], label: str, unit: str
) -> Chart:
    """The papers' surface, on penalties and not on ratios to a price that may be zero."""
    reach = 1.5 * max(penalties)
    short, long = np.meshgrid(*[np.linspace(reach / 400, reach, 60)] * 2)
    probability = dual_short_probability(short, long)
    names = (f"Short penalty, over all periods ({unit})", f"Long penalty ({unit})")

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        levels = np.linspace(0, 1, 11)
        # Long and short keep their colours: blue where it pays to be long, orange to be short.
        shades = LinearSegmentedColormap.from_list("lean", [style.LONG, "white", style.SHORT])
        bands = axes.contourf(short, long, probability, levels, cmap=shades)
        axes.plot(*penalties, "o", color=style.INK, markeredgecolor="white", markersize=8)
        axes.annotate(
            label, penalties, (0, 7), textcoords="offset points", ha="center", fontweight="bold"
        )
        axes.grid(visible=False)
        hover.points(
            axes,
            penalties[:1],
            penalties[1:],
            hover.described(data.assign(Name=label)[["Name", *data]]),
        )
        y_axis(axes, names[1])
        x_axis(figure, axes, pd.Series([0.0], name=names[0]))
        figure.colorbar(bands, ax=axes, label="Best chance of being short", pad=0.02)

    data = pd.DataFrame(
        [(*penalties, float(dual_short_probability(*penalties)))],
        columns=[*names, "Optimal chance of being short"],
    )
    return Chart(title, description, data, draw, height_inches=2.2)


def stack(
    title: str,
    description: str,
    actions: pd.DataFrame,
    price_per_mwh: float,
    is_short: bool,
    unit: str,
) -> Chart:
    """One side's actions from the cheapest, each as wide as its volume."""
    left_mwh, volume_mwh = actions["niv_volume_mwh"].abs(), actions["volume_mwh"].abs()
    pieces = pd.concat(
        [
            actions.assign(width_mwh=left_mwh, price=actions["final_price_per_mwh"], is_left=True),
            actions.assign(
                width_mwh=volume_mwh - left_mwh, price=actions["price_per_mwh"], is_left=False
            ),
        ]
    ).query("width_mwh > 1e-6 and price == price")
    pieces = pieces.sort_values(["price", "is_left"], ascending=[is_short, False], kind="stable")
    edges = np.concatenate([[0], pieces["width_mwh"].cumsum()])
    scale = Scale.of(pieces["price"], "action")
    # The price that was set is always on the scale.
    shown = np.clip(pieces["price"], min(scale.low, price_per_mwh), max(scale.high, price_per_mwh))
    clipped_count = int((shown != pieces["price"]).sum())

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for label, colour, is_left in (
            ("In the net imbalance", style.SHORT if is_short else style.LONG, True),
            ("Cancelled against the other side", style.PALE, False),
        ):
            heights = np.where(pieces["is_left"] == is_left, shown, 0)
            axes.stairs(heights, edges, fill=True, color=colour, linewidth=0, label=label)
        # The outline shows actions priced at zero, which have no height.
        axes.stairs(shown, edges, baseline=None, color=style.EXCHANGE, linewidth=1)
        axes.axhline(price_per_mwh, color=style.INK, linestyle=":", linewidth=1, label="Price")
        texts = (
            f"{piece.unit_id}: {hover.figure(piece.width_mwh)} MWh at {hover.figure(piece.price)}"
            f" {unit}"
            for piece in pieces.itertuples()
        )
        hover.note(axes, pairwise(edges), [None] * len(pieces), texts)
        axes.use_sticky_edges = False
        axes.autoscale_view()
        y_axis(axes, unit)
        x_axis(
            figure,
            axes,
            pd.Series(edges, name=f"Accepted {'offers' if is_short else 'bids'} (MWh)"),
        )
        legend(figure)

    data = pieces[["unit_id", "width_mwh", "price", "is_left"]].set_axis(
        ["Unit", "Volume (MWh)", f"Price ({unit})", "In the net imbalance"], axis=1
    )
    note = (
        f"Off the scale and drawn at its edge: {counted(clipped_count, 'action')}."
        if clipped_count
        else ""
    )
    return Chart(title, description, data, draw, note)
