import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.bootstrap import ratio_interval
from analytics.metrics import window_metrics
from analytics.portfolio import recommended_purchase_mwh
from analytics.screens import screen
from analytics.sums import Assumptions
from tests.support.markets import errors, periods

NULL = np.nan
MONTH = 30 * 48
NO_OTHER_REGULATION = dict.fromkeys(("upward_mwh", "downward_mwh", "downward_price_per_mwh"), NULL)


def metrics(*figures, **options):
    return window_metrics(periods(*figures, **options), Assumptions()).iloc[0]


def test_means_by_hand():
    m = metrics([80, 50, 60, 100], [50, 20, 40, NULL], [50, 50, NULL, 50], [10, -30, 0, NULL])
    assert (m.period_count, m.priced_period_count, m.compared_period_count) == (4, 3, 2)
    assert m.mean_spread_per_mwh == pytest.approx(80 / 3)
    assert (m.mean_short_penalty_per_mwh, m.mean_long_penalty_per_mwh) == (15, 15)
    assert m.short_share == pytest.approx(1 / 3)
    assert (m.short_penalty_when_short_per_mwh, m.long_penalty_when_long_per_mwh) == (30, 30)
    assert m.mean_system_imbalance_mw == pytest.approx(-20 / 1.5)


def test_means_are_weighted_by_length():
    m = metrics([70, 20], 10, 15, [1, -1], minutes=[60, 15])
    assert (m.mean_spread_per_mwh, m.short_share) == (50, 0.8)


def test_paizs_prices_reward_under_contracting_and_a_long_market_disagrees():
    m = metrics(13.47, 0.28, 9.85, -100 + 50 * errors(np.random.default_rng(1), MONTH))
    assert m.optimal_short_probability == pytest.approx(0.7255, abs=1e-4)
    assert m.asymmetry == pytest.approx((9.57 - 3.62) / 13.19)
    assert m.optimal_offset_sds == pytest.approx(-0.599, abs=5e-4)
    assert (m.incentive, m.system_position) == ("under_contract", "over_contracted")
    assert m.is_position_against_incentive


def test_reserve_and_cost_follow_from_the_lean():
    m = metrics(75, 25, 50, np.tile([40, -10], MONTH // 2))  # 30 MW short, give or take 50
    assert m.extra_upward_reserve_mw == pytest.approx(30)
    assert m.upward_reserve_mw == pytest.approx(30 + 3.0902 * 50, abs=0.01)
    assert m.supplier_cost_per_mwh == pytest.approx(0.997, abs=5e-4)


@pytest.mark.parametrize("offset", [-0.6, 0.3])
def test_a_known_offset_is_recovered_from_autocorrelated_errors(offset):
    random = np.random.default_rng(2)
    parties = [errors(random, 365 * 48) - offset for _ in range(8)]
    m = metrics(60, 40, 50, 20 * sum(parties))
    assert m.implied_party_offset_sds == pytest.approx(offset, abs=0.04)
    assert m.system_position == ("under_contracted" if offset < 0 else "over_contracted")


@pytest.mark.parametrize("memory", [pytest.param(0.5, marks=pytest.mark.long), 0.9])
def test_no_offset_seldom_gives_a_verdict(memory):
    random = np.random.default_rng(3)
    trials = []
    for trial in range(600):
        price = 50 + 10 * errors(random, MONTH, memory)
        trials.append(
            periods(price, price, 50, 100 * errors(random, MONTH, memory)).assign(market=trial)
        )
    found = window_metrics(pd.concat(trials, ignore_index=True), Assumptions(), "market")
    assert 0.005 <= (found["system_position"] != "balanced").mean() <= 0.06
    assert 0.005 <= (found["incentive"] != "neutral").mean() <= 0.06


def test_days_as_alike_as_gbs_get_few_false_verdicts_and_a_lean_is_still_found():
    random = np.random.default_rng(4)
    months = [errors(random, 30, 0.3) for _ in range(3000)]
    low, high = np.array([ratio_interval(days, np.ones(30)) for days in months]).T
    assert 0.03 <= ((low > 0) | (high < 0)).mean() <= 0.06
    assert (low + 1 > 0).mean() > 0.9  # a lean of one daily deviation


def test_one_price_still_has_an_asymmetry_and_a_cost():
    # Short a quarter of the time at a penalty of 30, and long the rest at 10.
    price, imbalance = np.resize([80, 40, 40, 40], MONTH), np.resize([6, -2, -2, -2], MONTH)
    m = metrics(price, price, 50, imbalance)
    assert np.isnan(m.asymmetry)
    ends = m.directional_asymmetry_low, m.directional_asymmetry_high
    assert (m.directional_asymmetry, *ends) == pytest.approx((-0.5,) * 3)
    assert (m.balanced_incentive, m.incentive) == ("over_contract", "neutral")
    assert m.net_imbalance_cost == MONTH / 4 * (6 * 30 + 3 * 2 * 10)
    assert m.relative_volatility == pytest.approx(np.sqrt(300) / 50)


def test_cost_takes_the_penalty_on_the_systems_side_and_is_not_zero_when_unknown():
    assert metrics([80, 70, 90], [45, 30, 0], [50, 50, NULL], [2, -3, 9]).net_imbalance_cost == 120
    assert np.isnan(metrics(80, 40, 50, NULL).net_imbalance_cost)


def test_a_side_that_gains_has_no_asymmetry_but_still_pushes():
    price, imbalance = np.resize([80, 55], MONTH), np.resize([1, -1], MONTH)
    m = metrics(price, price, 50, imbalance)
    assert np.isnan([m.directional_asymmetry, m.directional_asymmetry_low]).all()
    assert "not penalised on both sides" in m.directional_asymmetry_reason
    assert m.balanced_incentive == "over_contract"


def test_single_price_has_a_gain_but_no_optimum():
    m = metrics(45, 45, 50, 5)
    assert np.isnan([m.optimal_short_probability, m.asymmetry]).all()
    assert "single price" in m.optimum_reason
    assert (m.short_gain_per_mwh, m.incentive) == (5, "under_contract")


def test_negative_penalty_is_a_marked_corner():
    m = metrics(-5, -20, 0, 5)
    assert (m.optimal_short_probability, m.is_corner) == (1, True)
    assert np.isnan(m.optimal_offset_sds)
    assert "corner" in m.optimum_reason


def test_all_long_month_has_no_break_even():
    m = metrics(60, 40, 50, -5)
    assert (m.short_share, m.break_even_reason) == (0, "the system was never short")
    assert np.isnan([m.break_even_short_share, m.implied_offset_sds]).all()


@pytest.mark.parametrize(("day_count", "verdict"), [(3, None), (6, None), (7, "under_contracted")])
def test_a_verdict_needs_seven_days(day_count, verdict):
    m = metrics(60, 45, 50, 5, day_count=day_count)
    assert (None if pd.isna(m.system_position) else m.system_position) == verdict
    assert verdict or "7 days" in m.incentive_reason


def test_without_an_exchange_price_spread_and_position_remain():
    m = metrics(60, 45, NULL, 5)
    assert (m.mean_spread_per_mwh, m.system_position) == (15, "under_contracted")
    assert "exchange price" in m.incentive_reason


figures = st.lists(st.sampled_from([-50, 0, 0, 30, NULL]), min_size=1, max_size=3)


@given(figures, figures, figures, figures, st.sampled_from([1, 3, 10]))
def test_awkward_windows_give_nulls_with_reasons(short, long, reference, imbalance, day_count):
    m = metrics(
        *(np.resize(values, day_count * 48) for values in (short, long, reference, imbalance))
    )
    numbers = m[[isinstance(value, float) for value in m]].astype(float)
    assert not np.isinf(numbers).any()
    assert numbers.filter(regex="probability|share").dropna().between(0, 1).all()
    for value, reason in (
        ("optimal_offset_sds", "optimum_reason"),
        ("break_even_short_share", "break_even_reason"),
        ("incentive", "incentive_reason"),
        ("directional_asymmetry", "directional_asymmetry_reason"),
        ("balanced_incentive", "balanced_incentive_reason"),
        ("system_position", "position_reason"),
    ):
        assert pd.isna(m[value]) != pd.isna(m[reason])


def test_screens_count_only_what_they_can_test():
    frame = periods([40, 70, 45], [30, 65, 45], [50, 60, NULL], [10, -20, 5])
    totals, worst = screen(
        frame.assign(upward_price_per_mwh=[55, 62, NULL], **NO_OTHER_REGULATION), "market"
    )
    columns = ["tested_period_count", "period_count", "imbalance_mwh", "mean_gap_per_mwh"]
    assert totals.set_index("screen")[columns].T.to_dict("list") == {
        "short_below_reference": [2, 1, 10, 10],
        "long_above_reference": [2, 1, 20, 5],
        "short_below_upward": [2, 1, 10, 15],
        "spill_above_offer": [2, 1, 20, 3],
    }
    assert worst.index.tolist() == [0, 1, 0, 1]


def test_screens_ignore_the_rounding_of_an_energy_price():
    frame = periods(50_000, 50_000, NULL, [1, 1, 1]).assign(**NO_OTHER_REGULATION)
    frame = frame.assign(upward_price_per_mwh=[49_999.2, 48_000, 49_000], upward_mwh=[1, 0.0001, 1])
    totals = screen(frame, "market")[0].set_index("screen").loc["spill_above_offer"]
    assert (totals.tested_period_count, totals.period_count, totals.mean_gap_per_mwh) == (
        2,
        1,
        1000,
    )


@pytest.mark.parametrize("odd_spread", [100, 1e7])
def test_one_odd_price_does_not_make_a_month_dual(odd_spread):
    price = 40_000 + 9000 * errors(np.random.default_rng(1), 1440)
    short = price + odd_spread * (np.arange(1440) == 7)
    month = periods(short, price, 35_000, 5).assign(shortfall_mwh=np.tile([1.0, 3.0], 720))
    m = window_metrics(month, Assumptions()).iloc[0]
    assert m["is_single_price"]
    assert np.isnan([m["asymmetry"], m["optimal_short_probability"]]).all()
    assert recommended_purchase_mwh(month) == 2  # the bias, and no offset


@pytest.mark.parametrize(
    ("short", "long", "reference", "is_single", "asymmetry"),
    [
        (100.1, 100, 90, True, np.nan),  # every period has a spread, but a trifling one
        (104, 100, 10, False, np.nan),  # penalties of 94 and -90 nearly cancel
        (104, 100, 103, False, 0.5),
    ],
)
def test_a_ratio_needs_a_sound_denominator(short, long, reference, is_single, asymmetry):
    m = window_metrics(periods(short, long, reference, 5), Assumptions()).iloc[0]
    assert (m["is_single_price"], m["asymmetry"]) == (
        is_single,
        pytest.approx(asymmetry, nan_ok=True),
    )
    assert np.isnan(asymmetry) == isinstance(m["optimum_reason"], str)
