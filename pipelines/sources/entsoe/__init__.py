"""The ENTSO-E Transparency Platform."""

from pipelines.sources.entsoe import client, documents, exports, file_library, frames
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="entsoe",
    title="ENTSO-E",
    description="Imbalance, day-ahead and balancing energy prices, and imbalance volumes.",
    rank=10,
    credit="Data from the ENTSO-E Transparency Platform.",
    formats=(
        Format(("xml",), documents.parse),
        Format(
            TABLES,
            file_library.parse,
            "a table of ENTSO-E's File Library",
            ("DateTime(UTC)", "ResolutionCode", "AreaCode", "Currency"),
        ),
        Format(
            TABLES,
            exports.parse,
            "an ENTSO-E web export",
            ("MTU (CET/CEST)", "Area", "Day-ahead Price (EUR/MWh)"),
            takes=("clock", "currency"),
        ),
        Format(
            TABLES,
            frames.parse,
            "an entsoe-py frame",
            ("Long", "Short"),
            takes=("clock", "currency", "period_minutes"),
        ),
    ),
    client=client.CLIENT,
)
