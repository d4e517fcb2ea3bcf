"""MAVIR: Hungary's prices and activations."""

from pipelines.sources.mavir import client, workbook
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="mavir",
    title="MAVIR",
    description="Hungary's prices and activations, from MAVIR's monthly workbooks.",
    rank=30,
    credit="Hungarian prices and activations: MAVIR Zrt.",
    formats=(Format(TABLES, workbook.parse, "a MAVIR workbook", ("Dátum", "Elszámolási időszak")),),
    client=client.CLIENT,
    lone_price_hints={"short": "the Neg workbook", "long": "the Poz workbook"},
)
