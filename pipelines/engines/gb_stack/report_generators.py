"""The papers' generator and spill models, fed with a window's stacks."""

from collections.abc import Iterator

import pandas as pd

from analytics.economics.generator import REGIMES
from analytics.generators import generator_metrics
from analytics.support.wording import sentence
from reports.market.annex import REGIME_HEADINGS
from reports.market.data import MarketData
from reports.model import Block, Table, missing
from reports.words.numbers import percent


def generators(data: MarketData, stacked: pd.DataFrame) -> Iterator[Block]:
    money = data.money
    if stacked.empty:
        return
    g = generator_metrics(stacked, data.now.assumptions)
    if "reason" in g:
        yield missing(sentence(f"the generator model {g['reason']}"))
        return
    basis = (
        f"From the stacks of {data.scope(stacked['start_utc'])}. Stacks hold only accepted "
        "actions, so the chance of acceptance, and with it the value of offering, is overstated."
    )
    yield Table(
        f"A marginal generator's floor prices ({money.unit})",
        ["", *REGIME_HEADINGS],
        [
            [
                "Least price worth selling ahead at",
                *(money(g[f"bottom_stop_{regime}_per_mwh"]) for regime in REGIMES),
            ],
            [
                "Least offer that beats spilling",
                *(money(g[f"least_offer_{regime}_per_mwh"]) for regime in REGIMES),
            ],
        ],
        f"{basis} Assumes fuel at the mean long-system price ({money(g['fuel_cost_per_mwh'])}), an"
        f" offer at {money(g['offer_price_per_mwh'])} accepted {percent(g['offer_probability'])} of"
        f" the time and a bid at {money(g['bid_price_per_mwh'])} accepted"
        f" {percent(g['bid_probability'])}. With a {data.now.assumptions.trip_probability * 100:g}%"
        " risk of a trip, at the published prices, the floor is"
        f" {money(g['bottom_stop_per_mwh'])}.",
    )
    if "spill_revenue_per_mwh" in g:
        rows = [
            ["Spilling, or contracting at the same value", money(g["spill_revenue_per_mwh"])],
            ["Offering, if the operator buys only when short", money(g["offer_revenue_per_mwh"])],
            [
                "Offering, if it buys and sells in the same period",
                money(g["offer_revenue_both_ways_per_mwh"]),
            ],
        ]
        note = (
            f"{basis} Assumes one average price, a normal imbalance and offers that rise in a"
            " straight line with it."
        )
        yield Table(
            f"Spilling against offering: expected revenue ({money.unit})",
            ["", "Revenue"],
            rows,
            note,
        )
