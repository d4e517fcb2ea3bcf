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
    titles,
)
from reports.market.data import MarketData
from reports.model import Block, Chart, Report, Text, section
from reports.revisions import snapshot
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.places import in_place

_SECTIONS = {
    titles.FIGURES: summary.exact_blocks,
    titles.PRICES: prices.blocks,
    titles.LENGTH: length.blocks,
    titles.PUSH: incentives.blocks,
    titles.RULE: pricing_rule.blocks,
    titles.SCREENS: screening.blocks,
    titles.QUALITY: quality.blocks,
    titles.ANNEX: annex.blocks,
}
_NAMES = {"day": "Daily", "month": "Monthly", "quarter": "Quarterly", "year": "Annual"}


def market_report(data: MarketData) -> Report:
    window, candidates = data.window, summary.candidates(data)
    page = summary.first_page(data, candidates)

    def is_on_page_one(block: Block) -> bool:
        return isinstance(block, Chart) and bool(page.chart and page.chart.data.equals(block.data))

    def blocks(title: str) -> list[Block]:
        """The exact figures of its findings, whether page one had room for them or not."""
        details = " ".join(c.detail for c in candidates if c.detail and c.finding.section == title)
        own = _SECTIONS[title](data)
        return [
            *([Text(details)] if details else []),
            *(block for block in own if not is_on_page_one(block)),
        ]

    sections = [
        section(title, blocks(title))
        for title in _SECTIONS
        if not (window.kind == "day" and title == titles.ANNEX)
    ]
    return Report(
        title=f"Imbalance prices {in_place(data.name)}: {window.label}",
        subtitle=f"{_NAMES[window.kind]} report"
        + (f" · Partial {window.kind}" if data.now.is_partial else ""),
        is_simulated=data.is_simulated,
        page_one=page,
        sections=[
            *sections,
            glossary(page, sections, data.engine.terms if data.engine else None),
            method_and_sources(data.credits, window.last_day.year, data.is_simulated),
        ],
        snapshot=snapshot(data.periods),
        key_figures=[(label, value) for label, value, *_ in summary.exact_figures(data).rows],
    )
