"""The ENTSO-E Transparency Platform."""

from pipelines.sources.entsoe import client, documents, exports
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="entsoe",
    title="ENTSO-E",
    description="Imbalance, day-ahead and balancing energy prices, and imbalance volumes.",
    rank=10,
    credit="Data from the ENTSO-E Transparency Platform.",
    formats=(
        Format(("xml",), documents.parse),
        Format(TABLES, exports.parse),
    ),
    client=client.CLIENT,
)
