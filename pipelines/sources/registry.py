"""Every source, found from the folders here, and what follows from their declarations."""

from collections.abc import Iterable

from pipelines.discovery import declared
from pipelines.reading.document import Document
from pipelines.sources.source import Client, Format, Source


def _by_name(sources: list[Source]) -> dict[str, Source]:
    """Publishers of prices from the highest rank down, then those of rates, then users' files."""
    ranks = [source.rank for source in sources]
    if len(set(ranks) & set(range(100))) < len(ranks):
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
        if document.kind in format.kinds and (format.is_mapped or not document.hints.columns)
    ]


def credit_lines(names: Iterable[str]) -> list[str]:
    wanted = set(names)
    return [source.credit for name, source in SOURCES.items() if name in wanted]
