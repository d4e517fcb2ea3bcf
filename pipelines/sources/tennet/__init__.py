"""TenneT: Dutch imbalance prices, their parts, and the parties' imbalance."""

from pipelines.sources.source import TABLES_OR_RECORDS, Format, Source
from pipelines.sources.tennet import client, periods

SOURCE = Source(
    name="tennet",
    title="TenneT",
    description="Dutch prices, regulation states, mid prices and imbalance volumes.",
    rank=38,
    credit="Dutch prices and volumes: TenneT.",
    formats=(
        Format(
            (*TABLES_OR_RECORDS, "xml"),
            periods.parse,
            "TenneT's settlement prices",
            ("Timeinterval Start Loc", "Isp", "Price Shortage", "Price Surplus"),
        ),
    ),
    client=client.CLIENT,
)
