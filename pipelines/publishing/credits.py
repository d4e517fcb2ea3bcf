"""Whose figures a page shows."""

import pandas as pd
from duckdb import DuckDBPyConnection

from pipelines.sources.registry import credit_lines
from pipelines.warehouse.sql import frame

# For a row named `period`, given a table of exchange prices.
IS_REFERENCE_CONVERTED = """
    reference_price_per_mwh IS NOT NULL AND EXISTS (
        FROM {prices} AS exchange
        WHERE exchange.market = period.market AND exchange.settlement_date = period.settlement_date
            AND exchange.source = period.reference_source AND exchange.currency <> period.currency
    )
"""
_FORMATS = """
    SELECT DISTINCT format FROM documents JOIN internal_document_months USING (document_id)
    WHERE list_contains(?, market) AND last_day(month) >= ? AND month <= ? AND status = 'loaded'
"""


def credits_of(
    db: DuckDBPyConnection, periods: pd.DataFrame, *, in_euros: bool = False
) -> list[str]:
    """The line of each publisher whose figures these are. A converted price owes one to the ECB."""
    names = {*periods["source"].unique(), *periods["reference_source"].dropna().unique()}
    is_converted = periods["is_reference_converted"] | (
        in_euros & (periods["currency"] != "EUR") & periods["units_per_eur"].notna()
    )
    days = periods["settlement_date"]
    formats = frame(db, _FORMATS, list(set(periods["market"])), days.min(), days.max())["format"]
    return credit_lines(names | ({"ecb"} if is_converted.any() else set()), set(formats))
