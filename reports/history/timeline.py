"""The charts and the table of figures over the years."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.dates import DateFormatter, YearLocator, date2num
from matplotlib.figure import Figure

from reports.drawing import hover, style
from reports.drawing.axes import is_narrow, y_axis
from reports.history.data import History
from reports.history.measures import MEASURES, Measure
from reports.model import Block, Chart, Table, missing
from reports.words.findings import side_or_unclear
from reports.words.numbers import ABSENT, percent

_CHARTED = {
    "mean_spread_per_mwh": "The short price less the long price. Under one price it is 0.",
    "directional_asymmetry": (
        "It compares what being short in a short system and being long in a long one cost against"
        " the exchange price. At -0.5 the first cost three times the second; at 0 they were level."
    ),
    "short_share": "Below 50%, the system was more often long than short.",
    "short_price_sd_per_mwh": "The standard deviation of the price that short parties paid.",
    "net_imbalance_cost": (
        "What their net imbalance cost parties beyond the exchange price, not adjusted for"
        " inflation. Under two prices they paid more, since opposite positions are charged too."
    ),
}
_NEUTRAL = {"short_share": 50}


def charts(history: History) -> Iterator[Block]:
    for metric, meaning in _CHARTED.items():
        measure, values = MEASURES[metric], history.months[metric].astype(float)
        if not values.count():
            yield missing(f"{measure.title} is not shown: no month has the data that it needs.")
        elif metric == "mean_spread_per_mwh" and history.months["is_single_price"].dropna().all():
            yield missing("There was one price throughout, and so no spread.")
        else:
            yield _chart(history, metric, meaning, values)


def _chart(history: History, metric: str, meaning: str, values: pd.Series) -> Chart:
    measure, money = MEASURES[metric], history.money
    factor, unit = measure.axis(money)
    marks = {number: rows["first_date"].iloc[0] for number, rows in history.changes()}
    drawn, middles = factor * values, values.index + pd.Timedelta(days=15)
    first, last = values.index[0], values.index[-1] + pd.offsets.MonthBegin()

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        is_alone = drawn.notna() & drawn.shift(1).isna() & drawn.shift(-1).isna()
        axes.plot(middles, drawn, "o-", color=style.INK, linewidth=1, markevery=list(is_alone))
        axes.axhline(_NEUTRAL.get(metric, 0), color=style.EXCHANGE, linewidth=0.6)
        earlier, is_raised = None, False
        for number, day in marks.items():
            # Numbers that would touch stand at two heights.
            is_raised = (
                not is_raised and earlier is not None and day - earlier < (last - first) / 25
            )
            axes.axvline(day, color=style.LONG, linewidth=0.8, linestyle=":")
            axes.annotate(
                str(number),
                (date2num(day), 1),  # type: ignore[no-untyped-call]
                (0, 2 + 8 * is_raised),
                xycoords=axes.get_xaxis_transform(),
                textcoords="offset points",
                ha="center",
                color=style.LONG,
            )
            earlier = day
        step = -(-len(values) // (12 * (5 if is_narrow(figure) else 13)))
        axes.xaxis.set_major_locator(YearLocator(step))  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_formatter(DateFormatter("%Y"))  # type: ignore[no-untyped-call]
        axes.set_xlim(first, last)
        y_axis(axes, unit)
        hover.columns(axes, date2num(middles), hover.described(data))  # type: ignore[no-untyped-call]

    notes = ["Dotted lines are the numbered rule changes."] if marks else []
    if values.isna().any():
        notes.append("Gaps are months with too little data, or where it is not defined.")
    heading = measure.title if measure.kind == "index" else f"{measure.title} ({unit})"
    data = drawn.rename(heading).reset_index()
    return Chart(
        _range(history, measure, values), f"By month. {meaning}", data, draw, " ".join(notes), 2.1
    )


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
