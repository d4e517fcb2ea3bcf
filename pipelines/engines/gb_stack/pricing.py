"""Stored GB stacks through the price engine, to the rows of the tables that it fills."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from analytics.arrays import Flags, Floats, or_else
from analytics.pricing import gb, gb_steps, reconcile, schemes
from pipelines.engines.gb_stack.parameters import Parameters
from pipelines.markets import Market
from pipelines.models import regimes
from pipelines.models.balancing import PERIOD_COLUMNS
from pipelines.warehouse.sql import arrow, frame, read_query

METHOD_PAR_MWH = {
    "average": gb.AVERAGE_PAR_MWH,
    "marginal": gb.MARGINAL_PAR_MWH,
    "par_50": 50.0,
    "par_500": 500.0,
}
_STEPS = ("dmat", "arbitrage", "niv", "par")


@dataclass(frozen=True)
class Stacks:
    """Some periods in order, each with its rules, and all their actions in the same order."""

    periods: pd.DataFrame
    actions: pa.Table

    def column(self, name: str) -> Floats:
        return np.asarray(self.periods[name], float)

    def tag(self, niv_shift_mwh: float = 0.0) -> gb.TaggedStack:
        def of_actions(name: str) -> np.ndarray:
            return np.asarray(self.actions[name].to_numpy())

        actions = gb.Actions(
            period=np.searchsorted(self.periods["start_utc"].to_numpy(), of_actions("start_utc")),
            unit=of_actions("unit"),
            pair=of_actions("pair"),
            is_adjustment=of_actions("is_adjustment"),
            volume_mwh=of_actions("volume_mwh"),
            price_per_mwh=of_actions("price_per_mwh"),
            is_flagged=of_actions("is_flagged"),
            is_stor=of_actions("is_stor"),
            scarcity_price_per_mwh=of_actions("scarcity_price_per_mwh"),
            loss_multiplier=of_actions("loss_multiplier"),
        )
        inputs = gb.Periods(**{name: self.column(name) for name in gb.Periods.__dataclass_fields__})
        return gb.tag(actions, inputs, niv_shift_mwh)

    @property
    def lacks_market_price(self) -> Flags:
        return np.asarray(self.periods["is_market_price_unknown"].fillna(False), bool)

    def is_unknowable(self, tagged: gb.TaggedStack) -> Flags:
        """With no priced action left the market price applies, and we may not know it."""
        is_none_priced = tagged.net.ladder.total(tagged.net.priced) == 0
        return np.asarray(self.lacks_market_price & is_none_priced)

    def main_price(self, tagged: gb.TaggedStack, par_mwh: Floats | float) -> Floats:
        return np.where(self.is_unknowable(tagged), np.nan, gb.main_price(tagged, par_mwh))

    def without_unknown_reverse(
        self, tagged: gb.TaggedStack, short: Floats, long: Floats
    ) -> tuple[Floats, Floats]:
        """Under P78 the party that eases the imbalance settles at the market price."""
        is_unknown = self.lacks_market_price & (self.periods["scheme"] == "p78").to_numpy()
        return (
            np.where(is_unknown & (tagged.niv_mwh < 0), np.nan, short),
            np.where(is_unknown & (tagged.niv_mwh > 0), np.nan, long),
        )


def read_recomputed(db: DuckDBPyConnection, columns: str = "*") -> pd.DataFrame:
    """The periods of the chosen months that were priced from a stack."""
    query = read_query(Path(__file__).with_name("recomputed_periods.sql"))
    return frame(db, f"SELECT {columns} FROM ({query})")


def read_stacks(db: DuckDBPyConnection, market: Market, periods: pd.DataFrame) -> Stacks | None:
    """The stacks of one market's periods, leaving out those from before the engine's rules."""
    periods = regimes.recomputable(periods, market, Parameters)
    if periods.empty:
        return None
    actions = arrow(
        db,
        f"""
        SELECT
            start_utc, side, sequence_number, unit_id, volume_mwh, price_per_mwh,
            scarcity_price_per_mwh, loss_multiplier,
            (coalesce(hash(unit_id), 0) >> 1)::BIGINT AS unit,
            coalesce(pair_id, 0)::BIGINT AS pair,
            acceptance_id IS NULL AS is_adjustment,
            coalesce(is_so_flagged OR is_cadl_flagged, false) AS is_flagged,
            coalesce(is_stor, false) AS is_stor,
            {", ".join(f"published_{step}_volume_mwh" for step in _STEPS)}
        FROM stack_actions
        WHERE market = ? AND settlement_date BETWEEN ? AND ? AND start_utc IN (SELECT unnest(?))
        ORDER BY start_utc, side, sequence_number
        """,
        periods["market"][0],
        periods["settlement_date"].min().date(),
        periods["settlement_date"].max().date(),
        list(periods["start_utc"].dt.to_pydatetime()),
    )
    return Stacks(periods, actions)


def price_stacks(stacks: Stacks) -> dict[str, pd.DataFrame | pa.Table]:
    """Each table's rows. This touches no warehouse, so any worker can do it."""
    periods, tagged = stacks.periods, stacks.tag()
    par_mwh = stacks.column("par_mwh")
    steps = gb_steps.action_steps(tagged, par_mwh)
    prices = {
        method: _prices(stacks, tagged, par).assign(method=method)
        for method, par in ({"in_force": par_mwh} | METHOD_PAR_MWH).items()
    }
    reconciliation = _reconciliation(stacks, tagged, steps, prices["in_force"])
    # A stack that may lack rows would give a plausible wrong price, unless it is shown to add up.
    adds_up = reconciliation["niv_gap_mwh"] <= reconcile.GB_NIV_TOLERANCE_MWH
    is_whole = adds_up | ~periods["may_be_incomplete"]
    summaries = _summaries(stacks, tagged, steps)[is_whole]
    period = tagged.actions.period
    is_guessed = steps.is_repriced & stacks.is_unknowable(tagged)[period]
    steps = replace(
        steps, final_price_per_mwh=np.where(is_guessed, np.nan, steps.final_price_per_mwh)
    )
    keys = pa.Table.from_pandas(
        periods[PERIOD_COLUMNS].astype({"market": "category"}), preserve_index=False
    ).take(period)
    action_rows = {name: keys[name] for name in PERIOD_COLUMNS}
    action_rows |= {name: stacks.actions[name] for name in ("side", "sequence_number")}
    action_rows |= {
        name: pa.array(values, from_pandas=True) for name, values in vars(steps).items()
    }
    return {
        "recomputed_prices": pd.concat(rows[is_whole] for rows in prices.values()),
        "reconciliation": reconciliation[is_whole],
        "stack_summaries": summaries,
        "regulation": summaries,
        "stack_steps": pa.table(action_rows).filter(is_whole.to_numpy()[period]),
    }


def _prices(stacks: Stacks, tagged: gb.TaggedStack, par_mwh: Floats | float) -> pd.DataFrame:
    main = stacks.main_price(tagged, par_mwh)
    balancing = schemes.Balancing(main, tagged.niv_mwh, stacks.column("market_price_per_mwh"))
    short, long = schemes.settle(
        balancing, stacks.periods["scheme"].to_numpy(str), stacks.column("band")
    )
    short, long = stacks.without_unknown_reverse(tagged, short, long)
    return stacks.periods[PERIOD_COLUMNS].assign(
        short_price_per_mwh=short,
        long_price_per_mwh=long,
        main_price_per_mwh=main,
        system_imbalance_mwh=tagged.niv_mwh,
    )


def _summaries(stacks: Stacks, tagged: gb.TaggedStack, steps: gb_steps.Steps) -> pd.DataFrame:
    setter = gb_steps.price_setters(tagged, steps)
    net = tagged.net
    is_replaced = (net.unpriced > 0) & ~stacks.is_unknowable(tagged)
    return stacks.periods.assign(
        **gb_steps.period_totals(tagged, steps),
        replacement_price_per_mwh=np.where(is_replaced, net.replacement_price_per_mwh, np.nan),
        setting_unit_id=stacks.actions["unit_id"]
        .take(pa.array(setter, mask=setter < 0))
        .to_pandas(),
        is_set_by_adjustment=(setter >= 0) & tagged.actions.is_adjustment[setter],
    )


def _reconciliation(
    stacks: Stacks, tagged: gb.TaggedStack, steps: gb_steps.Steps, ours: pd.DataFrame
) -> pd.DataFrame:
    periods, main = stacks.periods, ours["main_price_per_mwh"].to_numpy()
    sides = ["short_price_per_mwh", "long_price_per_mwh"]
    earlier = periods["earlier_prices_per_mwh"].explode().astype(float)
    gaps = {
        "niv_gap_mwh": np.abs(tagged.niv_mwh - stacks.column("system_imbalance_mwh")),
        "step_gap_mwh": _step_gaps(stacks, tagged, steps),
    }
    uses_market_price = (periods["scheme"] == "p78") | (
        tagged.net.ladder.total(tagged.net.priced) == 0
    )
    reason = reconcile.gb_reasons(
        price_gap_per_mwh=(ours[sides] - periods[sides]).abs().max(axis=1).to_numpy(),
        earlier_price_gap_per_mwh=(earlier - ours["main_price_per_mwh"])
        .abs()
        .groupby(level=0)
        .min()
        .to_numpy(),
        lacks_market_price=(periods["market_price_per_mwh"].isna() & uses_market_price).to_numpy(),
        **gaps,
    )
    is_unpriced = ours[sides].isna().any(axis=1) & periods[sides].notna().any(axis=1)
    reason = np.where(is_unpriced, "reference_price_missing", reason)
    return periods[PERIOD_COLUMNS].assign(
        published_price_per_mwh=periods[sides[0]].where(tagged.net.is_short, periods[sides[1]]),
        recomputed_price_per_mwh=main,
        is_match=reconcile.is_match(reason),
        reason=reason,
        **{name: gap.round(9) for name, gap in gaps.items()},
    )


def _step_gaps(stacks: Stacks, tagged: gb.TaggedStack, steps: gb_steps.Steps) -> Floats:
    """Each period's worst step. Elexon leaves a step null once an action is out, which means 0."""
    gap = np.full(len(stacks.actions), np.nan)
    is_out = np.zeros(len(stacks.actions), bool)
    for step in _STEPS:
        theirs = stacks.actions[f"published_{step}_volume_mwh"].to_numpy()
        theirs = np.where(is_out, or_else(theirs, 0), theirs)
        gap = np.fmax(gap, np.abs(getattr(steps, f"{step}_volume_mwh") - theirs))
        is_out = theirs == 0
    first_actions = np.flatnonzero(np.diff(tagged.actions.period, prepend=-1))
    return np.fmax.reduceat(gap, first_actions)
