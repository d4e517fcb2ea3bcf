"""Energinet: the imbalance prices of Denmark's two zones, and their parts."""

from pipelines.sources.energinet import client, prices
from pipelines.sources.source import TABLES_OR_RECORDS, Format, Source

SOURCE = Source(
    name="energinet",
    title="Energinet",
    description="Denmark's imbalance, spot and reserve prices, from Energi Data Service.",
    rank=25,
    credit=(
        "Data from Energinet's Energi Data Service, CC BY 4.0; its demand for balancing energy"
        " stands in for Denmark's system imbalance."
    ),
    formats=(
        Format(
            TABLES_OR_RECORDS,
            prices.parse,
            "Energinet's imbalance prices",
            ("TimeUTC", "PriceArea", "ImbalancePriceEUR"),
        ),
    ),
    client=client.CLIENT,
    imbalance_note=(
        "Energinet gives no system imbalance. Its demand for balancing energy, published since"
        " 4 March 2025, stands in for one, and is zero when it asked for none."
    ),
)
