"""Finding a document's format from its content."""

from pipelines.markets import Markets
from pipelines.reading.document import Document, Kind
from pipelines.sources.ecb import rates
from pipelines.sources.elexon import best_view, bmreports, insights, portal, tibco
from pipelines.sources.energy_charts import prices
from pipelines.sources.entsoe import documents, exports
from pipelines.sources.mavir import workbook
from pipelines.sources.parsed import Parsed, Parser
from pipelines.sources.plain import table

_TABLES: tuple[Parser, ...] = (
    workbook.parse,
    portal.parse_prices,
    portal.parse_index,
    best_view.parse,
    table.parse,
    exports.parse,
    rates.parse,
)
PARSERS: dict[Kind, tuple[Parser, ...]] = {
    "json": (prices.parse, insights.parse),
    "xml": (documents.parse, bmreports.parse),
    "text": (tibco.parse, *_TABLES),
    "workbook": _TABLES,
    "binary": (),
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    """The document's rows, or None if it is in no format that we know."""
    for parser in PARSERS[document.kind]:
        if parsed := parser(document, markets):
            return parsed
    return None
