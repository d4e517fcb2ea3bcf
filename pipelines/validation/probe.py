"""One small request to a source, parsed and validated, with nothing stored."""

from contextlib import closing

from pipelines.errors import SourceError
from pipelines.local_time import local_date, now_utc
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.sources.source import Scope, Source
from pipelines.validation.placing import prepare
from pipelines.validation.suites import validate
from pipelines.warehouse.datasets import DATASETS
from pipelines.warehouse.parsing import read
from reports.plural import counted


def probe(source: Source, markets: Markets) -> str:
    """What came back. Raises SourceError unless it is sound data."""
    market = markets[source.probe_market]
    today = local_date(now_utc(), market.time_zone)
    day = source.probe_day(today)
    request = next(iter(source.plan(Scope(source.probe_market, market, day, day, today))), None)
    with closing(source.connect()) as http:
        arrivals = request.fetch(http) if request else []
    if not arrivals:
        raise SourceError(f"it answered, but has no data for {day}, which it should have")
    row_count = 0
    for arrival in arrivals:
        reading = read(Document(arrival.origin, arrival.body), markets, now_utc())
        if reading.status != "loaded":
            raise SourceError(f"it answered, but {reading.note}")
        for name, table in reading.tables:
            rows = validate(prepare(table, DATASETS[name], markets), DATASETS[name])
            if len(rows.impossible):
                raise SourceError(
                    f"it answered with an impossible row: {rows.impossible['reason'].iloc[0]}"
                )
            row_count += len(rows.sound)
    return f"{counted(row_count, 'row')} read and validated"
