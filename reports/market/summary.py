"""A market's page one, and the exact figures behind it."""

from collections.abc import Iterator
from dataclasses import replace

from analytics.sums import period_terms
from reports.market import change_story, events, price_story, prices, story
from reports.market.caveats import caveats
from reports.market.data import MarketData, Span
from reports.model import Block, Chart, PageOne, Table, Text, missing
from reports.page_one import NOTABLE, Candidate, page_one, ranked, told, with_the_push
from reports.words import findings, glance
from reports.words.basis import UNSETTLED_RUNS
from reports.words.numbers import brief_day, percent


def candidates(data: MarketData) -> list[Candidate]:
    makers = (
        story.rules,
        story.gaps,
        price_story.level,
        price_story.event,
        story.push_and_lean,
        change_story.money,
        change_story.changes,
        change_story.records,
    )
    found = [each for make in makers for each in make(data)]
    return [*found, *price_story.spread_of_days(data, runner_up=ranked(found)[0])]


def first_page(data: MarketData, found: list[Candidate]) -> PageOne:
    order = ranked(found)
    if order[0].size < NOTABLE or data.window.kind == "day":
        # With nothing notable, the news is what the days were like.
        order.sort(key=lambda each: each.topic != price_story.DAYS)
    order = with_the_push(order, story.PUSH)
    now, *earlier = (_stretch(data, span) for span in (data.now, *data.earlier))
    return page_one(
        order[0].headline,
        told(order),
        glance.key_figures(now, earlier, data.money).values(),
        _chart(data, order[0]),
        caveats(data),
    )


def _chart(data: MarketData, lead: Candidate) -> Chart | None:
    if not data.periods["short_price_per_mwh"].count():
        return None
    if data.window.kind == "day":
        return replace(prices.by_period(data), title=f"The {data.price_name} through the day")
    return lead.chart or events.daily_chart(data)


def _stretch(data: MarketData, span: Span) -> glance.Stretch:
    window, day = span.window, span.window.first_day
    label = {"day": brief_day(day), "month": f"{day:%b}"}.get(window.kind)
    if label and day.year != data.window.first_day.year:
        label += f" {day.year}"
    totals = period_terms(span.periods, span.assumptions).sum()
    return glance.Stretch(
        label or window.label, totals, span.minutes / 60, not data.breaks_since(span)
    )


def exact_blocks(data: MarketData) -> Iterator[Block]:
    if not (table := exact_figures(data)).rows:
        yield missing("No figure can be given.", data.how_to_load)
        return
    if data.metrics["compared_period_count"]:
        yield Text(
            "The exchange price is what the energy traded for beforehand, and a penalty is what an"
            " imbalance cost per MWh against it. The net imbalance cost is the parties' imbalance"
            " times that penalty, summed over periods."
        )
    yield table


def exact_figures(data: MarketData) -> Table:
    columns = {_heading(span): span.metrics for span in (data.now, *data.earlier)}
    notes = []
    if not data.earlier:
        notes.append(f"No earlier {data.window.kind} is loaded to compare with.")
    if not data.periods["run"].isin(list(UNSETTLED_RUNS)).any():
        notes.append(data.settled_note)
    return findings.key_figures("Key figures", columns, data.money, " ".join(notes).strip())


def _heading(span: Span) -> str:
    return span.window.label + (
        f" ({percent(span.share_with('spread_per_mwh'))} loaded)" if span.is_partial else ""
    )
