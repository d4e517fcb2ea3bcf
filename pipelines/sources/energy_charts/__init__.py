"""Energy-Charts: day-ahead prices without a key."""

from pipelines.sources.energy_charts import client, download, prices
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="energy_charts",
    title="Energy-Charts",
    description="Day-ahead prices that need no key.",
    rank=0,
    credit="Day-ahead prices: Energy-Charts.info (Fraunhofer ISE), CC BY 4.0.",
    formats=(
        Format(("json",), prices.parse),
        Format(
            TABLES,
            download.parse,
            "an Energy-Charts download",
            ("Date (GMT+1)", "Day Ahead Auction (DE-LU)"),
            takes=("clock",),
        ),
    ),
    client=client.CLIENT,
    credits_by_format={
        prices.FROM_SMARD: "Energy-Charts has them from Bundesnetzagentur | SMARD.de, CC BY 4.0."
    },
)
