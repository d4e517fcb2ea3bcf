"""The ECB's euro reference rates: a row for each working day, a column for each currency."""

import numpy as np

from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.sources.parsed import Parsed, Rows

_NOT_OF_RATES = ".*(time|hour|start|period|price).*"


def parse(document: Document, markets: Markets) -> Parsed | None:
    rows = []
    for table in find_tables(document, "date", "usd|gbp|huf|czk|pln"):
        if table.matching(_NOT_OF_RATES):
            continue  # a table of prices may have a column headed GBP too
        days = table.dates(table.require("date", "the date"))
        for column in table.matching("(?!eur|day)[a-z]{3}"):
            own = table.apart()
            rates = own.numbers(column)
            is_given = ~np.isnan(rates) | (own.problems != table.problems)
            columns = own.located | {"rate_date": days, "units_per_eur": rates}
            given = {name: values[is_given] for name, values in columns.items()}
            rows.append(
                Rows(
                    "rate_versions",
                    "settled",
                    given | {"currency": table.names[column].upper()},
                )
            )
    return Parsed("ECB rates", rows) if rows else None
