"""What all charts' axes and legends share."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from reports.drawing import style
from reports.words.numbers import brief_day

THOUSANDS = FuncFormatter(lambda value, _: f"{round(value, 6) + 0.0:,.10g}")


def is_narrow(figure: Figure) -> bool:
    return figure.get_figwidth() < style.WIDE_INCHES


def y_axis(axes: Axes, label: str) -> None:
    axes.set_ylabel(label)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(THOUSANDS)


def x_axis(figure: Figure, axes: Axes, values: pd.Series) -> None:
    """Label positions from `x_positions`. The column's name is the axis label."""
    room = 4 if is_narrow(figure) else 8
    axes.set_xlabel(str(values.name))
    if pd.api.types.is_datetime64_dtype(values):
        axes.set_xlabel("")  # dates need no naming
        days = pd.DatetimeIndex(values)
        is_monthly = bool((days.day == 1).all()) and values.name == "Month"
        ticks = np.flatnonzero(days.day == 1) if len(days) > 100 else np.arange(len(days))
        ticks = ticks[:: -(-len(ticks) // room)]
        labels = [f"{day:%b %Y}" if is_monthly else brief_day(day) for day in days[ticks]]
        axes.set_xticks(ticks, labels)
        axes.set_xlim(-0.7, len(days) - 0.3)
    elif "hour" in str(values.name).lower():
        axes.set_xticks(range(0, 25, 24 // room))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(room, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(THOUSANDS)


def x_positions(values: pd.Series) -> Any:
    """Dates, which must have no gaps, are counted; numbers stand for themselves."""
    is_dated = pd.api.types.is_datetime64_dtype(values)
    return np.arange(len(values)) if is_dated else values.to_numpy(float)


def legend(figure: Figure) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if len(entries) > 1:
        longest = max(map(len, entries))
        columns = max(1, int((figure.get_figwidth() * 14) // (longest + 6)))
        figure.legend(
            list(entries.values()), list(entries), loc="outside upper left", ncols=columns
        )


def category_label(text: str, figure: Figure) -> str:
    printable = "".join(letter for letter in text if letter.isprintable())
    return textwrap.fill(printable, 16 if is_narrow(figure) else 34, max_lines=3, placeholder="...")
