"""Trying a source or a file: parsing and validating, with none of it stored."""

from contextlib import closing
from pathlib import Path

from analytics.support.wording import counted
from pipelines.errors import SourceError
from pipelines.ingest.datasets import Datasets
from pipelines.ingest.parsing import read_safely
from pipelines.ingest.placing import place
from pipelines.ingest.quarantine import validate
from pipelines.ingest.quotas import connect_within_quota
from pipelines.local_time import local_date, now_utc
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.sources.registry import CLIENTS, SOURCES
from pipelines.sources.request import Arrival, Scope

_TRIED_ROWS = 5000


def can_load(markets: Markets, datasets: Datasets, arrival: Arrival) -> bool:
    """Whether a file has a sound row among the first of any of its tables."""
    document = Document(arrival.origin, arrival.body, arrival.options)
    return any(
        len(validate(place(rows[:_TRIED_ROWS], datasets[name], markets), datasets[name]).sound)
        for name, rows in read_safely(document, markets, datasets, now_utc()).tables
    )


def probe(name: str, markets: Markets, datasets: Datasets, archive_path: Path) -> str:
    """What came back. Raises SourceError unless it is sound data."""
    source, client = SOURCES[name], CLIENTS[name]
    market = markets[client.probe_market]
    today, arrivals = local_date(now_utc(), market.time_zone), []
    with closing(connect_within_quota(source, archive_path)) as http:
        for day in client.probe_days(today):
            scope = Scope(client.probe_market, market, day, day, today)
            request = next(iter(client.plan(scope)), None)
            if not (found := request.fetch(http) if request else []):
                raise SourceError(f"it answered, but has no data for {day}, which it should have")
            arrivals += found
    row_count = 0
    for arrival in arrivals:
        reading = read_safely(Document(arrival.origin, arrival.body), markets, datasets, now_utc())
        if reading.status != "loaded":
            raise SourceError(f"it answered, but {reading.note}")
        for table, as_read in reading.tables:
            rows = validate(place(as_read, datasets[table], markets), datasets[table])
            if len(rows.impossible):
                raise SourceError(
                    f"it answered with an impossible row: {rows.impossible['reason'].iloc[0]}"
                )
            row_count += len(rows.sound)
    return f"{counted(row_count, 'row')} read and validated"
