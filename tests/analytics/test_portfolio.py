import numpy as np
import pandas as pd
import pytest

from analytics.portfolio import assess, daily_risk, walk_forward
from tests.support.markets import errors, periods


def portfolio(shortfall_mwh, short=80, long=40, imbalance=1):
    frame = periods(np.resize(short, len(shortfall_mwh)), long, 50, imbalance)
    return frame.assign(shortfall_mwh=np.array(shortfall_mwh, float), metered_mwh=10.0)


def test_bill_and_cost_by_hand():
    found = assess(portfolio([3, -1], imbalance=[5, -5]))
    assert found.bill == 3 * 80 - 40
    assert found.cost == 3 * 30 + 10
    assert (found.noise_cost, found.bias_cost) == (2 * 30 + 2 * 10, 20)
    assert found.correlation == pytest.approx(1)
    assert found.position is None


def test_a_steady_shortfall_is_found_and_correcting_it_pays():
    found = assess(portfolio(1 + errors(np.random.default_rng(1), 60 * 48, 0.5)))
    assert found.position == "under_contracted"
    assert found.mean_shortfall_low_mwh < 1 < found.mean_shortfall_high_mwh
    # Short one time in four is 0.674 deviations long.
    assert found.walk_forward["purchase_mwh"].iloc[-1] == pytest.approx(1.674, abs=0.1)
    assert (
        found.walk_forward["recommended_cost"].sum() < found.walk_forward["actual_cost"].sum() / 2
    )


@pytest.mark.parametrize("day", [12, 25, 39])
def test_walk_forward_cannot_see_later_data(day):
    random = np.random.default_rng(2)
    shortfall_mwh, short = errors(random, 40 * 48), 80 + 10 * errors(random, 40 * 48)
    before = walk_forward(portfolio(shortfall_mwh, short))
    shortfall_mwh[day * 48 :] += 50
    short[day * 48 :] *= 3
    after = walk_forward(portfolio(shortfall_mwh, short))

    changed_from = pd.Timestamp("2021-04-01") + pd.Timedelta(days=day)
    is_earlier = before["settlement_date"] < changed_from
    assert is_earlier.any()
    pd.testing.assert_frame_equal(after[is_earlier], before[is_earlier], check_exact=True)
    # Nor do the decisions for that day and the next know of it.
    is_decided = before["settlement_date"] <= changed_from + pd.Timedelta(days=1)
    assert after["purchase_mwh"][is_decided].equals(before["purchase_mwh"][is_decided])
    assert not after.equals(before)


def test_risk_by_hand():
    days = pd.date_range("2021-04-01", periods=20)
    walk = pd.DataFrame(
        {"settlement_date": days, "actual_cost": 10.0, "recommended_cost": [110, 50, *[0] * 18]}
    )
    assert daily_risk(walk).loc["extra_cost"].tolist() == [-2, 70, 100, days[0]]
