"""Keeping to a source's calls a day, across runs. The count is in the archive."""

from pathlib import Path

from pipelines.errors import QuotaError
from pipelines.ingest.archive import open_archive
from pipelines.local_time import now_utc
from pipelines.sources.http import Http
from pipelines.sources.source import Source


def connect_within_quota(
    source: Source, archive_path: Path, requests_per_second: float | None = None
) -> Http:
    """Every attempt counts, since the source counts those that fail too."""
    quotas = source.client.calls_per_day if source.client else {}

    def count_call(route: str) -> None:
        path = route.partition("?")[0]
        if path not in quotas:
            return
        with open_archive(archive_path) as archive:  # each thread needs its own connection
            if not archive.count_call(f"{source.name}:{path}", now_utc().date(), quotas[path]):
                raise QuotaError(f"{source.title} allows {quotas[path]:,} calls a day for {path}")

    http = source.connect(requests_per_second)
    http.count_call = count_call
    return http
