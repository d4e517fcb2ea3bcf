"""A column that names each row's clock, such as CET or CEST."""

import numpy as np

from analytics.arrays import Floats
from pipelines.errors import FileError
from pipelines.reading.clocks import instants
from pipelines.reading.dates import ZONE_MINUTES, Moments
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted


def zone_column(table: Table) -> int | None:
    """The first, since a second is for the rows' ends. A bidding zone is no time zone."""
    headed = table.matching("(time|zeit)?zone(von)?|tz")
    return next((c for c in headed if table.mostly(c, lambda z: _minutes(z) is not None)), None)


def offsets_in(table: Table, column: int) -> Floats:
    offsets = np.array([_minutes(name) for name in table.texts(column)], float)
    table.flag_cells(np.isnan(offsets), column, "is not a time zone such as UTC, CET or CEST")
    return offsets


def require_clock(table: Table, column: int, moments: Moments, clock: str, own_zone: str) -> None:
    """The user's `--clock` must give the same instants as the rows' own zones."""
    stated = moments.clock - moments.offset_minutes.astype("timedelta64[m]")
    early, late = instants(moments.clock, {"local": own_zone, "utc": "UTC"}.get(clock, clock))
    if len(rows := np.flatnonzero(~np.isnat(stated) & (stated != early) & (stated != late))):
        raise FileError(
            f"it says {quoted(table.texts(column)[rows[0]])} under {quoted(table.label(column))},"
            f" which contradicts --clock {clock}"
        )


def _minutes(name: object) -> int | None:
    return ZONE_MINUTES.get(str(name).strip().upper())
