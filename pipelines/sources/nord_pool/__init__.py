"""Nord Pool, the Nordic exchange: exports from its data portal, and its retired yearly files."""

from pipelines.sources.nord_pool import exports, yearly
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="nord_pool",
    title="Nord Pool",
    description="Day-ahead prices, and Nordic imbalance and regulation prices.",
    rank=15,
    credit="Prices from Nord Pool's data portal, under its terms of use.",
    formats=(
        Format(
            TABLES,
            exports.parse,
            "a Nord Pool export",
            ("Delivery Start (CET)", "Delivery End (CET)", "NO1 Price (EUR)"),
        ),
        Format(TABLES, yearly.parse),
    ),
)
