from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.pricing import gb, gb_steps

NULL = np.nan


@dataclass(frozen=True)
class Action:
    volume_mwh: float
    price_per_mwh: float
    is_flagged: bool = False
    loss_multiplier: float = 1.0
    unit: int | None = None  # by default, a unit of its own
    pair: int = 1
    is_adjustment: bool = False
    is_stor: bool = False
    scarcity_price_per_mwh: float = NULL


def flagged(volume_mwh, price_per_mwh):
    return Action(volume_mwh, price_per_mwh, is_flagged=True)


def tag(*stacks, market=55.0, buy=0.0, sell=0.0, dmat=0.1, rpar=1.0, shift=0.0):
    rows = [
        vars(action)
        | {"period": period, "unit": 1000 + index if action.unit is None else action.unit}
        for period, stack in enumerate(stacks)
        for index, action in enumerate(stack)
    ]
    columns = {name: np.array([row[name] for row in rows]) for name in gb.Actions.__annotations__}
    periods = gb.Periods(
        *(np.full(len(stacks), float(value)) for value in (market, buy, sell, dmat, rpar))
    )
    return gb.tag(gb.Actions(**columns), periods, shift)


def price(stack, par=1.0, **inputs):
    return gb.main_price(tag(stack, **inputs), par)[0]


@pytest.mark.parametrize(
    ("stack", "expected"),
    [
        ([Action(10, 50), Action(10, 80), Action(-12, 20)], 50),
        ([flagged(10, 50)], 55),
        ([Action(10, 50), Action(0.06, 150, unit=1), Action(0.06, 150, unit=1)], 62),
        ([Action(0.5, 50), Action(0.5, 100), flagged(5, NULL)], 87.5),
        ([Action(2, -20), Action(2, -15), flagged(1, 80), Action(-4, -10)], 55),
        (
            [
                Action(0.5, 100),
                Action(5, 50, loss_multiplier=0.9),
                Action(5, 50, loss_multiplier=1.1),
            ],
            75,
        ),
    ],
)
def test_worked_cases(stack, expected):
    assert price(stack) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("small", "niv_mwh"),
    [
        ([Action(0.06, 150, unit=1), Action(0.04, 150, unit=1)], 10.1),  # exactly DMAT stays
        ([Action(0.06, 150, unit=1), Action(0.06, 150, unit=1, pair=2)], 10),
        ([Action(0.06, 150, unit=1), Action(-0.06, 10, unit=1)], 10),
        ([Action(0.06, 150, unit=1, is_adjustment=True)] * 2, 10),
    ],
)
def test_de_minimis_groups_by_unit_pair_and_side(small, niv_mwh):
    assert tag([Action(10, 50), *small]).niv_mwh[0] == niv_mwh


def test_stor_offer_takes_a_higher_scarcity_price_and_no_losses():
    stor = Action(0.5, 60, is_stor=True, scarcity_price_per_mwh=300, loss_multiplier=0.8)
    assert price([stor, Action(0.5, 100)]) == 200
    assert price([replace(stor, scarcity_price_per_mwh=10), Action(0.5, 100)]) == 80
    assert price([replace(stor, volume_mwh=-1)]) == 60


def test_losses_weight_the_mean_and_null_means_one():
    stack = [Action(0.5, 100, loss_multiplier=0.6), Action(0.5, 20, loss_multiplier=NULL)]
    assert price(stack) == pytest.approx((0.3 * 100 + 0.5 * 20) / 0.8)


def test_arbitrage_includes_equal_prices():
    steps = gb_steps.action_steps(tag([Action(3, 40), Action(5, 41), Action(-4, 40)]), 1.0)
    assert steps.arbitrage_volume_mwh.tolist() == [0, 5, -1]


def test_flagged_action_at_the_dearest_unflagged_price_keeps_it():
    assert price([flagged(1, 80), Action(1, 80), Action(2, 20)], np.inf, rpar=4) == 50


def test_unpriced_actions_are_one_level_whatever_their_prices():
    steps = gb_steps.action_steps(
        tag([Action(10, 50), flagged(6, 100), flagged(2, 900), Action(-4, 5)]), 1.0
    )
    assert steps.niv_volume_mwh.tolist() == [10, 3, 1, 0]
    assert steps.final_price_per_mwh.tolist() == [50, 50, 50, 5]
    assert steps.par_volume_mwh == pytest.approx([10 / 14, 3 / 14, 1 / 14, 0])


def test_adjuster_follows_the_system_and_not_the_default():
    assert price([Action(5, 50)], buy=2, sell=-7) == 52
    assert price([Action(-5, 30)], buy=2, sell=-7) == 23
    assert price([Action(5, 50), Action(-5, 30)], buy=2, sell=-7) == 55


def test_stack_with_nothing_left_takes_the_market_price_or_zero():
    assert price([Action(0.01, 99)]) == 55
    assert price([Action(0.0, 99)], market=NULL) == 0
    assert price([flagged(5, NULL)], market=NULL, buy=2) == 2


def test_zero_niv_is_exact_despite_binary_fractions():
    assert price([Action(0.1, 50), Action(0.2, 60), Action(-0.3, 20)]) == 55


def test_average_marginal_and_par():
    stack = [Action(60, 10), Action(30, 40), Action(10, 100)]
    assert [price(stack, par) for par in (gb.AVERAGE_PAR_MWH, 50, gb.MARGINAL_PAR_MWH)] == [
        28,
        46,
        100,
    ]


def test_own_sides_are_not_netted():
    offers, bids = gb.own_side_prices(
        tag([Action(10, 50), Action(10, 80), Action(-12, 20)], [Action(1, 9)]), np.inf
    )
    np.testing.assert_array_equal([offers, bids], [[65, 9], [20, NULL]])


def test_shift_moves_the_cut_and_says_when_it_runs_out():
    stack = [Action(10, 50), Action(10, 80), Action(-12, 20)]
    assert [price(stack, shift=shift) for shift in (5, -10)] == [80, 20]
    assert [tag(stack, shift=shift).is_capped[0] for shift in (12, 13)] == [False, True]


actions = st.builds(
    Action,
    volume_mwh=st.integers(-400, 400).map(lambda steps: steps / 50),
    # Few prices, so that ties and arbitrage are common.
    price_per_mwh=st.sampled_from([-20.0, 0.0, 30.0, 55.0, 80.0, NULL]),
    is_flagged=st.booleans(),
    loss_multiplier=st.sampled_from([0.98, 1.0, 1.02]),
    unit=st.integers(0, 3),
    is_adjustment=st.booleans(),
)
stacks = st.lists(actions, min_size=1, max_size=12)
pars = st.sampled_from([0.0, 1.0, 5.0, np.inf])


@given(stacks, pars, st.randoms())
def test_row_order_does_not_matter(stack, par, random):
    assert price(random.sample(stack, len(stack)), par) == price(stack, par)


@given(stacks, stacks, stacks, pars)
def test_neighbouring_periods_do_not_matter(before, stack, after, par):
    assert gb.main_price(tag(before, stack, after), par)[1] == price(stack, par)


@given(stacks, pars)
def test_splitting_an_acceptance_changes_nothing(stack, par):
    whole = replace(stack[0], is_adjustment=False)
    parts = [replace(whole, volume_mwh=whole.volume_mwh * share) for share in (0.25, 0.75)]
    assert price([*parts, *stack[1:]], par) == pytest.approx(price([whole, *stack[1:]], par))


@given(stacks, st.sampled_from([1.0, 5.0, np.inf]))
def test_volume_is_conserved_and_never_grows(stack, par):
    tagged = tag(stack)
    steps = gb_steps.action_steps(tagged, par)
    volumes = np.array([tagged.actions.volume_mwh, *list(vars(steps).values())[:4]])
    niv_mwh = tagged.niv_mwh[0]
    assert volumes[1:4].sum(axis=1) == pytest.approx([niv_mwh] * 3, abs=1e-6)
    assert abs(volumes[4].sum()) == pytest.approx(min(par, abs(niv_mwh)), abs=1e-6)
    assert (np.diff(np.abs(volumes), axis=0) <= 1e-9).all()


@given(stacks)
def test_marginal_is_at_least_as_dear_as_average(stack):
    dearness = np.sign(tag(stack).niv_mwh[0])
    assert dearness * (price(stack, 0.0) - price(stack, np.inf)) >= -1e-6


@given(stacks, pars)
def test_tied_actions_lose_the_same_fraction(stack, par):
    twins = [Action(3, 30.0, unit=8), Action(6, 30.0, unit=9)]
    steps = gb_steps.action_steps(tag([*twins, *stack]), par)
    for volumes in (steps.arbitrage_volume_mwh, steps.niv_volume_mwh, steps.par_volume_mwh):
        assert volumes[1] == pytest.approx(2 * volumes[0], abs=1e-8)


@given(stacks, pars)
def test_null_prices_take_no_part_in_arbitrage_and_never_reach_the_price(stack, par):
    tagged = tag(stack)
    steps, is_null = gb_steps.action_steps(tagged, par), np.isnan(tagged.actions.price_per_mwh)
    assert (steps.arbitrage_volume_mwh == steps.dmat_volume_mwh)[is_null].all()
    assert -20 <= price(stack, par) <= 80


@given(
    st.lists(st.tuples(st.integers(1, 50), st.integers(-99, 99)), min_size=1),
    st.sampled_from([1, -1]),
)
def test_one_sided_stack_gives_its_mean_and_its_dearest(rows, side):
    stack = [Action(side * volume, float(offer)) for volume, offer in rows]
    volumes, prices = np.array(rows).T
    assert price(stack, np.inf) == pytest.approx(np.average(prices, weights=volumes))
    assert price(stack, 0.0) == side * max(side * prices)


@given(stacks, pars)
def test_bids_mirror_offers(stack, par):
    mirrored = [replace(a, volume_mwh=-a.volume_mwh, price_per_mwh=-a.price_per_mwh) for a in stack]
    assert price(mirrored, par, market=-55) == pytest.approx(-price(stack, par))
