"""GB's stacks under other rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.pricing import gb, schemes
from pipelines.engines.gb_stack.pricing import METHOD_PAR_MWH, Stacks, read_recomputed, read_stacks
from pipelines.engines.scenario_prices import settled
from pipelines.engines.scenarios import Scenario
from pipelines.markets import Market
from pipelines.support.progress import tracked


def reprice(
    db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
) -> Iterator[tuple[Scenario, pd.DataFrame]]:
    for _, month in tracked("Pricing months of stacks", read_recomputed(db).groupby("month")):
        if stacks := read_stacks(db, market, month):
            # Scenarios that differ only in PAR or scheme share the costly steps.
            tagged: dict[object, gb.TaggedStack] = {}
            for scenario in scenarios:
                key = scenario.dmat_mwh, scenario.rpar_mwh, scenario.shift_mwh
                if key not in tagged:
                    tagged[key] = _tag(stacks, scenario)
                yield scenario, _from_stacks(stacks, tagged[key], scenario)


def _tag(stacks: Stacks, scenario: Scenario) -> gb.TaggedStack:
    changes = scenario.model_dump(include={"dmat_mwh", "rpar_mwh"}, exclude_none=True)
    return replace(stacks, periods=stacks.periods.assign(**changes)).tag(scenario.shift_mwh)


def _from_stacks(stacks: Stacks, tagged: gb.TaggedStack, scenario: Scenario) -> pd.DataFrame:
    chosen_mwh = METHOD_PAR_MWH[scenario.price] if scenario.price else scenario.par_mwh
    main = stacks.main_price(tagged, stacks.column("par_mwh") if chosen_mwh is None else chosen_mwh)
    balancing = schemes.Balancing(main, tagged.niv_mwh, stacks.column("market_price_per_mwh"))
    if scenario.prices_each_side_alone:
        upward, downward = gb.own_side_prices(
            tagged, gb.AVERAGE_PAR_MWH if chosen_mwh is None else chosen_mwh
        )
        balancing = replace(balancing, upward_price_per_mwh=upward, downward_price_per_mwh=downward)
    prices = settled(stacks.periods, balancing, scenario)
    if scenario.scheme is None:
        sides = ["short_price_per_mwh", "long_price_per_mwh"]
        known = stacks.without_unknown_reverse(tagged, *prices[sides].to_numpy().T)
        prices = prices.assign(**dict(zip(sides, known, strict=True)))
    return prices.assign(is_capped=tagged.is_capped)
