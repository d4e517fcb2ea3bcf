"""Expected values are the papers' printed ones, or worked by hand from their equations."""

import numpy as np
import pytest
from scipy import integrate, stats

from analytics import papers
from analytics.economics import generator, spill, supplier, system


def test_paizs_supplier_and_system():
    probability = supplier.dual_short_probability(13.47 - 9.85, 9.85 - 0.28)
    offset = supplier.optimal_offset(probability)
    mean, sd = system.aggregate(offset, 5 / 4, 4)
    assert supplier.expected_cost(25, 25, 0.05) == pytest.approx(0.997, abs=5e-4)
    assert probability == pytest.approx(0.7255, abs=1e-4)
    assert offset == pytest.approx(-0.599, abs=5e-4)
    assert (mean, sd) == pytest.approx((-3, 2.5), abs=0.005)
    assert system.implied_offset(mean, sd, 4) == pytest.approx(-0.599, abs=5e-4)
    assert system.upward_reserve(np.array([mean, 0]), sd, 0.001) == pytest.approx(
        [10.7, 7.7], abs=0.05
    )
    assert system.upward_reserve(np.array([-3, 0]), 2.5, stats.norm.sf(3)) == pytest.approx(
        [10.5, 7.5]
    )
    assert supplier.symmetric_prices(9.85, 13.47 - 0.28) == pytest.approx((16.445, 3.255))
    assert system.over_nomination_gain(0.24, 0.0) == 0.24


def test_national_grid_p74_and_p78():
    assert supplier.p78_short_probability(0.74, 0.26, 0.15) == pytest.approx(0.666, abs=5e-4)
    assert supplier.p78_short_probability(0.74, 0.26, 0.12) == pytest.approx(0.72, abs=5e-3)
    assert supplier.p78_short_probability(0.74, 0.26, 0.5) == supplier.dual_short_probability(
        0.74, 0.26
    )
    pxp, sbp, ssp, pm = 20, 50, 8, np.array([0.1, 0.3, 0.7, 0.9])
    printed = (pxp - ssp) * (1 - pm) / (pm * sbp - (1 - pm) * ssp + (1 - 2 * pm) * pxp)
    assert supplier.p78_short_probability(sbp - pxp, pxp - ssp, pm) == pytest.approx(printed)
    assert supplier.p74_short_gain(sbp - pxp, pxp - ssp, pm) == pytest.approx(
        pxp - pm * sbp - (1 - pm) * ssp
    )


def test_campbell_carr_suppliers():
    mean, sd = system.aggregate(1, 150, 8)
    assert supplier.dual_short_probability(30 - 13.2, 13.2 - 10) == pytest.approx(0.16)
    assert (mean, sd) == pytest.approx((1200, 424), abs=0.5)
    assert supplier.short_probability(system.implied_offset(mean, sd)) == pytest.approx(
        0.00234, abs=5e-6
    )


@pytest.mark.parametrize("market", range(9))
def test_both_p78_matrices_cell_by_cell(market):
    weights = supplier.p78_weight(np.arange(1, 10) / 10, (market + 1) / 10)
    assert weights == pytest.approx(papers.TABLE_2[0, market], abs=0.005)
    assert supplier.neutral_price(30, 10, weights) == pytest.approx(
        papers.TABLE_2[1, market], abs=0.005
    )


@pytest.mark.parametrize(("short", "long"), [(3.62, 9.57), (16.8, 3.2), (5, 5)])
def test_closed_forms_agree_with_a_brute_force_search(short, long):
    error = np.linspace(-9, 9, 18_001)
    offsets = np.linspace(-2, 2, 401)[:, np.newaxis]
    loss = np.where(error > offsets, short * (error - offsets), long * (offsets - error))
    costs = integrate.trapezoid(loss * stats.norm.pdf(error), error)
    best = supplier.optimal_offset(supplier.dual_short_probability(short, long))
    assert best == pytest.approx(offsets[costs.argmin(), 0], abs=0.006)
    assert supplier.expected_cost(short, long, 1, offsets[:, 0]) == pytest.approx(costs, abs=1e-5)


def test_correlated_cost_agrees_with_simulated_parties():
    parties = np.random.default_rng(1).normal(size=(400_000, 4))
    own, total = 0.05 * parties[:, 0], parties.sum(axis=1) / 2
    penalty = np.where(total > 0, 30, -20)  # one price, which follows the system
    expected = supplier.correlated_cost(penalty, -penalty, 0.05, total, 4)
    assert expected.mean() == pytest.approx((own * penalty).mean(), rel=0.02)


def test_corners_and_undefined_values():
    found = supplier.dual_short_probability(np.array([-1, 5, 3, -2]), np.array([5, -1, -3, -2]))
    np.testing.assert_array_equal(found, [1, 0, np.nan, np.nan])
    assert np.isnan(supplier.optimal_offset(found)).all()
    assert np.isnan(supplier.break_even_short_share(-1, 5))


PLANT = generator.Generator(
    fuel_cost=12,
    bid_price=8,
    offer_price=40,
    bid_probability=0.25,
    offer_probability=0.1,
    trip_probability=0.02,
)
OUTLOOK = generator.Outlook(
    exchange_price=20, buy_price=30, sell_price=10, market_short_probability=0.4
)


def test_generator_benefits_and_bottom_stop():
    # 2.1(a): (20 - 12) - 0.02 * (30 - 12) * 0.75 + 0.25 * (12 - 8)
    assert generator.net_sale_benefit(PLANT, 20, 30) == pytest.approx(8.73)
    # 2.2(h): the offer, 0.1 * (28 * 0.98 - 0.6), until spilling at 20 gives 8 * 0.98
    assert generator.net_non_sale_benefit(PLANT, 30, np.array([10, 20])) == pytest.approx(
        [2.684, 7.84]
    )
    # 2.3(l): 2 + 0.45 + 8.82 + 2.684
    assert generator.bottom_stop_price(PLANT, 30, 10) == pytest.approx(13.954)
    # 2.3(u), outside the balancing mechanism: 15 + 0.02 * (30 - 15)
    assert generator.bottom_stop_price(
        generator.Generator(12, 0, 0, 0, 0, 0.02), 30, 15
    ) == pytest.approx(15.3)


@pytest.mark.parametrize(
    ("regime", "floor", "least_offer"), [("dual", 12.5, 10), ("p74", 17.5, 90), ("p78", 13.5, 50)]
)
def test_marginal_generator_under_each_regime(regime, floor, least_offer):
    # 10 - 0.25 * 2 + the larger of 0.1 * 30 and the spill premium: 0, 0.4 * 20 or 0.4 * 10
    assert generator.marginal_bottom_stop_price(regime, PLANT, OUTLOOK) == pytest.approx(floor)
    assert generator.least_offer_price(regime, 0.1, OUTLOOK) == pytest.approx(least_offer)


# Table 1 of the spill paper: columns a, b, h, then for rows 8 to 18 columns c, f, g and i.
SPILL_TABLE = """
46 147.25 1.0000
46.5 150.14 0.9998
47 153.06 0.9987
47.5 156.02 0.9938
48 159.00 0.9772
48.5 162.02 0.9332
49 165.06 0.8413
49.5 168.14 0.6915 168.14 0.15 25.20 29.95
50 171.25 0.5000 169.70 0.19 32.49 38.62
50.5 174.39 0.3085 171.26 0.19 32.79 38.97
51 177.56 0.1587 172.84 0.15 25.91 30.79
51.5 180.77 0.0668 174.42 0.09 16.02 19.04
52 184.00 0.0228 176.02 0.04 7.75 9.22
52.5 187.27 0.0062 177.63 0.02 2.94 3.49
53 190.56 0.0013 179.24 0.00 0.87 1.04
53.5 193.89 0.0002 180.87 0.00 0.20 0.24
54 197.25 0.0000 182.51 0.00 0.04 0.04
54.5 200.64 0.0000 184.16 0.00 0.01 0.01
"""
LEVELS = np.arange(46, 55.5, 0.5)


def spill_market(acceptance_mean):
    return spill.SpillMarket(
        LEVELS, spill.illustrative_offer_prices(LEVELS), 50, 1, acceptance_mean
    )


@pytest.mark.parametrize(("row", "line"), list(enumerate(SPILL_TABLE.strip().splitlines())))
def test_every_row_of_the_spill_table(row, line):
    market = spill_market(50)
    level, offer, buying, *rest = map(float, line.split())
    assert (LEVELS[row], market.offer_prices[row]) == pytest.approx((level, offer), abs=0.005)
    assert market.chance_of_reaching(50)[row + 1] == pytest.approx(buying, abs=5e-5)
    price, weight = spill.buy_price_matrix(market.offer_prices)[7, row], market.demand_weights[row]
    ours = [price, weight, price * weight, spill.buy_price_contributions(market)[7, row]]
    assert ours == pytest.approx(rest, abs=0.0051) if rest else np.isnan(price)


def test_spill_revenues_under_both_acceptance_assumptions():
    same, higher = (spill.revenues(spill_market(mean), 15) for mean in (50, 51))
    assert same.expected_buy_price[7] == pytest.approx(171.41, abs=0.005)
    assert same.contract_or_spill[7] == pytest.approx(0.8413 * 171.41 + 0.1587 * 15, abs=0.02)
    assert higher.offer[7] == pytest.approx(0.9772 * 168.14 + 0.0228 * 15, abs=0.02)
    # The paper's conclusions from its Figures 5 and 6.
    assert (same.contract_or_spill > same.offer)[LEVELS <= 52].all()
    assert (higher.offer > higher.contract_or_spill)[LEVELS > 50].all()
    assert (higher.expected_buy_price < same.expected_buy_price).all()


def test_only_the_known_slips_fail_to_follow():
    verdicts = {}
    for figure in papers.figures():
        verdicts.setdefault(figure.verdict, []).append(figure.printed)
        assert figure.note or figure.verdict == papers.REPRODUCED
    assert verdicts[papers.DOES_NOT_FOLLOW] == ["0.2737", "10.5", "7.5", "0.72", "0.4"]
    assert verdicts[papers.NOT_REPRODUCIBLE] == ["0.26", "16.84", "18.97", "11.44", "8.65"]
