"""The German operators' joint site: the imbalance price (reBAP), and its modules."""

from pipelines.sources.netztransparenz import client, series
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="netztransparenz",
    title="Netztransparenz.de",
    description="Germany's prices, their three modules, the intraday index and the system balance.",
    rank=36,
    credit="German prices and volumes: 50Hertz, Amprion, TenneT and TransnetBW, at"
    " netztransparenz.de. Republishing them may need their consent.",
    formats=(
        Format(
            TABLES,
            series.parse,
            "a download from netztransparenz.de",
            ("Datum", "Zeitzone", "von", "reBAP unterdeckt", "reBAP ueberdeckt"),
        ),
    ),
    client=client.CLIENT,
)
