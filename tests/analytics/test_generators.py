import pytest

from analytics.generators import generator_metrics
from analytics.sums import Assumptions
from tests.support.markets import periods


def stacked(imbalance):
    price = [80 if mwh > 0 else 30 for mwh in imbalance]
    return periods(price, price, 50, imbalance).assign(
        upward_mwh=10.0,
        downward_mwh=10.0,
        upward_price_per_mwh=70.0,
        downward_price_per_mwh=20.0,
        dearest_offer_per_mwh=[90 if mwh > 0 else 60 for mwh in imbalance],
        dearest_bid_per_mwh=20.0,
        marginal_price_per_mwh=price,
    )


def test_floors_and_revenues_by_hand():
    found = generator_metrics(stacked([10, 20, 30, -10, -20, -30]), Assumptions())
    assert (found["fuel_cost_per_mwh"], found["offer_probability"], found["bid_probability"]) == (
        30,
        0.5,
        1,
    )
    # 30 - 1 * (30 - 20), plus the larger of 0.5 * (70 - 30) and 0.5 * (80 - 30)
    assert (found["bottom_stop_dual_per_mwh"], found["bottom_stop_p74_per_mwh"]) == (40, 45)
    assert found["least_offer_p78_per_mwh"] == 50
    # Half the time at 80 and half at 30; buying 10 MWh more, at a deviation of 21.6, 67.8% at 80.
    assert found["spill_revenue_per_mwh"] == pytest.approx(55, abs=0.01)
    assert found["offer_revenue_both_ways_per_mwh"] == pytest.approx(30 + 0.678 * 50, abs=0.05)


def test_one_sided_window_gives_a_reason():
    assert "long periods" in generator_metrics(stacked([10, 20, 30, 40]), Assumptions())["reason"]
