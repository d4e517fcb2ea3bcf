"""Telling a user which values an import replaced, and which of its own lost to other documents."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from analytics.support.wording import counted, some_of
from pipelines.ingest.datasets import Dataset, Datasets

_ORIGIN = "(SELECT arg_max(origin, receipt_id) FROM documents WHERE document_id = {})"
_WINS = f"""
    WITH won AS (SELECT *, {_ORIGIN.format("rival.id")} AS origin FROM _contested WHERE own > rival)
    SELECT market, count(DISTINCT row), min(day), max(day), list(DISTINCT origin ORDER BY origin)
    FROM won GROUP BY ALL ORDER BY ALL
"""
_LOSSES = f"""
    WITH files AS (
        SELECT own.id AS own_id, count(DISTINCT row) AS row_count, max(rival).id AS rival_id,
            arg_max(rival.rank > own.rank, rival) AS is_by_rank
        FROM _contested WHERE rival > own GROUP BY ALL
    )
    SELECT {_ORIGIN.format("own_id")}, row_count, {_ORIGIN.format("rival_id")}, rival_id, is_by_rank
    FROM files ORDER BY ALL
"""


def contests(
    db: DuckDBPyConnection, datasets: Datasets, receipt_ids: Collection[int]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The wins and the losses of one import's files. Those between its own files are not told."""
    if not receipt_ids:
        return (), ()
    imported = f"FROM documents WHERE receipt_id IN ({', '.join(map(str, receipt_ids))})"
    query = f"""
        SELECT DISTINCT table_name FROM internal_document_months
        SEMI JOIN ({imported}) USING (document_id)
    """
    wins, losses = [], []
    for dataset in (datasets[name] for (name,) in sorted(db.execute(query).fetchall())):
        if dataset.merge is not None or not dataset.figure_words:
            continue
        db.execute(_contested(dataset, imported))
        for market, count, first, last, rivals in db.execute(_WINS).fetchall():
            wins.append(
                f"{market}: replaced the values of {counted(count, 'row')} from {first} to {last},"
                f" which came from {some_of(rivals, 2)}."
            )
        for origin, count, rival, rival_id, is_by_rank in db.execute(_LOSSES).fetchall():
            cause = (
                "is a later settlement run, or from a higher-ranked source"
                if is_by_rank
                else "was published or saved no earlier"
            )
            losses.append(
                f"{origin}: {counted(count, 'row')} not used, because {rival} gives other "
                f"values and {cause}. To use this file, run `imbalance withdraw {rival_id}`."
            )
    return tuple(wins), tuple(losses)


def _contested(dataset: Dataset, imported: str) -> str:
    """For each figure of each row, the import's best version against the best that was there."""
    key = ", ".join(dataset.key)
    standing = "{'rank': precedence, 'time': last_published_utc, 'id': document_id}"
    figures = [c.name for c in dataset.columns if c.name in dataset.figures and c.type == "DOUBLE"]
    market = "market" if dataset.has_periods else "'Euro rates'"
    # A smaller difference is only one source rounding to two decimals.
    each_figure = " UNION ALL ".join(
        f"""
        SELECT {market} AS market, {dataset.date_column} AS day, hash({key}) AS row,
            max({standing}) FILTER (is_own) AS own, max({standing}) FILTER (NOT is_own) AS rival
        FROM shared WHERE {figure} IS NOT NULL GROUP BY {key}, day
        HAVING abs(
            arg_max({figure}, {standing}) FILTER (is_own)
            - arg_max({figure}, {standing}) FILTER (NOT is_own)
        ) > 0.0051
        """
        for figure in figures
    )
    return f"""
        CREATE OR REPLACE TEMP TABLE _contested AS
        WITH every_row AS NOT MATERIALIZED (
            SELECT *, document_id IN (SELECT document_id {imported}) AS is_own FROM {dataset.name}
        ),
        -- A rival can only be on one of the import's own days, so the other years are left out.
        marked AS (
            FROM every_row SEMI JOIN (FROM every_row WHERE is_own) USING ({dataset.date_column})
        ),
        shared AS MATERIALIZED (
            FROM marked SEMI JOIN (
                FROM (FROM marked WHERE is_own)
                SEMI JOIN (FROM marked WHERE NOT is_own) USING ({key})
            ) USING ({key})
        )
        {each_figure}
    """
