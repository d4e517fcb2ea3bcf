"""The charts and the table of figures over the years."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reports.drawing import hover, style
from reports.drawing.axes import is_narrow, y_axis
from reports.drawing.charts import stands_alone
from reports.history.data import History
from reports.history.measures import MEASURES, Measure
from reports.history.month_axis import MonthAxis
from reports.model import Block, Chart, Table, Text, missing
from reports.words.findings import side_or_unclear
from reports.words.numbers import ABSENT, percent

CHARTED = {
    "mean_spread_per_mwh": "The short price less the long price. Under one price it is 0.",
    "directional_asymmetry": (
        "It compares what being short in a short system and being long in a long one cost against"
        " the exchange price. At -0.5 the first cost three times the second; at 0 they were level."
    ),
    "short_share": "Below 50%, the system was more often long than short.",
    "short_price_sd_per_mwh": "Volatility is the standard deviation of the short price.",
    "net_imbalance_cost": (
        "What their net imbalance cost parties beyond the exchange price, not adjusted for"
        " inflation. Under two prices they paid more, since opposite positions are charged too."
    ),
}
_NEUTRAL = {"short_share": 50}


@dataclass(frozen=True)
class Step:
    """A figure in the years before and after a rule change, to be drawn over its line."""

    day: pd.Timestamp
    before: float
    after: float
    label: str


def charts(history: History, on_page_one: str | None) -> Iterator[Block]:
    for metric, meaning in CHARTED.items():
        measure, values = MEASURES[metric], history.months[metric].astype(float)
        if not values.count():
            yield missing(f"{measure.title} is not shown: no month has the data that it needs.")
        elif metric == "mean_spread_per_mwh" and history.months["is_single_price"].dropna().all():
            yield missing("There was one price throughout, and so no spread.")
        elif metric == on_page_one:
            yield Text(f"{_range(history, measure, values)}; page one draws it. {meaning}")
        else:
            yield _chart(history, metric, _range(history, measure, values), f"By month. {meaning}")


def leading_chart(history: History, metric: str, step: Step | None) -> Chart | None:
    if not history.months[metric].count():
        return None
    description = "Thick lines are the means around the change." if step else "By month."
    return _chart(history, metric, f"{MEASURES[metric].title} over the years", description, step)


def _chart(
    history: History, metric: str, title: str, description: str, step: Step | None = None
) -> Chart:
    measure = MEASURES[metric]
    factor, unit = measure.axis(history.money)
    heading = measure.title if measure.kind == "index" else f"{measure.title} ({unit})"
    values = factor * history.months[metric].astype(float).rename(heading)
    months = MonthAxis.of(values)
    days = {str(number): rows["first_date"].iloc[0] for number, rows in history.changes()}
    if step:  # on page one, words say more than numbers that are explained overleaf
        days = {step.label: step.day}
    places = {label: months.position(day) for label, day in days.items()}
    marks = {label: place for label, place in places.items() if place is not None}

    def draw(figure: Figure) -> None:
        axes, line = figure.subplots(), months.with_breaks(values)
        is_alone = stands_alone(line)
        axes.plot(line.index, line, "o-", color=style.INK, linewidth=1, markevery=list(is_alone))
        axes.axhline(_NEUTRAL.get(metric, 0), color=style.EXCHANGE, linewidth=0.6)
        _mark_changes(axes, marks, months.width)
        if step:
            _draw_step(axes, months, step, factor)
        months.draw(axes, 5 if is_narrow(figure) else 13)
        y_axis(axes, unit)
        shown = values[months.starts.index].reset_index()
        hover.columns(axes, months.starts.to_numpy() + 0.5, hover.described(shown))

    notes = ["Dotted lines are the numbered rule changes."] if marks and not step else []
    if values[months.starts.index].isna().any():
        notes.append("Blank months lack data.")
    if months.has_breaks:
        notes.append("Hatching stands for a long gap.")
    if months.starts.index[0].year > values.index[0].year:
        notes.append("Earlier years lack this figure.")
    return Chart(title, description, values.reset_index(), draw, " ".join(notes), 2.1)


def _mark_changes(axes: Axes, marks: dict[str, float], width: float) -> None:
    earlier, is_raised = -np.inf, False
    for label, place in marks.items():
        # Numbers that would touch stand at two heights.
        is_raised = not is_raised and place - earlier < width / 25
        axes.axvline(place, color=style.LONG, linewidth=0.8, linestyle=":")
        axes.annotate(
            label,
            (place, 1),
            (0, 2 + 8 * is_raised),
            xycoords=axes.get_xaxis_transform(),
            textcoords="offset points",
            ha="center",
            color=style.LONG,
        )
        earlier = place


def _draw_step(axes: Axes, months: MonthAxis, step: Step, factor: float) -> None:
    if (place := months.position(step.day)) is not None:
        means, starts = [factor * step.before, factor * step.after], [place - 12, place]
        axes.hlines(means, starts, [place, place + 12], style.SHORT, linewidth=3, zorder=3)


def _range(history: History, measure: Measure, values: pd.Series) -> str:
    def at(month: pd.Timestamp) -> str:
        return f"{month:%B %Y} ({measure.with_unit(values[month], history.money)})"

    title = f"{measure.title} was highest in {at(values.idxmax())}"
    # Many months can share the lowest value, as they do a spread of 0.
    is_lowest = np.isclose(values, values.min(), atol=0.005)
    return f"{title}, and lowest in {at(values.idxmin())}" if is_lowest.sum() == 1 else title


def year_table(history: History) -> Table:
    money = history.money
    columns = {
        "Spread": "mean_spread_per_mwh",
        "Short price": "mean_short_price_per_mwh",
        "Volatility": "short_price_sd_per_mwh",
        "Time short": "short_share",
        "Asymmetry": "directional_asymmetry",
    }

    def cell(year: pd.Series, metric: str, text: str) -> str:
        """A star keeps a part of a year from posing as the whole."""
        coverage = year[f"{metric}_coverage"]
        if coverage < 0.25 or text == ABSENT:
            return ABSENT
        return f"{text}*" if coverage < 0.95 else text

    rows = [
        [
            str(number),
            percent(year["mean_spread_per_mwh_coverage"]),
            *(
                cell(year, name, MEASURES[name].show(year[name], money))
                for name in columns.values()
            ),
            cell(
                year,
                "net_imbalance_cost",
                MEASURES["net_imbalance_cost"].show(year["net_imbalance_cost"], money),
            ),
            cell(year, "directional_asymmetry", side_or_unclear(year["balanced_incentive"])),
            cell(year, "system_position", side_or_unclear(year["system_position"])),
        ]
        for number, year in history.years.iterrows()
    ]
    return Table(
        "Year by year",
        ["Year", "Loaded", *columns, "Cost", "Push", "Lean"],
        rows,
        f"Prices are in {money.unit}, and the cost in millions of {money.currency}. A star marks a"
        " figure from under 95% of the year, and none is given from under a quarter. The push is"
        " the side that prices would reward were the system short half the time, and the lean is"
        " the side that parties took. Each needs a 95% interval that excludes zero.",
    )
