"""The plain format, for any other market or licensed prices."""

from pipelines.sources.plain import table
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="plain",
    title="The plain format",
    description="A user's own table of prices and volumes.",
    rank=50,
    credit="Some figures are from the user's own files.",
    formats=(Format(TABLES, table.parse),),
)
