"""Page one: a headline, the findings that mattered most, one chart and the key figures."""

from collections.abc import Iterator

from reports.market import events, incentives, prices, story
from reports.market.caveats import caveats
from reports.market.data import MarketData, Span
from reports.market.story import Finding
from reports.model import Block, Chart, Table, Text
from reports.words import findings
from reports.words.numbers import is_known, percent

_MOST_FINDINGS = 5
_ALWAYS_TOLD = ("push", "prices", "rules", "data")
_LEAST_SIZE_TOLD = 0.5


def blocks(data: MarketData) -> Iterator[Block]:
    told = _chosen(story.ranked(data))
    lead = told[0] if told[0].size >= story.NOTABLE and data.window.kind != "day" else None
    if not lead:
        told.sort(key=lambda finding: finding.kind != "prices")
    yield Text(lead.headline if lead else _quiet_headline(data, told), "headline")
    yield from (Text(finding.text, "finding") for finding in told)
    if chart := _chart(data, lead):
        yield chart
    if (table := key_figures(data)).rows:
        yield table
    if warnings := " ".join(caveats(data)):
        yield Text(warnings, "warning")


def _chosen(ranked: list[Finding]) -> list[Finding]:
    optional = [f for f in ranked if f.kind not in _ALWAYS_TOLD and f.size >= _LEAST_SIZE_TOLD]
    room = max(1, _MOST_FINDINGS - sum(finding.kind in _ALWAYS_TOLD for finding in ranked))
    return [each for each in ranked if each.kind in _ALWAYS_TOLD or each in optional[:room]]


def _quiet_headline(data: MarketData, told: list[Finding]) -> str:
    kind = data.window.kind
    if not data.metrics["priced_period_count"]:
        return f"No period of this {kind} has both imbalance prices"
    if kind == "day":
        return prices.peak(data)[2]
    if len(data.events):
        return next((each for each in told if each.kind == "event"), told[0]).headline
    if data.now.is_partial:
        return f"No day stood out in the part of the {kind} that is loaded"
    return (
        f"A calm {kind}: no day stood out, and no figure was far from the usual"
        if data.earlier
        else f"A calm {kind}: no day stood out from the others"
    )


def _chart(data: MarketData, lead: Finding | None) -> Chart | None:
    """The one that shows the headline."""
    kind = lead.kind if lead else "prices"
    if not data.periods["short_price_per_mwh"].count():
        return None
    if data.window.kind == "day":
        return prices.by_period(data)
    if kind == "push" and is_known(data.metrics["balanced_short_gain_per_mwh"]):
        return incentives.penalties_chart(data)
    is_about_months = kind in ("record", "change") or (
        kind == "prices" and data.window.kind == "year"
    )
    if is_about_months and isinstance(trend := prices.history(data), Chart):
        return trend
    return events.daily_chart(data)


def key_figures(data: MarketData) -> Table:
    columns = {_heading(span): span.metrics for span in (data.now, *data.earlier)}
    notes = []
    if data.metrics["compared_period_count"]:
        notes.append(
            "The exchange price is what the energy traded for beforehand, and a penalty is what an"
            " imbalance cost per MWh against it. The net imbalance cost is the parties' imbalance"
            " times that penalty, summed over periods. To lean long is to contract for more than is"
            " needed, and to lean short for less."
        )
    if not data.earlier:
        notes.append(f"No earlier {data.window.kind} is loaded to compare with.")
    if not data.periods["run"].isin(["preliminary", "initial"]).any():
        notes.append(data.settled_note)
    return findings.key_figures("Key figures", columns, data.money, " ".join(notes).strip())


def _heading(span: Span) -> str:
    return span.window.label + (
        f" ({percent(span.share_with('spread_per_mwh'))} loaded)" if span.is_partial else ""
    )
