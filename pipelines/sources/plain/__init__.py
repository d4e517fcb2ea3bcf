"""The plain format, for any other market or licensed prices, and any table mapped onto it."""

from pipelines.sources.plain import table
from pipelines.sources.source import TABLES_OR_RECORDS, Format, Source

SOURCE = Source(
    name="plain",
    title="The plain format",
    description="A user's own table of prices and volumes.",
    rank=50,
    credit="Some figures are from the user's own files.",
    formats=(
        Format(
            TABLES_OR_RECORDS,
            table.parse,
            "the plain format",
            ("market", "start", "minutes", "currency", "short_price", "long_price"),
            takes=(
                "columns",
                "currency",
                "clock",
                "stamp",
                "unit",
                "positive",
                "period_minutes",
                "date",
            ),
            is_mapped=True,
        ),
    ),
)
