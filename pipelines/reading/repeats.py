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
    """Rows whose time is NaT are not judged. Nor do repeats matter if their `figures` agree."""
    known = np.flatnonzero(~np.isnat(times))
    if not len(known) or pd.Series(times[known]).duplicated().mean() < _FEW_REPEATS:
        return
    cells = pd.DataFrame({column: table.peek(column)[known] for column in range(len(table.names))})
    others = [column for column in range(len(table.names)) if column not in time_columns]
    figures = figures or list(filter(table.holds_figures, others))

    def clashing_share(*labels: int) -> float:
        """Of the rows, those that give a second value for a figure at one time."""
        key = cells[[*time_columns, *labels]].assign(time=times[known])
        values = (key.assign(figure=cells[c])[cells[c] != ""].drop_duplicates() for c in figures)
        return max((v.duplicated(key.columns).sum() for v in values), default=0) / len(known)

    if (clashing := clashing_share()) < _FEW_REPEATS:
        return
    labels = [
        c for c in others if c not in figures and cells[c].nunique() <= max(len(known) / 2, 2)
    ]
    left = {column: clashing_share(column) for column in labels}
    column = min(left, key=lambda c: (left[c], table.holds_figures(c)), default=None)
    if column is not None and left[column] < clashing:
        values = [text.removesuffix(".0") for text in dict.fromkeys(cells[column])]
        raise SeveralRowsError(
            f"it has several rows for each time, told apart by {quoted(table.label(column))}"
            f" ({some_of(map(quoted, values))}); choose one with --where",
            table.label(column),
            values,
        )
