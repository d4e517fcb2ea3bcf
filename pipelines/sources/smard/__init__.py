"""SMARD, the German regulator's market data site."""

from pipelines.sources.smard import prices
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="smard",
    title="SMARD",
    description="Day-ahead prices of Germany and the zones around it.",
    rank=5,
    credit="Day-ahead prices: Bundesnetzagentur | SMARD.de, CC BY 4.0.",
    formats=(
        Format(
            TABLES,
            prices.parse,
            "SMARD's wholesale prices",
            ("Start date", "End date", "Germany/Luxembourg [€/MWh]"),
        ),
    ),
)
