"""PSE: Poland's imbalance prices, and their parts."""

from pipelines.sources.pse import client, prices
from pipelines.sources.source import TABLES_OR_RECORDS, Format, Source

SOURCE = Source(
    name="pse",
    title="PSE",
    description="Poland's imbalance, balancing and day-ahead prices, and its parties' imbalance.",
    rank=39,
    credit="Polish prices and volumes: Polskie Sieci Elektroenergetyczne (PSE).",
    formats=(
        Format(
            TABLES_OR_RECORDS,
            prices.parse,
            "PSE's energy prices",
            ("dtime_utc", "cen_cost", "ceb_sr_cost", "csdac_pln", "sk_cost"),
        ),
    ),
    client=client.CLIENT,
)
