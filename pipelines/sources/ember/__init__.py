"""Ember's European wholesale electricity prices."""

from pipelines.sources.ember import prices
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="ember",
    title="Ember",
    description="Hourly day-ahead prices by country.",
    rank=3,
    credit="Day-ahead prices: Ember, CC BY 4.0.",
    formats=(
        Format(
            TABLES,
            prices.parse,
            "Ember's hourly prices",
            ("Country", "ISO3 Code", "Datetime (UTC)", "Price (EUR/MWhe)"),
        ),
    ),
)
