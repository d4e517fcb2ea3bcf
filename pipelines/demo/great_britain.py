"""Simulated replies of the Insights API."""

import json
from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from analytics.pricing import gb
from pipelines.demo.series import clock, exchange_prices, wandering
from pipelines.demo.stacks import simulate_actions
from pipelines.reading.document import SIMULATED_MARK


def files(
    random: np.random.Generator,
    first: date,
    last: date,
    actions_per_period: int = 12,
    *,
    tight_day: date | None = None,
    with_stacks: bool = True,
) -> Iterator[tuple[str, bytes]]:
    """On the evening of `tight_day` the system is very short, and offers are very dear."""
    local = clock(first, last, "Europe/London", 30)
    periods = pd.DataFrame({"settlementDate": local.strftime("%Y-%m-%d")})
    periods["settlementPeriod"] = periods.groupby("settlementDate").cumcount() + 1
    market_price = exchange_prices(random, local, 55)
    lean = (
        0.8 * wandering(random, len(local), 0.9)
        + 0.25 * np.sin((local.hour.to_numpy() - 12) * np.pi / 12)
        - 0.15
    )
    is_tight = (local.date == tight_day) & (local.hour >= 17) & (local.hour < 20)
    actions = simulate_actions(
        random, market_price, np.where(is_tight, 3, lean), actions_per_period
    )
    actions.loc[is_tight[actions["period"]] & (actions["side"] == "offer"), "price_per_mwh"] *= 16
    price, niv_mwh = _settle(actions, market_price)

    prices = periods.assign(
        systemSellPrice=price.round(2),
        systemBuyPrice=price.round(2),
        netImbalanceVolume=niv_mwh.round(3),
        sellPriceAdjustment=0,
        buyPriceAdjustment=0,
    )
    index = periods.assign(
        dataProvider="SIMULATED", price=market_price, volume=random.integers(300, 900, len(local))
    )
    stack = (
        periods.iloc[actions["period"]]
        .reset_index(drop=True)
        .assign(
            sequenceNumber=actions["sequence_number"],
            id=actions["unit"].map("SIM-UNIT-{}".format),
            acceptanceId=pd.Series(actions.index, dtype="Int64").mask(actions["is_adjustment"]),
            bidOfferPairId=actions["pair_id"],
            volume=actions["volume_mwh"],
            originalPrice=actions["price_per_mwh"],
            soFlag=actions["is_so_flagged"],
            cadlFlag=actions["is_cadl_flagged"],
            storProviderFlag=actions["is_stor"],
            reserveScarcityPrice=None,
            transmissionLossMultiplier=actions["loss_multiplier"],
        )
    )
    for name, dataset, rows in (
        ("prices", "DISEBSP", prices),
        ("index", "MID", index),
        *([("stack", "ISPSTACK", stack)] if with_stacks else []),
    ):
        metadata = json.dumps({"datasets": [dataset], "notice": SIMULATED_MARK})
        for month, part in rows.groupby(rows["settlementDate"].str[:7]):
            body = f'{{"metadata": {metadata}, "data": {part.to_json(orient="records")}}}'
            yield f"simulated-gb-{name}-{month}.json", body.encode()


def _settle(actions: pd.DataFrame, market_price: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With our own engine, which is why the demo's reconciliation is evidence of nothing."""
    ones = np.ones(len(market_price))
    stack = gb.tag(
        gb.Actions(
            period=actions["period"].to_numpy(),
            unit=actions["unit"].to_numpy(),
            pair=actions["pair_id"].to_numpy(),
            is_adjustment=actions["is_adjustment"].to_numpy(),
            volume_mwh=actions["volume_mwh"].to_numpy(),
            price_per_mwh=actions["price_per_mwh"].to_numpy(),
            is_flagged=(actions["is_so_flagged"] | actions["is_cadl_flagged"]).to_numpy(),
            is_stor=actions["is_stor"].to_numpy(),
            scarcity_price_per_mwh=np.full(len(actions), np.nan),
            loss_multiplier=actions["loss_multiplier"].to_numpy(),
        ),
        gb.Periods(market_price, 0 * ones, 0 * ones, dmat_mwh=0.1 * ones, rpar_mwh=ones),
    )
    return gb.main_price(stack, 1), stack.niv_mwh
