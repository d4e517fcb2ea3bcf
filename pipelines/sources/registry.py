"""Every source, found from the folders here, and what follows from their declarations."""

from collections.abc import Collection

from pipelines.markets import Market
from pipelines.reading.document import Document
from pipelines.sources.source import Client, Format, Source
from pipelines.support.installed import declared


def _by_name(sources: list[Source]) -> dict[str, Source]:
    """Those fetched by day, then those fetched whole, then those only imported; each by rank."""
    ranks = [source.rank for source in sources]
    if len(set(ranks)) < len(ranks) or not all(0 <= rank < 100 for rank in ranks):
        raise ValueError(f"Each source needs its own rank from 0 to 99, but they have {ranks}.")
    sources.sort(key=lambda s: (s.client is None, s.client and not s.client.is_by_day, -s.rank))
    return {source.name: source for source in sources}


SOURCES = _by_name(declared("pipelines.sources", "SOURCE"))
CLIENTS: dict[str, Client] = {name: s.client for name, s in SOURCES.items() if s.client}
FORMATS = sorted(
    ((source, format) for source in SOURCES.values() for format in source.formats),
    key=lambda pair: pair[1].is_loose,
)


def formats_for(document: Document) -> list[tuple[Source, Format]]:
    """Those to try, in order."""
    return [
        (source, format)
        for source, format in FORMATS
        if document.kind in format.kinds and (format.is_mapped or not document.options.columns)
    ]


def serves(name: str, market: Market) -> bool:
    """Whether a market is fetched from a source. An optional one needs its token to be set."""
    if name not in CLIENTS:
        return False
    if name in market.optional_sources:
        return CLIENTS[name].has_secrets
    return name in market.sources or (name in market.backup_sources and has_backup(market))


def has_backup(market: Market) -> bool:
    clients = [CLIENTS.get(name) for name in market.backup_sources]
    return bool(clients) and all(client and client.has_secrets for client in clients)


def credit_lines(names: Collection[str], formats: Collection[str] = ()) -> list[str]:
    """For some sources, given the formats of the documents that they sent."""
    return [
        " ".join([source.credit, *(v for k, v in source.credits_by_format.items() if k in formats)])
        for name, source in SOURCES.items()
        if name in names
    ]
