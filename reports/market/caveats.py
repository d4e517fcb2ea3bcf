"""What a reader should know about a window's data."""

from collections.abc import Iterator

from analytics.support.windows import long_date
from analytics.support.wording import counted
from reports.market.data import MarketData
from reports.words import basis
from reports.words.caveat import Caveat
from reports.words.numbers import percent

_FEW_SHARE = 0.05
_LEFT_OUT = "Some rows could not be used."
_SET_ASIDE = {
    "placeholder": "Zeros that stand for a missing price, and are left out",
    "no_rate": "Prices in another currency, left out for want of a rate",
    "other_length": "Prices for periods of an odd length, left out",
}


def caveats(data: MarketData) -> Iterator[Caveat]:
    """From the weightiest down."""
    yield from _on_prices(data)
    yield from _on_the_imbalance(data)
    yield from _on_what_is_left_out(data)


def _on_prices(data: MarketData) -> Iterator[Caveat]:
    periods, kind = data.periods, data.window.kind
    if (priced := data.now.share_with("spread_per_mwh")) < 1:
        yield Caveat(
            f"Gaps: both prices are loaded for {percent(priced)} of the {kind}.",
            f"Part of the {kind} is not loaded." if data.now.is_partial else "",
        )
    runs = periods["run"][periods["spread_per_mwh"].notna()]
    if preliminary := (runs == "preliminary").sum():
        which, subject = _how_many(preliminary, len(runs))
        yield Caveat(
            f"The publisher marks prices as estimated or preliminary in {which}, so they may be"
            " restated.",
            f"{subject} are preliminary.",
        )
    if indicative := (runs == "initial").sum():
        which, subject = _how_many(indicative, len(runs))
        yield Caveat(
            f"Prices are indicative, not settled, in {which}. {data.provisional_note}".strip(),
            f"{subject} are indicative, not settled.",
        )
    if data.are_rules_unknown:
        yield Caveat(
            "We do not know the pricing rules now in force, so no price is recomputed.",
            "We do not know the pricing rules now in force.",
        )
    if periods["regime"].nunique() > 1:
        yield Caveat(
            f"The pricing rules changed during this {kind}; the section on incentives shows each"
            " part."
        )
    if lacking := (data.reconciliation["reason"] == "reference_price_missing").sum():
        yield Caveat(
            f"The price could not be reproduced in {counted(lacking, 'period')}, probably for want"
            " of an exchange price. The key figures use published prices."
        )


def _how_many(count: int, every_count: int) -> tuple[str, str]:
    if count == every_count:
        return "all periods", "Prices"
    return counted(count, "period"), "Some prices"


def _on_the_imbalance(data: MarketData) -> Iterator[Caveat]:
    if data.imbalance_note and data.periods["system_imbalance_mwh"].count():
        yield Caveat(
            data.imbalance_note,
            "How often the system was short, and the cost, are judged from balancing volumes.",
        )
    if data.earlier and (breaks := data.breaks_since(data.earlier[-1])):
        what = "; ".join(f"{what} on {long_date(day)}" for day, what in breaks)
        yield Caveat(f"The {data.window.kind}s compared are not like for like: {what}.")
    yield from basis.notes(data.periods)
    if data.engine and data.engine.imbalance_note:
        yield data.engine.imbalance_note


def _on_what_is_left_out(data: MarketData) -> Iterator[Caveat]:
    periods = data.periods
    for column, what in (
        ("reference_price_per_mwh", "an exchange price"),
        ("party_imbalance_mwh", "an imbalance volume"),
    ):
        if 0 < (lacking := int(periods[column].isna().sum())) < len(periods):
            yield Caveat(
                f"Figures that need {what} leave out the {counted(lacking, 'period')} without one.",
                f"Some periods lack {what}." if lacking > _FEW_SHARE * len(periods) else "",
            )
    for reason, count in data.set_aside.items():
        yield Caveat(f"{_SET_ASIDE[reason]}: {counted(count, 'period')}.", _LEFT_OUT)
    if len(data.quarantine):
        rows = counted(int(data.quarantine["row_count"].sum()), "source row")
        yield Caveat(f"Quarantined as impossible: {rows}.", _LEFT_OUT)
    if data.other_currency_count:
        others = counted(data.other_currency_count, "period")
        yield Caveat(f"Left out for being in another currency: {others}.", _LEFT_OUT)
