"""The European Central Bank's euro reference rates."""

from pipelines.sources.ecb import client, rates
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="ecb",
    title="The ECB",
    description="The whole history of the euro reference rates.",
    rank=20,
    credit="Euro reference rates: European Central Bank.",
    formats=(
        Format(TABLES, rates.parse, "the ECB's rates", ("Date", "USD", "GBP"), is_loose=True),
    ),
    client=client.CLIENT,
)
