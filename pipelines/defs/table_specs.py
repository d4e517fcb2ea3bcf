"""How each table appears in Dagster: its lineage, columns and code version, and what changed."""

from collections import defaultdict
from datetime import date
from graphlib import TopologicalSorter
from itertools import starmap

import dagster as dg

from analytics.support.windows import add_months
from pipelines import catalog
from pipelines.defs.sources import ARCHIVE
from pipelines.warehouse import schema
from pipelines.warehouse.months import ALL_MONTHS, EVERY_MARKET, MarketMonth


def _is_listed(table: str) -> bool:
    return not table.startswith("internal_")


def _inputs(table: str) -> set[str]:
    """An internal table is no asset, so what it was made from stands in for it."""
    direct = catalog.GRAPH.lineage(table)
    return {name for each in direct for name in ([each] if _is_listed(each) else _inputs(each))}


def _spec(name: str) -> dg.AssetSpec:
    table, is_loaded = schema.tables()[name], name in catalog.LOADED_TABLES
    columns = [
        dg.TableColumn(
            column.name,
            column.type,
            column.description,
            dg.TableColumnConstraints(nullable=not column.is_required),
        )
        for column in table.columns
    ]
    is_metric = (
        name.endswith(("_metrics", "events", "rule_changes")) or "month" in table.column_names
    )
    return dg.AssetSpec(
        name,
        deps=[ARCHIVE] if is_loaded else sorted(_inputs(name)),
        description=table.description,
        group_name="history" if is_loaded else "metrics" if is_metric else "prices",
        kinds={"duckdb"},
        metadata={"dagster/column_schema": dg.TableSchema(columns), "dagster/table_name": name},
        code_version=catalog.LOADING_VERSION if is_loaded else catalog.DERIVING_VERSION,
        skippable=True,
    )


_LISTED = filter(_is_listed, (*catalog.LOADED_TABLES, *catalog.DERIVED_TABLES))
# Dagster expects to hear of each table after those that it is made from.
_IN_ORDER = TopologicalSorter({name: sorted(_inputs(name)) for name in _LISTED}).static_order()
TABLE_SPECS = {name: _spec(name) for name in _IN_ORDER}


def described(months: set[MarketMonth]) -> str:
    """Such as "GB 2021-01 to 2021-04, 2021-07; HU 2023-10"."""
    spans: dict[str, list[list[date]]] = defaultdict(list)
    for code, month in sorted(months):
        own = spans[code]
        if own and add_months(own[-1][1], 1) == month:
            own[-1][1] = month
        else:
            own.append([month, month])

    def span(first: date, last: date) -> str:
        if first == ALL_MONTHS:
            return "(all its months)"
        return f"{first:%Y-%m}" if first == last else f"{first:%Y-%m} to {last:%Y-%m}"

    names = {EVERY_MARKET: "every market"}
    parts = (
        f"{names.get(code, code)} {', '.join(starmap(span, own))}" for code, own in spans.items()
    )
    return "; ".join(parts) or "nothing"
