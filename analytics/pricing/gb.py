"""Great Britain's imbalance price, as BSC Section T and Annex T-1 set it since P217.

One function for each step of the Code, over any number of periods at once. Wherever a cut falls
inside a price level every action there loses the same fraction, so the steps work on levels.
"""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Flags, Floats, Integers, Numbers, or_else, ratio
from analytics.pricing.ladder import UNITS_PER_MWH, Ladder, share, sum_by, take, to_units

AVERAGE_PAR_MWH = np.inf
MARGINAL_PAR_MWH = 0.0
# Fine enough to change no price, coarse enough that a mean over one level ties with that level.
_PRICE_DECIMALS = 8


@dataclass(frozen=True)
class Actions:
    """Accepted offers (positive) and bids (negative). A missing number is NaN."""

    period: Integers  # position in Periods; every period has at least one action
    unit: Integers
    pair: Integers
    is_adjustment: Flags
    volume_mwh: Floats
    price_per_mwh: Floats
    is_flagged: Flags  # SO or CADL
    is_stor: Flags
    scarcity_price_per_mwh: Floats
    loss_multiplier: Floats


@dataclass(frozen=True)
class Periods:
    """What each period brings besides its actions."""

    market_price_per_mwh: Floats
    buy_adjuster_per_mwh: Floats
    sell_adjuster_per_mwh: Floats
    dmat_mwh: Floats
    rpar_mwh: Floats


@dataclass(frozen=True)
class Sides:
    """Each level's offer and bid volume, both positive."""

    offers: Integers
    bids: Integers

    def of(self, is_offer: Flags) -> Integers:
        return np.where(is_offer, self.offers, self.bids)


@dataclass(frozen=True)
class NetStack:
    """The side that sets the price, after NIV tagging and repricing."""

    ladder: Ladder  # only the levels with volume left, which makes each PAR cheap
    level: Integers  # where those stand in the whole ladder
    is_short: Flags
    priced: Integers
    unpriced: Integers
    loss_multiplier: Floats
    unpriced_loss_multiplier: Floats
    replacement_price_per_mwh: Floats


@dataclass(frozen=True)
class TaggedStack:
    """Every step that comes before PAR, so that many PAR values can share the work."""

    actions: Actions
    periods: Periods
    ladder: Ladder
    action_level: Integers
    is_counted: Flags  # per action: survived de minimis
    counted: Sides
    after_arbitrage: Sides
    priced: Sides
    niv_mwh: Floats
    is_capped: Flags  # a shifted NIV needs more than was accepted
    net: NetStack


def stor_pricing(actions: Actions) -> Floats:
    """A STOR offer costs at least the reserve scarcity price. A null price is the dearest."""
    is_offer = actions.volume_mwh > 0
    is_raised = (
        actions.is_stor & is_offer & (actions.scarcity_price_per_mwh > actions.price_per_mwh)
    )
    price = np.where(is_raised, actions.scarcity_price_per_mwh, actions.price_per_mwh)
    return or_else(price.round(_PRICE_DECIMALS), np.where(is_offer, np.inf, -np.inf))


def de_minimis_tagging(actions: Actions, volume: Integers, dmat_mwh: Floats) -> Flags:
    """Whether each action counts: its unit, pair and side together must reach DMAT."""
    units, unit = np.unique(actions.unit, return_inverse=True)
    pair = actions.pair - actions.pair.min()
    side = actions.period * 2 + (actions.volume_mwh > 0)
    keys, group = np.unique(
        (side * len(units) + unit) * (pair.max() + 1) + pair, return_inverse=True
    )
    together = sum_by(group, volume * ~actions.is_adjustment, len(keys))[group]
    return np.where(actions.is_adjustment, volume, together) >= to_units(dmat_mwh)[actions.period]


def arbitrage_tagging(ladder: Ladder, sides: Sides) -> Sides:
    """Cancel the cheapest offers against the highest bids while the offer is no higher."""
    offers_ahead, bids_ahead = ladder.below(sides.offers), ladder.above(sides.bids)
    crossing = np.minimum(offers_ahead + sides.offers, bids_ahead + sides.bids)
    matched = ladder.greatest(crossing)[ladder.period]
    return Sides(
        sides.offers - take(matched, offers_ahead, sides.offers),
        sides.bids - take(matched, bids_ahead, sides.bids),
    )


def classification(ladder: Ladder, sides: Sides, unflagged: Sides) -> Sides:
    """The volume that keeps its price: none that is dearer than the dearest unflagged action."""
    has_price = np.isfinite(ladder.price)
    dearest_offer = ladder.highest_price(has_price & (sides.offers > 0) & (unflagged.offers > 0))
    dearest_bid = ladder.lowest_price(has_price & (sides.bids > 0) & (unflagged.bids > 0))
    return Sides(
        sides.offers * (ladder.price <= dearest_offer[ladder.period]),
        sides.bids * (ladder.price >= dearest_bid[ladder.period]),
    )


def niv_tagging(
    ladder: Ladder, priced: Integers, unpriced: Integers, niv: Integers
) -> tuple[Integers, Integers]:
    """Cut the main side down to NIV from its dear end. All unpriced volume is one dearest level.

    Returns the priced volume left on each level and the unpriced volume left in each period.
    """
    all_unpriced = ladder.total(unpriced)
    excess = np.maximum(ladder.total(priced) + all_unpriced - np.abs(niv), 0)
    ahead = all_unpriced[ladder.period] + ladder.dearer(priced, niv > 0)
    return priced - take(excess[ladder.period], ahead, priced), np.maximum(all_unpriced - excess, 0)


def dearest_mean(ladder: Ladder, volume: Integers, is_offer: Flags, limit_mwh: Floats) -> Floats:
    """The volume-weighted mean price of the dearest so many MWh; NaN with no volume."""
    kept = take(_limit(limit_mwh)[ladder.period], ladder.dearer(volume, is_offer), volume)
    weight, cost = ladder.weight_and_cost(kept)
    return ratio(cost, weight).round(_PRICE_DECIMALS)


def replacement_price(
    ladder: Ladder, priced: Integers, is_short: Flags, periods: Periods
) -> Floats:
    """The mean of the dearest RPAR MWh of priced actions; else the market price; else 0."""
    return or_else(dearest_mean(ladder, priced, is_short, periods.rpar_mwh), _default(periods))


def par_tagging(net: NetStack, par_mwh: Numbers) -> tuple[Floats, Floats]:
    """The fraction kept of each priced level, and of each period's repriced volume."""
    ladder = net.ladder
    par = _limit(np.broadcast_to(par_mwh, net.is_short.shape))
    gap = ladder.price - net.replacement_price_per_mwh[ladder.period]
    dearness = np.where(net.is_short[ladder.period], gap, -gap)

    repriced = net.unpriced[ladder.period]
    ahead = ladder.dearer(net.priced, net.is_short) + repriced * (dearness < 0)
    size = net.priced + repriced * (dearness == 0)
    priced_share = share(take(par[ladder.period], ahead, size), size)

    ahead = ladder.total(net.priced * (dearness > 0))
    size = net.unpriced + ladder.total(net.priced * (dearness == 0))
    return priced_share, share(take(par, ahead, size), size)


def tag(actions: Actions, periods: Periods, niv_shift_mwh: float = 0.0) -> TaggedStack:
    """Run every step up to the replacement price."""
    ladder, level = Ladder.build(actions.period, stor_pricing(actions))
    volume = to_units(np.abs(actions.volume_mwh))
    is_counted = de_minimis_tagging(actions, volume, periods.dmat_mwh)
    slot = level * 2 + (actions.volume_mwh > 0)

    def by_level(units: Integers) -> Sides:
        totals = sum_by(slot, units * is_counted, 2 * len(ladder.price))
        return Sides(offers=totals[1::2], bids=totals[::2])

    counted = by_level(volume)
    after_arbitrage = arbitrage_tagging(ladder, counted)
    priced = classification(ladder, after_arbitrage, by_level(volume * ~actions.is_flagged))

    niv = ladder.total(counted.offers - counted.bids) + round(niv_shift_mwh * UNITS_PER_MWH)
    on_offers = (niv > 0)[ladder.period]
    main = after_arbitrage.of(on_offers)
    multiplier = share(by_level(_loss_adjusted(actions)).of(on_offers), counted.of(on_offers))
    return TaggedStack(
        actions=actions,
        periods=periods,
        ladder=ladder,
        action_level=level,
        is_counted=is_counted,
        counted=counted,
        after_arbitrage=after_arbitrage,
        priced=priced,
        niv_mwh=niv / UNITS_PER_MWH,
        is_capped=np.abs(niv) > ladder.total(main),
        net=_net_stack(ladder, main, priced.of(on_offers), multiplier, niv, periods),
    )


def main_price(stack: TaggedStack, par_mwh: Numbers) -> Floats:
    """The loss-weighted mean of the dearest PAR MWh, plus the adjuster."""
    net, periods = stack.net, stack.periods
    priced_share, repriced_share = par_tagging(net, par_mwh)
    weight, cost = net.ladder.weight_and_cost(net.priced * priced_share * net.loss_multiplier)
    repriced = net.unpriced * repriced_share * net.unpriced_loss_multiplier
    mean = ratio(cost + repriced * net.replacement_price_per_mwh, weight + repriced)
    adjuster = np.where(net.is_short, periods.buy_adjuster_per_mwh, periods.sell_adjuster_per_mwh)
    return or_else((mean + or_else(adjuster, 0)).round(_PRICE_DECIMALS), _default(periods))


def own_side_prices(stack: TaggedStack, par_mwh: Numbers) -> tuple[Floats, Floats]:
    """The price of the offers and of the bids, each alone and not netted; NaN for an empty side."""
    is_offer = np.ones_like(stack.net.is_short)
    limit_mwh = np.broadcast_to(par_mwh, is_offer.shape)
    return (
        dearest_mean(stack.ladder, stack.priced.offers, is_offer, limit_mwh),
        dearest_mean(stack.ladder, stack.priced.bids, ~is_offer, limit_mwh),
    )


def _net_stack(
    ladder: Ladder,
    main: Integers,
    priced: Integers,
    loss_multiplier: Floats,
    niv: Integers,
    periods: Periods,
) -> NetStack:
    unpriced = main - priced
    priced_left, unpriced_left = niv_tagging(ladder, priced, unpriced, niv)
    loss_adjusted = np.add.reduceat(unpriced * loss_multiplier, ladder.first_level)
    net_ladder, level = ladder.keep(priced_left > 0)
    return NetStack(
        ladder=net_ladder,
        level=level,
        is_short=niv > 0,
        priced=priced_left[level],
        unpriced=unpriced_left,
        loss_multiplier=loss_multiplier[level],
        unpriced_loss_multiplier=share(loss_adjusted, ladder.total(unpriced)),
        replacement_price_per_mwh=replacement_price(
            net_ladder, priced_left[level], niv > 0, periods
        ),
    )


def _loss_adjusted(actions: Actions) -> Integers:
    has_no_losses = actions.is_adjustment | actions.is_stor
    multiplier = np.where(has_no_losses, 1, or_else(actions.loss_multiplier, 1))
    return to_units(np.abs(actions.volume_mwh) * multiplier)


def _default(periods: Periods) -> Floats:
    return or_else(periods.market_price_per_mwh, 0)


def _limit(limit_mwh: Floats) -> Integers:
    # A limit of zero means "tending to zero": the dearest level and nothing else.
    return np.maximum(to_units(limit_mwh), 1)
