"""Tables with several rows for each time, such as one for import and one for export."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from analytics.support.wording import some_of
from pipelines.errors import SeveralRowsError
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted

_FEW_REPEATS = 0.2  # so few are mistakes in their own rows, and are set aside one by one


def require_one_row_each(
    table: Table, times: np.ndarray, time_columns: Collection[int], figures: Collection[int] | None
) -> None:
    """Rows whose time is NaT are not judged. Nor does it matter if the `figures` are the same."""
    known = np.flatnonzero(~np.isnat(times))
    rows = pd.DataFrame({"time": times[known]})
    if not len(rows) or (repeats := rows.duplicated().mean()) < _FEW_REPEATS:
        return
    others = [column for column in range(len(table.names)) if column not in time_columns]
    figures = figures or list(filter(table.holds_figures, others))
    cells = {column: table.peek(column)[known] for column in others}
    if (
        rows.assign(**{f"{c}": cells[c] for c in figures if c in cells}).duplicated().mean()
        == repeats
    ):
        return
    labels = [c for c in others if c not in figures and len(set(cells[c])) <= max(len(rows) / 2, 2)]
    left = {column: rows.assign(label=cells[column]).duplicated().mean() for column in labels}
    column = min(left, key=lambda c: (left[c], table.holds_figures(c)), default=None)
    if column is not None and left[column] < repeats:
        values = [text.removesuffix(".0") for text in dict.fromkeys(cells[column])]
        raise SeveralRowsError(
            f"it has several rows for each time, told apart by {quoted(table.label(column))}"
            f" ({some_of(map(quoted, values))}); choose one with --where",
            table.label(column),
            values,
        )
