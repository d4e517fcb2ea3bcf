"""Reconciliation, coverage, quarantined rows and restatements."""

from collections.abc import Iterator

from analytics.pricing.reconcile import MATCHES, MISSES
from reports.market.data import MarketData
from reports.model import Block, Table, Text
from reports.plural import counted
from reports.words import number, percent

_COVERED = {
    "Both imbalance prices": "spread_per_mwh",
    "System imbalance": "system_imbalance_mwh",
    "Exchange price": "reference_price_per_mwh",
}


def blocks(data: MarketData) -> Iterator[Block]:
    yield from _reconciliation(data)
    span = data.now
    rows = [
        [label, number(span.periods[name].count()), percent(span.share_with(name))]
        for label, name in _COVERED.items()
    ]
    yield Table("Coverage", ["", "Periods", f"Share of the {data.window.kind}"], rows)
    if len(data.quarantine):
        rows = [
            [row.reason, number(row.row_count)] for row in data.quarantine.head(10).itertuples()
        ]
        yield Table(
            "Quarantined rows",
            ["Reason", "Rows"],
            rows,
            "The quarantine table holds each row as it was read.",
        )
    else:
        yield Text("No row with one of these dates was quarantined.", "note")
    if data.restated_period_count:
        yield Text(
            "The imbalance price was restated for"
            f" {counted(data.restated_period_count, 'period')}. The latest settlement run is used,"
            " and the revisions table lists each change.",
            "note",
        )


def _reconciliation(data: MarketData) -> Iterator[Block]:
    counts = data.reconciliation["reason"].value_counts()
    if not data.engine:
        return
    misses = {**MISSES, **data.engine.reasons}
    rows = [
        [f"{outcome}: {meaning}", number(counts[reason])]
        for outcome, reasons in (("Match", MATCHES), ("No match", misses))
        for reason, meaning in reasons.items()
        if reason in counts
    ]
    if left := int((~data.periods["start_utc"].isin(data.reconciliation["start_utc"])).sum()):
        rows.append(["Not recomputed: the published price stands", number(left)])
    note = (
        "The simulator prices its periods with the same engine, so a match here proves nothing."
        if data.is_simulated
        else ""
    )
    yield Table("Recomputed against published prices", ["Result", "Periods"], rows, note)
