"""A comparison's page one."""

from collections.abc import Iterator, Mapping
from functools import cache

import pandas as pd

from reports.comparison import price_story, push_story
from reports.comparison.table import EURO, PRICE, figures
from reports.market.data import Span
from reports.model import KeyFigure, PageOne
from reports.page_one import page_one, ranked, told, with_the_push
from reports.words import glance
from reports.words.caveat import Caveat
from reports.words.numbers import is_known


def first_page(table: pd.DataFrame, previous: Mapping[str, Span], caveats: list[Caveat]) -> PageOne:
    order = ranked([*push_story.candidates(table), *price_story.candidates(table)])
    order = with_the_push(order, push_story.PUSH)
    chart = next((each.chart for each in order if each.chart), None)
    return page_one(order[0].headline, told(order), _extremes(table, previous), chart, caveats)


def _extremes(table: pd.DataFrame, previous: Mapping[str, Span]) -> Iterator[KeyFigure]:
    figures_before = cache(lambda name: figures(previous[name]))  # a market may hold several ends
    for label, metric, sign in (
        ("Highest mean price", PRICE, 1),
        ("Lowest mean price", PRICE, -1),
        ("Most often short", "short_share", 1),
        ("Most often long", "long_share", 1),
    ):
        if len(values := table[metric].dropna().astype(float)) < 2:
            continue
        name = (sign * values).idxmax()
        notes, then = [name], previous[name]
        if len(then.periods) and is_known(before := figures_before(name)[metric]):
            notes.append(glance.change(metric, values[name], before, f"on {then.window.label}"))
        yield glance.figure(label, metric, values[name], EURO, notes)
