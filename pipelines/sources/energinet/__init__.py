"""Energinet: the imbalance prices of Denmark's two zones, and their parts."""

from datetime import date

from pipelines.sources.energinet import client, prices
from pipelines.sources.source import TABLES_OR_RECORDS, Format, Source

SOURCE = Source(
    name="energinet",
    title="Energinet",
    description="Denmark's imbalance, spot and reserve prices, from Energi Data Service.",
    rank=25,
    credit=(
        "Data from Energinet's Energi Data Service, CC BY 4.0; its balancing volume stands in"
        " for Denmark's system imbalance."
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
    imbalance_notes={
        date.min: "Energinet gives no system imbalance. Its demand for balancing energy, published"
        " since 4 March 2025, stands in for one, and is zero when it asked for none.",
        date(2025, 6, 2): "Energinet's demand for balancing energy stands in for a system"
        " imbalance. Since 2 June 2025 it has not acted on one under 25 MW, so many more periods"
        " have no direction.",
        date(2026, 3, 4): "Since 4 March 2026 the volume that stands in for Energinet's system"
        " imbalance is reported to be the mFRR that it activated, and no longer its demand.",
    },
)
