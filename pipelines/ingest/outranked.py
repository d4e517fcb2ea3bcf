"""Telling a user that a file loaded, but that the tables still hold another document's values."""

from collections.abc import Collection, Iterator

from duckdb import DuckDBPyConnection

from pipelines.ingest.datasets import Dataset, Datasets
from reports.plural import counted


def outranked(
    db: DuckDBPyConnection, datasets: Datasets, receipt_ids: Collection[int]
) -> Iterator[str]:
    """For the files of one import. Those that outrank each other within it need no warning."""
    if not receipt_ids:
        return
    imported = f"FROM documents WHERE receipt_id IN ({', '.join(map(str, receipt_ids))})"
    query = f"""
        SELECT DISTINCT table_name FROM internal_document_months
        SEMI JOIN ({imported}) USING (document_id)
    """
    for (name,) in sorted(db.execute(query).fetchall()):
        if datasets[name].merge is None:
            for origin, count, rival, rival_id, is_by_rank in db.execute(
                _losses(datasets[name], imported)
            ).fetchall():
                cause = (
                    "is a later settlement run, or from a higher-ranked source"
                    if is_by_rank
                    else "was published or saved no earlier"
                )
                yield (
                    f"{origin}: {counted(count, 'row')} not used, because {rival} gives other "
                    f"values and {cause}. To use this file, run `imbalance withdraw {rival_id}`."
                )


def _losses(dataset: Dataset, imported: str) -> str:
    key = ", ".join(dataset.key)
    # A smaller difference is only one source rounding to two decimals.
    differs = " OR ".join(
        f"abs(own.{c.name} - rival.{c.name}) > 0.0051"
        for c in dataset.columns
        if c.name in dataset.figures and c.type == "DOUBLE"
    )
    return f"""
        WITH imported AS ({imported}),
        lost AS (
            SELECT own.document_id,
                max((rival.precedence, rival.last_published_utc, rival.document_id)) AS best,
                max(rival.precedence > own.precedence) AS is_by_rank
            FROM (FROM {dataset.name} SEMI JOIN imported USING (document_id)) AS own
            JOIN (FROM {dataset.name} ANTI JOIN imported USING (document_id)) AS rival USING ({key})
            WHERE ({differs or "false"})
                AND (rival.precedence, rival.last_published_utc, rival.document_id)
                    > (own.precedence, own.last_published_utc, own.document_id)
            GROUP BY own.document_id, {key}
        ),
        files AS (
            SELECT document_id, count(*) AS row_count, max(best)[3] AS rival_id,
                arg_max(is_by_rank, best) AS is_by_rank
            FROM lost GROUP BY ALL
        )
        SELECT
            (SELECT max(origin) FROM imported WHERE document_id = files.document_id) AS origin,
            row_count,
            (SELECT arg_max(origin, receipt_id) FROM documents WHERE document_id = rival_id),
            rival_id,
            is_by_rank
        FROM files ORDER BY origin
    """
