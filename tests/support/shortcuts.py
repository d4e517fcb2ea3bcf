"""Work that every load, run or report pays for, and that few tests look at.

Tests go without it unless they ask for the fixture `validated`, `recorded`, `drawn` or
`sketched`.
"""

from contextlib import contextmanager

import pandas as pd
import pytest
from dagster import EventRecordsResult
from dagster._core.storage.event_log import SqliteEventLogStorage
from matplotlib.figure import Figure

from pipelines import catalog
from pipelines.expectations import library
from pipelines.models.graph import Graph
from pipelines.publishing import suite_pages
from reports import render
from reports.drawing import style

_DOUBTED, _DATA_DOCS, _SVG = library.doubted, suite_pages.suite_pages, render._svg
_EVENT_LOG = {
    name: getattr(SqliteEventLogStorage, name)
    for name in ("store_event", "get_asset_records", "fetch_observations")
}
_NO_EVENTS = EventRecordsResult(records=[], cursor="", has_more=False)


def validate_briefly(patch):
    patch.setattr(library, "doubted", _not_plainly_holding)
    patch.setattr(suite_pages, "suite_pages", lambda *_: {"index": ""})


def validate_in_full(patch):
    patch.setattr(library, "doubted", _DOUBTED)
    patch.setattr(suite_pages, "suite_pages", _DATA_DOCS)


def drop_events(patch):
    patch.setattr(SqliteEventLogStorage, "store_event", lambda *_: None)
    # A run asks the log about each of its assets, and an empty log need not be searched.
    patch.setattr(SqliteEventLogStorage, "get_asset_records", lambda *_: [])
    patch.setattr(SqliteEventLogStorage, "fetch_observations", lambda *_: _NO_EVENTS)


def record_events(patch):
    for name, method in _EVENT_LOG.items():
        patch.setattr(SqliteEventLogStorage, name, method)


def are_events_recorded():
    return SqliteEventLogStorage.store_event is _EVENT_LOG["store_event"]


def draw_in_full(patch):
    patch.setattr(render, "_svg", _SVG)


def sketch_charts(patch):
    """Each chart is drawn at one width, and its margins are not fitted, which takes the longest."""

    def wide_only(chart, width_inches, spots):
        return _SVG(chart, width_inches, spots) if width_inches == style.WIDE_INCHES else "<svg/>"

    patch.setattr(render, "_svg", wide_only)
    patch.setattr(render, "Figure", lambda figsize, layout: Figure(figsize))


def build_only(patch, *tables):
    """Of the derived tables, only these and those that they are made from."""
    graph, models, wanted = catalog.GRAPH, [], list(tables)
    while wanted:
        new = [model for model in graph.writers(wanted.pop()) if model not in models]
        models += new
        wanted += [name for model in new for name in (*model.reads, *model.writes)]
    patch.setattr(catalog, "GRAPH", Graph(models))


@contextmanager
def no_shortcuts():
    with pytest.MonkeyPatch.context() as patch:
        for restore in (validate_in_full, record_events, draw_in_full):
            restore(patch)
        yield


def _not_plainly_holding(name, expectations, rows):
    """The library is asked only about these. Every breach is still its finding."""
    return [n for n, each in enumerate(expectations) if not _plainly_holds(each, rows)]


def _plainly_holds(expectation, rows):
    test, given = expectation.test, expectation.test.arguments
    if expectation.where:
        name, comparison, value = expectation.where
        is_same = rows[name].isna() if comparison.endswith("null") else rows[name] == value
        is_same = is_same.fillna(False).astype(bool)
        rows = rows[is_same if comparison in ("==", "is null") else ~is_same]
    first, last = rows[test.columns[0]], rows[test.columns[-1]]
    is_known = first.notna() & last.notna()
    if not is_known.all():
        first, last = first[is_known], last[is_known]
    match test.kind:
        case "ExpectColumnValuesToNotBeNull":
            return is_known.all()
        case "ExpectColumnValuesToBeNull":
            return first.empty
        case "ExpectCompoundColumnsToBeUnique":
            return not rows.duplicated(test.columns).any()
        case "ExpectColumnValuesToBeBetween":
            low, high = given["min_value"], given["max_value"]
            return (low is None or (first >= low).all()) and (high is None or (first <= high).all())
        case "ExpectColumnValuesToBeInSet":
            return first.isin(given["value_set"]).all()
        case "ExpectColumnValuesToNotBeInSet":
            return not first.isin(given["value_set"]).any()
        case "ExpectColumnValuesToMatchRegex":
            return pd.Series(first.unique(), dtype="str").str.contains(given["regex"]).all()
        case "ExpectColumnPairValuesToBeEqual":
            return (first == last).all()
        case "ExpectColumnPairValuesAToBeGreaterThanB":
            return (first >= last if given["or_equal"] else first > last).all()
    return False
