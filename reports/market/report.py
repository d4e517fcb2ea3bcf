"""The market report's sections, in order. A day gets the short form."""

from reports.market import (
    annex,
    incentives,
    length,
    prices,
    pricing_rule,
    quality,
    screening,
    summary,
)
from reports.market.data import MarketData
from reports.model import Chart, Report, every_block, section
from reports.revisions import snapshot
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary

_SECTIONS = {
    "Prices": prices.blocks,
    "Was the system short or long?": length.blocks,
    "Which way did prices push?": incentives.blocks,
    "How the price was set": pricing_rule.blocks,
    "Did an imbalance beat a trade?": screening.blocks,
    "Data quality": quality.blocks,
    "Annex: the papers' models": annex.blocks,
}
_NOT_FOR_A_DAY = (annex.blocks,)
_NAMES = {"day": "Daily", "month": "Monthly", "quarter": "Quarterly", "year": "Annual"}


def market_report(data: MarketData) -> Report:
    window, page_one = data.window, list(summary.blocks(data))
    drawn = {block.title for block in page_one if isinstance(block, Chart)}
    sections = [
        section(title, (b for b in blocks(data) if not (isinstance(b, Chart) and b.title in drawn)))
        for title, blocks in _SECTIONS.items()
        if not (window.kind == "day" and blocks in _NOT_FOR_A_DAY)
    ]
    return Report(
        title=f"Imbalance prices in {data.name}: {window.label}",
        subtitle=f"{_NAMES[window.kind]} report"
        + (f" · Partial {window.kind}" if data.now.is_partial else ""),
        is_simulated=data.is_simulated,
        summary=page_one,
        sections=[
            *sections,
            glossary(every_block(page_one, sections), data.engine.terms if data.engine else None),
            method_and_sources(data.credits, window.last_day.year, data.is_simulated),
        ],
        snapshot=snapshot(data.periods),
        key_figures=[(label, value) for label, value, *_ in summary.key_figures(data).rows],
    )
