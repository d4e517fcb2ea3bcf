"""The Elexon Portal, which has GB's settled prices. Its file is read by Elexon's own parser."""

from pipelines.sources.elexon_portal import client
from pipelines.sources.source import Source

SOURCE = Source(
    name="elexon_portal",
    title="The Elexon Portal",
    description="Great Britain's settled prices, as one file. It needs ELEXON_PORTAL_KEY.",
    rank=41,  # never stored: the rows are Elexon's
    credit="",
    formats=(),
    client=client.CLIENT,
)
