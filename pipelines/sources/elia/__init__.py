"""Elia: Belgium's imbalance prices, and their parts."""

from pipelines.sources.elia import client, prices
from pipelines.sources.source import TABLES_OR_RECORDS, Format, Source

SOURCE = Source(
    name="elia",
    title="Elia",
    description="Belgium's prices, system imbalance, and the parts of its price.",
    rank=35,
    credit="Belgian prices and volumes: Elia Open Data, CC BY 4.0.",
    formats=(
        Format(
            TABLES_OR_RECORDS,
            prices.parse,
            "Elia's imbalance prices",
            ("Datetime", "System imbalance", "Alpha", "Marginal incremental price"),
            takes=("clock",),
        ),
    ),
    client=client.CLIENT,
)
