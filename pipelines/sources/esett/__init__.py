"""eSett, which settles imbalances in Sweden, Norway and Finland."""

from pipelines.sources.esett import client, prices
from pipelines.sources.source import TABLES_OR_RECORDS, Format, Source

SOURCE = Source(
    name="esett",
    title="eSett",
    description="Swedish, Norwegian and Finnish prices, their parts, and day-ahead prices.",
    rank=24,
    credit="Nordic prices: eSett Open Data, whose terms grant no redistribution.",
    formats=(
        Format(
            TABLES_OR_RECORDS,
            prices.parse,
            "eSett's prices",
            ("Date/Time UTC", "MBA", "Imbalance Sales Price [EUR/MWh]"),
        ),
    ),
    client=client.CLIENT,
)
