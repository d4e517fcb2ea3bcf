"""Key figures at a glance, each with its change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from analytics.metrics import estimates
from analytics.trends import HOURS_OF, least_coverage
from reports.model import KeyFigure
from reports.words.numbers import Money, is_known, number, rounded, whole_percent

_HOURS_OF = HOURS_OF | {"mean_reference_price_per_mwh": "compared_hours"}
_HOURS_OF |= {"long_share": HOURS_OF["short_share"]}
_COST = "net_imbalance_cost"
_NEARLY_ALL = 0.95
_MOST_TIMES = 10  # beyond this, the base was too near zero for a percentage to mean much


@dataclass(frozen=True)
class Stretch:
    """A month or other run of days, as the totals of its daily sums."""

    label: str
    totals: pd.Series
    hours: float  # its length on the calendar
    is_alike: bool = True  # false if the imbalance has since come to be measured in another way

    def hours_with(self, metric: str) -> float:
        return float(self.totals[_HOURS_OF[metric]])

    def covers(self, metric: str) -> bool:
        return self.hours_with(metric) >= least_coverage(metric) * self.hours


def key_figures(
    now: Stretch, earlier: Sequence[Stretch], money: Money, side: str = ""
) -> dict[str, KeyFigure]:
    """By metric. A figure that is not known is left out, as is a change on too little data.

    The time is given for `side`, or else for the commoner one, which is what findings speak of.
    """
    values = pd.DataFrame(estimates(pd.DataFrame([each.totals for each in (now, *earlier)])))
    side = side or ("short" if values["short_share"][0] > values["long_share"][0] else "long")
    share, other = f"{side}_share", "long" if side == "short" else "short"
    labels = {"mean_short_price_per_mwh": "Mean imbalance price"}
    if not values["is_single_price"].iloc[0]:
        labels = {"mean_short_price_per_mwh": "Mean short price", "mean_spread_per_mwh": "Spread"}
    labels |= {
        "mean_reference_price_per_mwh": "Mean exchange price",
        share: f"Time the system was {side}",
        _COST: "Net imbalance cost",
    }
    figures = {}
    for metric, label in labels.items():
        value, *before = values[metric]
        if is_known(value):
            notes = [*_changes(metric, now, value, earlier, before), *_limit(metric, now)]
            figures[metric] = figure(label, metric, value, money, notes)
    if share in figures:  # time in balance is on neither side
        rest = f"({other} {whole_percent(values[f'{other}_share'][0])})"
        figures[share] = replace(figures[share], unit=rest)
    return figures


def figure(
    label: str, metric: str, value: float, money: Money, notes: Sequence[str] = ()
) -> KeyFigure:
    """The metric's name says what kind of figure it is."""
    if metric.endswith("_share"):
        return KeyFigure(label, whole_percent(value), "", notes)
    if metric.endswith("_per_mwh"):
        return KeyFigure(label, rounded(value), money.unit, notes)
    if metric.endswith(("_mw", "_mwh")):
        return KeyFigure(label, rounded(value), "MW" if metric.endswith("_mw") else "MWh", notes)
    scaled, unit = money.scaled(value)
    return KeyFigure(label, rounded(scaled), unit, notes)


def change(metric: str, value: float, before: float, against: str = "") -> str:
    """Such as "▲ 31% on March". A share moves in points."""
    if metric.endswith("_share"):
        points = number(100 * abs(value - before))
        size = f"{points} point{'' if points == '1' else 's'}"
    elif before > 0 and value > _MOST_TIMES * before:
        size = f"over {_MOST_TIMES - 1:.0%}"
    elif before > 0 and value >= 0:
        size = f"{abs(value / before - 1):.0%}"
    else:  # a percentage of nothing, or across zero, would mean nothing
        size = rounded(abs(value - before)) if metric.endswith(("_per_mwh", "_mw")) else ""
    if value == before or size in ("0%", "0 points"):
        return f"No change {against}".strip()
    return " ".join(filter(None, ["▲" if value > before else "▼", size, against]))


def _changes(
    metric: str, now: Stretch, value: float, earlier: Sequence[Stretch], values: Sequence[float]
) -> Iterator[str]:
    for then, before in zip(earlier, values, strict=True):
        is_comparable = then.is_alike or metric.endswith("_per_mwh")
        if not (is_comparable and then.covers(metric) and is_known(before)):
            continue
        if metric == _COST and not now.covers(metric):
            # A part of a month costs less than a whole one, so the rates are compared.
            rate, rate_before = value / now.hours_with(metric), before / then.hours_with(metric)
            yield change(metric, rate, rate_before, f"on {then.label}, per day")
        else:
            yield change(metric, value, before, f"on {then.label}")


def _limit(metric: str, now: Stretch) -> Iterator[str]:
    hours, priced_hours = now.hours_with(metric), now.totals["priced_hours"]
    if hours < _NEARLY_ALL * priced_hours:
        yield f"From {whole_percent(hours / priced_hours)} of periods"
