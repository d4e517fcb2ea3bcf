import numpy as np
import pytest
from scipy.special import ndtri

from analytics import papers
from analytics.economics import loop
from analytics.equilibrium import equilibrium
from analytics.sums import Assumptions
from benchmarks import optimising
from tests.support.markets import errors, periods

COUNT = 48 * 60
# Exactly normal, with a deviation of 200 MW, in a random order.
NORMAL_MWH = 100 * np.random.default_rng(1).permutation(ndtri((np.arange(COUNT) + 0.5) / COUNT))


def settle(in_force, rule, imbalance_mwh=NORMAL_MWH, party_count=4):
    """Each rule is a short and a long price, against an exchange price of 50."""
    frames = (periods(*prices, 50, imbalance_mwh) for prices in (in_force, rule))
    return equilibrium(*frames, Assumptions(party_count=party_count))


def test_paizs_prices_move_four_suppliers_short_by_his_three_per_cent():
    found = settle((55, 45), (53.62, 40.43))
    assert found.settled["shift_mw"] / 200 == pytest.approx(1.199, abs=0.003)
    assert found.settled["free_shift_mw"] == pytest.approx(found.settled["shift_mw"], abs=0.1)
    assert found.settled["short_share"] == pytest.approx(0.8847, abs=0.001)  # Φ(1.199)
    assert found.change("upward_reserve_mw") == pytest.approx(found.settled["shift_mw"], abs=0.01)
    # For a normal variable, the mean of the positive part is m Φ(m) + φ(m): 1.2552 deviations.
    assert found.settled["upward_energy_mwh"] == pytest.approx(1.2552 * 100 * COUNT, rel=0.003)
    assert found.settled["downward_energy_mwh"] == pytest.approx(0.0562 * 100 * COUNT, rel=0.02)
    cost = (3.62 * 1.2552 + 9.57 * 0.0562) * 100 * COUNT
    assert found.settled["net_imbalance_cost"] == pytest.approx(cost, rel=0.003)
    # Unbiased, a party pays spread x error / sqrt(2 pi). At its optimum, spread x error x φ(0.599).
    assert found.first_round["party_cost_per_mwh"] == pytest.approx(
        13.19 * 0.05 * 0.3989, rel=0.002
    )
    assert found.settled["party_cost_per_mwh"] == pytest.approx(13.19 * 0.05 * 0.3334, rel=0.002)


def test_prices_follow_the_shift():
    """One price, 30 over the exchange or 10 under, settles at a quarter of the time short."""
    single = np.where(NORMAL_MWH > 0, 80.0, 40.0)
    found = settle((55, 45), (single, single))
    assert found.first_round["mean_short_price_per_mwh"] == pytest.approx(60)
    assert found.settled["short_share"] == pytest.approx(0.25, abs=0.001)
    assert found.settled["mean_long_price_per_mwh"] == pytest.approx(50, abs=0.05)
    low_mw, high_mw = found.change_intervals["shift_mw"]
    assert low_mw < 200 * ndtri(0.25) < high_mw < 0


def test_what_parties_leave_unclaimed_stays_so():
    found = settle((58, 48), (58, 48))
    assert found.in_force["wedge_per_mwh"] == pytest.approx((8 - 2) / 2, abs=0.01)
    assert found.in_force["free_shift_mw"] == pytest.approx(200 * 2 * ndtri(0.2), abs=0.5)
    assert found.settled["shift_mw"] == 0
    assert found.change_intervals["shift_mw"] == (0, 0)


def test_a_long_period_counts_for_more():
    """Hours that are short by 100 MW, and as many quarter-hours that are long by as much."""
    is_hour = np.arange(COUNT) % 2 == 0
    frame = periods(55, 45, 50, np.where(is_hour, 100, -25), minutes=np.where(is_hour, 60, 15))
    assert equilibrium(frame, frame, Assumptions()).settled["short_share"] == pytest.approx(0.8)


def test_only_a_rising_cost_is_an_equilibrium():
    falls_at_a_quarter = (loop.SHIFTS_SDS - 0.25) * (loop.SHIFTS_SDS - 1) * (loop.SHIFTS_SDS + 1.5)
    assert loop.settled_shift_sds(falls_at_a_quarter) == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize(
    ("rule", "imbalance_mwh", "reason"),
    [
        ((60, 45), NORMAL_MWH[: 27 * 48], "needs 28 days"),
        ((60, 45), np.where(np.arange(COUNT) % 16, NORMAL_MWH, 0), "dead band"),
        ((60, 45), np.abs(NORMAL_MWH) + 5, "long in too few periods"),
        ((60, 45), np.full(COUNT, np.nan), "no period has both an imbalance volume"),
        ((70, 55), NORMAL_MWH, "leaning long would still pay after a shift of two deviations"),
    ],
)
def test_no_answer_has_its_reason(rule, imbalance_mwh, reason):
    found = settle((55, 45), rule, imbalance_mwh)
    assert reason in found.reason
    assert not found.settled


def test_a_side_seen_on_one_day_gives_an_answer_with_no_interval():
    imbalance_mwh = 300 + 100 * np.abs(errors(np.random.default_rng(1), COUNT))
    imbalance_mwh[:20] = -50
    found = settle((55, 45), (55, 44), imbalance_mwh)
    assert found.settled["shift_mw"] > 0
    assert np.isnan(found.change_intervals["shift_mw"]).all()


@pytest.mark.long
def test_the_model_fitted_under_one_rule_recovers_what_optimising_parties_do_under_another():
    true_mw = optimising.chosen_lean_mw("single") - optimising.chosen_lean_mw("band")
    random, assumptions = np.random.default_rng(7), Assumptions(party_count=optimising.PARTY_COUNT)
    years = (optimising.observed(random, 365, "band", "single") for _ in range(4))
    found_mw = np.mean([equilibrium(*year, assumptions).settled["shift_mw"] for year in years])
    assert abs(true_mw) > 0.05 * optimising.SYSTEM_SD_MW
    assert found_mw == pytest.approx(true_mw, abs=0.025 * optimising.SYSTEM_SD_MW)


@pytest.mark.parametrize(
    ("quantity", "value", "note"),
    [
        ("System shortfall at equilibrium (%)", 1.199 * 2.5, ""),
        ("Dual, at equilibrium: party short", 0.26, ""),
        ("Dual, at equilibrium: system short", 0.15, "2.595 parties"),
        ("P78, at equilibrium: system short", 0.284, "36.2%"),
        ("P74, at equilibrium: system short", 0.26, "34.5%"),
    ],
)
def test_the_papers_conclusions_follow_from_the_loop(quantity, value, note):
    figure = next(each for each in papers.figures() if each.quantity == quantity)
    assert (figure.ours, figure.verdict) == (pytest.approx(value, abs=0.001), "reproduced")
    assert note in figure.note
