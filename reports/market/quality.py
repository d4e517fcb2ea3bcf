"""Reconciliation, coverage, quarantined rows and restatements."""

from collections.abc import Iterator

from analytics.pricing.reconcile import MATCHES, MISSES
from analytics.support.wording import counted, listed
from reports.market.caveats import caveats
from reports.market.data import MarketData
from reports.model import Block, Table, Text
from reports.words.numbers import number, percent

_COVERED = {
    "imbalance prices": "spread_per_mwh",
    "the system's direction": "system_direction",
    "its imbalance": "system_imbalance_mwh",
    "the exchange price": "reference_price_per_mwh",
}


def blocks(data: MarketData) -> Iterator[Block]:
    shares = (f"{what} for {percent(data.now.share_with(name))}" for what, name in _COVERED.items())
    text = f"Of the {data.window.kind}, we hold {listed(shares)}."
    if data.restated_period_count:
        text += (
            f" The publisher restated the price of {counted(data.restated_period_count, 'period')};"
            " the latest version is used."
        )
    yield Text(text + (" No row was rejected as impossible." if data.quarantine.empty else ""))
    if warnings := " ".join(each.text for each in caveats(data)):
        yield Text(warnings, "warning")
    yield from _reconciliation(data)
    if len(data.quarantine):
        rows = [
            [row.reason, number(row.row_count)] for row in data.quarantine.head(10).itertuples()
        ]
        yield Table(
            "Rows rejected as impossible",
            ["Reason", "Rows"],
            rows,
            "The quarantine table holds each row as it was read.",
        )


def _reconciliation(data: MarketData) -> Iterator[Block]:
    counts = data.reconciliation["reason"].value_counts()
    if not data.engine or counts.empty:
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
        "These prices are simulated, so a match here proves nothing." if data.is_simulated else ""
    )
    yield Table("Recomputed against published prices", ["Result", "Periods"], rows, note)
