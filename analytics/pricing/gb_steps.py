"""What each step of the GB calculation did, action by action and period by period."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Flags, Floats, Integers, Numbers, or_else, ratio
from analytics.pricing.gb import TaggedStack, par_tagging
from analytics.pricing.ladder import share


@dataclass(frozen=True)
class Steps:
    """Each action's signed volume left after each step, as Elexon publishes it."""

    dmat_volume_mwh: Floats
    arbitrage_volume_mwh: Floats
    niv_volume_mwh: Floats
    par_volume_mwh: Floats
    final_price_per_mwh: Floats
    is_repriced: Flags


def action_steps(stack: TaggedStack, par_mwh: Numbers) -> Steps:
    """Share each level's cuts among its actions."""
    net, ladder, level, period = stack.net, stack.ladder, stack.action_level, stack.actions.period
    is_offer = stack.actions.volume_mwh > 0

    def at_action(offers: Integers, bids: Integers) -> Integers:
        return np.where(is_offer, offers[level], bids[level])

    def on_whole_ladder(values: Floats) -> Floats:
        spread = np.zeros(len(ladder.price))
        spread[net.level] = values
        return spread[level]

    survived = at_action(stack.after_arbitrage.offers, stack.after_arbitrage.bids)
    is_priced = at_action(stack.priced.offers, stack.priced.bids) > 0
    on_offers = net.is_short[ladder.period]
    unpriced = ladder.total(stack.after_arbitrage.of(on_offers) - stack.priced.of(on_offers))
    priced_share, repriced_share = par_tagging(net, par_mwh)

    dmat = stack.actions.volume_mwh * stack.is_counted
    arbitrage = dmat * share(survived, at_action(stack.counted.offers, stack.counted.bids))
    niv = (arbitrage * (is_offer == net.is_short[period])) * np.where(
        is_priced,
        share(on_whole_ladder(net.priced.astype(float)), survived),
        share(net.unpriced, unpriced)[period],
    )
    par = niv * np.where(is_priced, on_whole_ladder(priced_share), repriced_share[period])
    is_repriced = ~is_priced & (niv != 0)
    price = np.where(is_repriced, net.replacement_price_per_mwh[period], ladder.price[level])
    return Steps(
        dmat_volume_mwh=_tidy(dmat),
        arbitrage_volume_mwh=_tidy(arbitrage),
        niv_volume_mwh=_tidy(niv),
        par_volume_mwh=_tidy(par),
        final_price_per_mwh=np.where(np.isfinite(price), price, np.nan),
        is_repriced=is_repriced,
    )


def price_setters(stack: TaggedStack, steps: Steps) -> Integers:
    """The action with most volume in each period's price, or -1 where the default applied.

    An action at its own price comes before a repriced one, whose price is borrowed.
    """
    setting = np.flatnonzero(steps.par_volume_mwh)
    period = stack.actions.period[setting]
    size = np.abs(steps.par_volume_mwh[setting])
    order = np.lexsort((-size, steps.is_repriced[setting], period))
    periods, first = np.unique(period[order], return_index=True)
    setter = np.full(len(stack.niv_mwh), -1)
    setter[periods] = setting[order][first]
    return setter


def period_totals(stack: TaggedStack, steps: Steps) -> dict[str, Floats]:
    """Each period's volumes by treatment, and the prices of its energy (unflagged) actions."""
    actions = stack.actions
    size = np.abs(actions.volume_mwh)
    price = or_else(actions.price_per_mwh, 0)
    is_energy = stack.is_counted & ~actions.is_flagged & ~np.isnan(actions.price_per_mwh)
    offered = size * (is_energy & (actions.volume_mwh > 0))
    bid = size * (is_energy & (actions.volume_mwh < 0))

    def total(values: Floats) -> Floats:
        return np.asarray(np.bincount(actions.period, values, len(stack.niv_mwh)), float)

    def extreme(pick: np.ufunc, volume: Floats) -> Floats:
        found = np.full(len(stack.niv_mwh), np.nan)
        pick.at(found, actions.period[volume > 0], price[volume > 0])
        return found

    return {
        "offer_mwh": total(np.maximum(actions.volume_mwh, 0)),
        "bid_mwh": total(np.maximum(-actions.volume_mwh, 0)),
        "flagged_mwh": total(size * actions.is_flagged),
        "de_minimis_mwh": total(size * ~stack.is_counted),
        "arbitrage_mwh": total(np.abs(steps.dmat_volume_mwh - steps.arbitrage_volume_mwh)),
        "repriced_mwh": total(np.abs(steps.niv_volume_mwh) * steps.is_repriced),
        "upward_mwh": total(offered),
        "downward_mwh": total(bid),
        "upward_price_per_mwh": ratio(total(offered * price), total(offered)),
        "downward_price_per_mwh": ratio(total(bid * price), total(bid)),
        "dearest_offer_per_mwh": extreme(np.fmax, offered),
        "dearest_bid_per_mwh": extreme(np.fmin, bid),
    }


def _tidy(volume_mwh: Floats) -> Floats:
    # Adding zero turns the negative zero of a removed bid into zero.
    return volume_mwh.round(9) + 0.0
