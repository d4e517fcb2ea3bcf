"""Elexon: Great Britain's prices, stacks and market index."""

from pipelines.sources.elexon import (
    best_view,
    bmreports,
    bmrs,
    client,
    insights,
    portal,
    tibco,
    units,
)
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="elexon",
    title="Elexon",
    description="Great Britain's prices, stacks, market index and units, from the Insights API.",
    rank=40,
    credit="Contains BMRS data © Elexon Limited copyright and database right {year}.",
    formats=(
        Format(("json",), units.parse_list),
        Format(("json",), insights.parse),
        Format(("xml",), bmreports.parse),
        Format(("text",), tibco.parse),
        Format(TABLES, bmrs.parse),
        Format(
            TABLES,
            portal.parse_prices,
            "Elexon's system prices",
            ("Settlement Date", "Settlement Period", "System Sell Price", "Net Imbalance Volume"),
        ),
        Format(
            TABLES,
            portal.parse_index,
            "Elexon's market index",
            ("Settlement Date", "Settlement Period", "Data Provider", "Price", "Volume"),
        ),
        Format(TABLES, best_view.parse, "Elexon's Best View prices", ("Date", "Run", "1", "2")),
        Format(TABLES, units.parse_sheet),
    ),
    client=client.CLIENT,
    provisional_note=(
        "They are Elexon's first calculation, which its API never restates. Settled prices differ"
        " in about 2% of periods; set ELEXON_PORTAL_KEY, or import the Portal's file, to use them."
    ),
    settled_note="The prices are from Elexon's settlement runs, not its indicative ones.",
)
