"""One market's periods under another rule, from the best data that each period has."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.arrays import Floats
from analytics.pricing import gb, hu, schemes
from analytics.sums import main_prices
from pipelines.errors import UserError
from pipelines.markets import Market
from pipelines.studies.rule import Rule
from pipelines.warehouse.activation_pricing import Activations, read_activations
from pipelines.warehouse.stack_pricing import METHOD_PAR_MWH, Stacks, read_stacks

IN_FORCE = Rule()


def reprice(
    db: DuckDBPyConnection, market: Market, periods: pd.DataFrame, rules: list[Rule]
) -> dict[Rule, pd.DataFrame]:
    """Each rule's prices by `start_utc`, for the periods whose data supports it."""
    for rule in rules:
        _refuse_unsupported(market, rule)
    parts: dict[Rule, list[pd.DataFrame]] = {rule: [] for rule in (IN_FORCE, *rules)}
    for rule, prices in _from_engine(db, market, periods, list(parts)):
        parts[rule].append(prices)
    recomputed = pd.concat(parts[IN_FORCE]).index if parts[IN_FORCE] else []
    others = periods[~periods["start_utc"].isin(recomputed)]
    for rule, found in parts.items():
        if not _needs_actions(rule):
            found.append(_from_published(others, rule))
    priced = {
        rule: pd.concat(found).dropna().sort_index() if found else pd.DataFrame()
        for rule, found in parts.items()
    }
    for rule in rules:
        if priced[rule].empty:
            needs = (
                "the stacks or activations behind the price"
                if _needs_actions(rule)
                else "prices and the system's direction"
            )
            needs += " and an exchange price" * (rule.scheme == "p78")
            raise UserError(
                f"The rule '{rule.label}' needs {needs}, and no period of this range has them."
            )
    return priced


def _needs_stack(rule: Rule) -> bool:
    return bool(rule.par_mwh or rule.rpar_mwh or rule.shift_mwh) or rule.dmat_mwh is not None


def _needs_actions(rule: Rule) -> bool:
    return _needs_stack(rule) or bool(rule.price) or rule.scheme in schemes.OWN_SIDE_SCHEMES


def _refuse_unsupported(market: Market, rule: Rule) -> None:
    if _needs_stack(rule) and market.engine != "stack":
        raise UserError(
            f"The rule '{rule.label}' needs each accepted bid and offer, and {market.name}"
            " publishes no such stack."
        )
    if _needs_actions(rule) and not market.engine:
        raise UserError(
            f"The rule '{rule.label}' needs the actions behind the price, which are not published"
            f" for {market.name}."
        )
    if rule.scheme in schemes.OWN_SIDE_SCHEMES and (rule.shift_mwh or rule.rpar_mwh):
        raise UserError(
            f"The rule '{rule.label}' prices each side alone, so a shift or RPAR has no meaning"
            " in it."
        )


def _from_engine(
    db: DuckDBPyConnection, market: Market, periods: pd.DataFrame, rules: list[Rule]
) -> Iterator[tuple[Rule, pd.DataFrame]]:
    code = periods["market"].iloc[0]
    if market.engine == "activations" and (found := read_activations(db, code, market)):
        yield from ((rule, _from_activations(found, rule)) for rule in rules)
    for _, month in periods[periods["par_mwh"].notna()].groupby("month"):
        if stacks := read_stacks(db, market, month):
            # Rules that differ only in PAR or scheme share the costly steps.
            tagged: dict[object, gb.TaggedStack] = {}
            for rule in rules:
                key = rule.dmat_mwh, rule.rpar_mwh, rule.shift_mwh
                if key not in tagged:
                    changes = rule.model_dump(include={"dmat_mwh", "rpar_mwh"}, exclude_none=True)
                    tagged[key] = replace(stacks, periods=stacks.periods.assign(**changes)).tag(
                        rule.shift_mwh
                    )
                yield rule, _from_stacks(stacks, tagged[key], rule)


def _from_stacks(stacks: Stacks, tagged: gb.TaggedStack, rule: Rule) -> pd.DataFrame:
    chosen_mwh = METHOD_PAR_MWH[rule.price] if rule.price else rule.par_mwh
    main = gb.main_price(tagged, stacks.column("par_mwh") if chosen_mwh is None else chosen_mwh)
    balancing = schemes.Balancing(main, tagged.niv_mwh, stacks.column("market_price_per_mwh"))
    if rule.scheme in schemes.OWN_SIDE_SCHEMES:
        upward, downward = gb.own_side_prices(
            tagged, gb.AVERAGE_PAR_MWH if chosen_mwh is None else chosen_mwh
        )
        balancing = replace(balancing, upward_price_per_mwh=upward, downward_price_per_mwh=downward)
    return _settled(stacks.periods, balancing, rule).assign(is_capped=tagged.is_capped)


def _from_activations(activations: Activations, rule: Rule) -> pd.DataFrame:
    def price(regulation: hu.Regulation, is_upward: np.ndarray) -> Floats:
        return (
            hu.marginal_price(regulation, is_upward)
            if rule.price == "marginal"
            else hu.base_price(regulation)
        )

    def own_side(regulation: hu.Regulation, is_upward: bool) -> Floats:
        side = price(regulation, np.full(len(activations.periods), is_upward))
        return np.where(regulation.total_energy_mwh > 0, side, np.nan)

    balancing = schemes.Balancing(
        activations.bounded(price(activations.main, activations.is_short)),
        activations.column("system_imbalance_mwh"),
        activations.column("reference_price_per_mwh"),
        own_side(activations.upward, True),
        own_side(activations.downward, False),
    )
    prices = _settled(activations.periods, balancing, rule)
    # Without one of the two workbooks, "no regulation" cannot be told from "not loaded".
    is_whole = (activations.periods["has_up"] & activations.periods["has_down"]).to_numpy()
    return prices[is_whole] if rule.scheme in schemes.OWN_SIDE_SCHEMES else prices


def _from_published(periods: pd.DataFrame, rule: Rule) -> pd.DataFrame:
    if rule.scheme is None:
        return periods.set_index("start_utc")[["short_price_per_mwh", "long_price_per_mwh"]].assign(
            is_capped=False
        )
    columns = (
        main_prices(periods),
        periods["system_imbalance_mwh"],
        periods["reference_price_per_mwh"],
    )
    balancing = schemes.Balancing(*(column.to_numpy(float) for column in columns))
    return _settled(periods, balancing, rule)


def _settled(periods: pd.DataFrame, balancing: schemes.Balancing, rule: Rule) -> pd.DataFrame:
    scheme = np.array(rule.scheme) if rule.scheme else periods["scheme"].to_numpy(str)
    band = (rule.band or 0.0) if rule.scheme else periods["band"].to_numpy(float)
    short, long = schemes.settle(balancing, scheme, band)
    if rule.scheme == "p78":  # a price that is merely not loaded is no case for P78's default
        short = np.where(
            np.isnan(balancing.reference_price_per_mwh + balancing.system_imbalance_mwh),
            np.nan,
            short,
        )
    prices = {"short_price_per_mwh": short, "long_price_per_mwh": long, "is_capped": False}
    return pd.DataFrame(prices, index=pd.Index(periods["start_utc"]))
