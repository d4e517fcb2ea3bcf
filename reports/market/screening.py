"""The screens: where prices rewarded what they are meant to deter."""

from collections.abc import Iterator

import pandas as pd

from analytics.pricing.reconcile import HU_RATE_TOLERANCE
from analytics.screens import SCREENS, screen
from analytics.support.wording import counted
from reports.market.data import MarketData, period_name
from reports.model import Block, Table, Text, missing
from reports.words.numbers import number

_PENALTIES = ("short_penalty_per_mwh", "long_penalty_per_mwh")


def blocks(data: MarketData) -> Iterator[Block]:
    totals, worst = screen(_not_by_design(data), "market")
    if totals.empty:
        yield missing(
            "That cannot be tested without an exchange price or the price of balancing energy, and"
            " the system's direction."
        )
        return
    money, share = data.money, totals["period_count"] / totals["tested_period_count"]
    # What happens in most periods is how the rule works, and no exception to it.
    is_usual = (share > 0.5) & ~totals["screen"].str.endswith("_reference")
    caught = totals[(share > 0) & ~is_usual]
    scope = "adding to the system's imbalance" if data.rewards_easing else "an imbalance"
    left_out = (
        " Easing the imbalance is rewarded by design, so is not counted."
        if data.rewards_easing
        else ""
    )
    if is_usual.any():
        left_out += (
            " Where the operator's own trades are known, the price was usually milder than their"
            " mean, since it follows only the net imbalance. That too is by design."
        )
    if caught.empty:
        yield Text(f"In no period did {scope} pay better than a trade.{left_out}")
        return
    most = caught.loc[caught["period_count"].idxmax()]
    yield Text(
        f"Prices should not let {scope} pay better than a trade. The commonest exception was that"
        f" {SCREENS[most['screen']].meaning}, in {counted(most['period_count'], 'period')} of the"
        f" {number(most['tested_period_count'])} tested. That shows an opening, not that anyone"
        f" used it.{left_out}"
    )
    largest = worst.reset_index(names="row").drop_duplicates("screen").set_index("screen")
    yield Table(
        f"Periods in which it did ({money.unit})",
        ["", "Periods", "Of", "Mean gain", "Largest gain", "When"],
        [
            [
                SCREENS[row.screen].meaning.capitalize(),
                number(row.period_count),
                number(row.tested_period_count),
                money(row.mean_gap_per_mwh),
                money(largest["gap_per_mwh"][row.screen]),
                period_name(data.periods.loc[largest["row"][row.screen]]),
            ]
            for row in caught.itertuples()
        ],
    )


def _not_by_design(data: MarketData) -> pd.DataFrame:
    """Where easing the imbalance is meant to pay, only the system's own side keeps its prices."""
    periods = data.periods
    # An operator's own exchange rate is not the ECB's, so a converted price is only so exact.
    is_converted = periods["is_reference_converted"]
    slack = HU_RATE_TOLERANCE * periods["reference_price_per_mwh"].abs() * is_converted
    periods = periods.assign(
        **{name: periods[name].mask(periods[name].abs() <= slack, 0) for name in _PENALTIES}
    )
    if not data.rewards_easing:
        return periods
    return periods.assign(
        **{
            f"{side}_{figure}_per_mwh": periods[f"{side}_{figure}_per_mwh"].where(
                periods[f"is_{side}"]
            )
            for side in ("short", "long")
            for figure in ("price", "penalty")
        }
    )
