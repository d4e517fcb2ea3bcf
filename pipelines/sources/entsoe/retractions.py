"""The intervals that a withdrawn document takes back."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
from lxml import etree

from pipelines.errors import FileError
from pipelines.reading import limits
from pipelines.reading.bounds import refuse_over
from pipelines.sources.entsoe.points import child_text, grid
from pipelines.sources.records import moment

_INTERVALS = ("period.timeInterval", "time_Period.timeInterval")


def withdrawn_intervals(root: etree._Element, series: etree._Element) -> Iterator[dict[str, Any]]:
    """Those of the series' Periods, with or without a point, or else the document's own."""
    grids = [(period, grid(period)) for period in series.iterfind("{*}Period")]
    # Each series may fall back on the document's interval, so they share the limit.
    sharing_count = 1 if grids else len(root.findall("{*}TimeSeries")) or 1
    grids = grids or [(root, _document_grid(root))]
    point_count = sharing_count * sum(max(count, 0) for _, (_, _, count) in grids)
    refuse_over(point_count, limits.XML_POINTS, "points")
    for element, (start, minutes, count) in grids:
        starts = start + np.arange(count) * np.timedelta64(minutes, "m")
        lines = np.full(len(starts), element.sourceline or 0)
        yield {"row_number": lines, "start_utc": starts, "minutes": minutes}


def _document_grid(root: etree._Element) -> tuple[np.datetime64, int, int]:
    try:
        start, end = (
            moment(child_text(root, *(f"{name}/{edge}" for name in _INTERVALS)))
            for edge in ("start", "end")
        )
    except (ValueError, OverflowError):
        raise FileError("it is withdrawn, but has no readable 'timeInterval'") from None
    # A whole hour would take back more than the document covers, if it starts or ends inside one.
    minutes = 15 if start.minute or end.minute else 60
    count = (end - start) // timedelta(minutes=minutes)
    if count < 1:
        raise FileError("it is withdrawn, but its 'timeInterval' holds no period")
    return np.datetime64(start, "s"), minutes, count
