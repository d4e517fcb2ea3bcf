"""The market report's sections, in order. A day gets the short form."""

from collections.abc import Callable, Iterable

from reports.credits import method_and_sources
from reports.market import (
    consequences,
    events,
    incentives,
    length,
    prices,
    pricing_rule,
    quality,
    screening,
    summary,
)
from reports.market.data import MarketData
from reports.model import Block, Report, section
from reports.revisions import SNAPSHOT_COLUMNS

_SECTIONS: dict[str, Callable[[MarketData], Iterable[Block]]] = {
    "Prices": lambda data: (*prices.blocks(data), *events.table(data)),
    "System length": length.blocks,
    "Spreads and incentives": incentives.blocks,
    "Reserve, suppliers and generators": consequences.blocks,
    "How the price was set": pricing_rule.blocks,
    "Screens": screening.blocks,
    "Data quality": quality.blocks,
}
_NOT_FOR_A_DAY = (consequences.blocks,)
_NAMES = {"day": "Daily", "month": "Monthly", "quarter": "Quarterly", "year": "Annual"}


def market_report(data: MarketData) -> Report:
    window = data.window
    sections = [
        section(title, blocks(data))
        for title, blocks in _SECTIONS.items()
        if not (window.kind == "day" and blocks in _NOT_FOR_A_DAY)
    ]
    return Report(
        title=f"Imbalance prices in {data.name}: {window.label}",
        subtitle=f"{_NAMES[window.kind]} report"
        + (f" · Partial {window.kind}" if data.now.is_partial else ""),
        is_simulated=data.is_simulated,
        summary=list(summary.blocks(data)),
        sections=[
            *sections,
            method_and_sources(data.credits, window.last_day.year, data.is_simulated),
        ],
        snapshot=data.periods.set_index("start_utc")[SNAPSHOT_COLUMNS],
    )
