"""A time axis of months, on which a long gap takes no more room than a break."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from reports.drawing import style

_LEAST_MONTHS_CUT = 12
_BREAK_SHARE = 0.04  # of the months that are drawn


@dataclass(frozen=True)
class MonthAxis:
    starts: pd.Series  # by each month that is drawn, the position of its start. A month is 1 wide.

    @classmethod
    def of(cls, values: pd.Series) -> "MonthAxis":
        """From the first month with a value to the last. `values` has a row for every month."""
        is_blank = values.loc[values.first_valid_index() : values.last_valid_index()].isna()
        blank_run_lengths = is_blank.groupby((~is_blank).cumsum()).transform("sum")
        is_cut = is_blank & (blank_run_lengths >= _LEAST_MONTHS_CUT)
        follows_a_cut = is_cut.shift(fill_value=False)[~is_cut]
        break_width = max(1.0, _BREAK_SHARE * len(follows_a_cut))
        return cls(np.arange(len(follows_a_cut)) + break_width * follows_a_cut.cumsum())

    @property
    def width(self) -> float:
        return float(self.starts.iloc[-1] + 1)

    def position(self, day: pd.Timestamp) -> float | None:
        """None for a day that is not drawn."""
        start = self.starts.get(day.replace(day=1))
        return None if start is None else float(start + (day.day - 1) / day.days_in_month)

    def with_breaks(self, values: pd.Series) -> pd.Series:
        """The values by the position of their month's middle, with a blank in each break."""
        placed = pd.Series(values[self.starts.index].to_numpy(), self.starts.to_numpy() + 0.5)
        return placed.reindex(placed.index.union([left for left, _ in self._breaks()]))

    def draw(self, axes: Axes, most_labels: int) -> None:
        for left, right in self._breaks():
            self._draw_break(axes, left, right)
        months = pd.DatetimeIndex(self.starts.index)
        is_brief = len(months) <= 2 * _LEAST_MONTHS_CUT
        labels: dict[float, str] = {}
        for month, start in zip(months, self.starts, strict=True):
            has_room = start - max(labels, default=-np.inf) >= self.width / most_labels
            if has_room and (is_brief or month.month == 1):
                labels[start] = f"{month:%b\n%Y}" if is_brief else f"{month:%Y}"
        axes.set_xticks(list(labels), list(labels.values()))
        axes.set_xlim(0, self.width)

    def _draw_break(self, axes: Axes, left: float, right: float) -> None:
        """It names the months left out, as those beside it may be too few for a year's label."""
        axes.axvspan(left, right, facecolor="white", edgecolor=style.PALE, hatch="////", lw=0)
        months, is_earlier = self.starts.index, self.starts < left
        first = months[is_earlier][-1] + pd.DateOffset(months=1)
        last = months[~is_earlier][0] - pd.DateOffset(months=1)
        axes.text(
            (left + right) / 2,
            0.5,
            f"{first:%b %Y} to {last:%b %Y}",
            transform=axes.get_xaxis_transform(),
            rotation=90,
            ha="center",
            va="center",
            fontsize=6.5,
            bbox=style.BACKING,
        )

    @property
    def has_breaks(self) -> bool:
        return bool(self._breaks())

    def _breaks(self) -> list[tuple[float, float]]:
        ends, starts = self.starts.to_numpy()[:-1] + 1, self.starts.to_numpy()[1:]
        return [(end, start) for end, start in zip(ends, starts, strict=True) if start - end > 0.5]
