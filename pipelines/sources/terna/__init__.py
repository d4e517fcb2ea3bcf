"""Terna: the imbalance prices of Italy's two macrozones."""

from pipelines.sources.source import TABLES, Format, Source
from pipelines.sources.terna import prices

SOURCE = Source(
    name="terna",
    title="Terna",
    description="Italy's imbalance prices, from its download centre.",
    rank=32,
    credit="Italian imbalance prices: Terna.",
    formats=(
        Format(
            TABLES,
            prices.parse,
            "Terna's imbalance prices",
            ("Data Riferimento", "Macrozona", "Prezzo di sbilanciamento"),
        ),
    ),
)
