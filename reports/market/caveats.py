"""What a reader of page one should know about its data."""

from collections.abc import Iterator

from analytics.support.wording import counted
from reports.market.data import MarketData
from reports.words import basis
from reports.words.numbers import percent

_SET_ASIDE = {
    "placeholder": "Zeros that stand for a missing price, and are left out",
    "no_rate": "Prices in another currency, left out for want of a rate",
    "other_length": "Prices for periods of an odd length, left out",
}


def caveats(data: MarketData) -> Iterator[str]:
    span, periods, kind = data.now, data.periods, data.window.kind
    if data.are_rules_unknown:
        yield "We do not know the pricing rules now in force, so no price is recomputed."
    if data.imbalance_note and periods["system_imbalance_mwh"].count():
        yield data.imbalance_note
    yield from basis.notes(periods)
    if data.engine and data.engine.imbalance_note:
        yield data.engine.imbalance_note
    priced = span.share_with("spread_per_mwh")
    if priced < 1 and not span.is_partial:
        yield f"Gaps: both prices are loaded for {percent(priced)} of the {kind}."
    for column, what in (
        ("reference_price_per_mwh", "an exchange price"),
        ("party_imbalance_mwh", "an imbalance volume"),
    ):
        if 0 < (lacking := int(periods[column].isna().sum())) < len(periods):
            yield (
                f"Figures that need {what} leave out the {counted(lacking, 'period')} without one."
            )
    if periods["regime"].nunique() > 1:
        yield (
            f"The pricing rules changed during this {kind}; the section on incentives shows each"
            " part."
        )
    runs = periods["run"][periods["spread_per_mwh"].notna()]
    if preliminary := (runs == "preliminary").sum():
        which = "all periods" if preliminary == len(runs) else counted(preliminary, "period")
        yield (
            f"The publisher marks prices as estimated or preliminary in {which}, so they may be"
            " restated."
        )
    if indicative := (runs == "initial").sum():
        which = "all periods" if indicative == len(runs) else counted(indicative, "period")
        yield f"Prices are indicative, not settled, in {which}. {data.provisional_note}".strip()
    for reason, count in data.set_aside.items():
        yield f"{_SET_ASIDE[reason]}: {counted(count, 'period')}."
    if lacking := (data.reconciliation["reason"] == "reference_price_missing").sum():
        yield (
            f"The price could not be reproduced in {counted(lacking, 'period')}, probably for want"
            " of an exchange price. The key figures use published prices."
        )
    if len(data.quarantine):
        yield (
            "Quarantined as impossible:"
            f" {counted(int(data.quarantine['row_count'].sum()), 'source row')}."
        )
    if data.other_currency_count:
        yield (
            "Left out for being in another currency:"
            f" {counted(data.other_currency_count, 'period')}."
        )
