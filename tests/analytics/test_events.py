"""On simulated months."""

import numpy as np
import pytest

from analytics.events import month_events
from tests.support.markets import errors, periods

MONTH = 30 * 48


def events(price, imbalance, reference=50):
    frame = periods(price, price, reference, imbalance)
    return list(month_events(frame.assign(currency="EUR", settlement_period=frame.index % 48 + 1)))


def test_a_spike_by_hand():
    price = np.full(MONTH, 51.0)
    price[11 * 48 + 35 : 11 * 48 + 38] = 651, 1051, 151
    (event,) = events(price, 1)
    assert str(event["settlement_date"].date()) == "2021-04-12"
    assert event["cost_share"] == pytest.approx((1700 + 48) / (1700 + MONTH))
    assert (event["first_period"], event["last_period"], event["period_count"]) == (36, 37, 2)
    assert (event["peak_period"], event["peak_price_per_mwh"]) == (37, 1051)
    assert event["mean_short_price_per_mwh"] == pytest.approx(51 + 1700 / MONTH)
    assert event["mean_short_price_without_per_mwh"] == pytest.approx(51)


def test_without_an_exchange_price_a_day_that_moves_the_mean_is_an_event():
    price = np.full(MONTH, 50.0)
    price[100:110] = -900
    (event,) = events(price, -1, np.nan)
    assert (event["peak_price_per_mwh"], np.isnan(event["cost_share"])) == (-900, True)


@pytest.mark.parametrize("slope", [0, 15])
def test_calm_months_have_none(slope):
    """With no slope, the daily costs are noise around zero, and a share of their sum is too."""
    random = np.random.default_rng(1)
    for _ in range(25):
        lean = errors(random, MONTH)
        assert events(50 + slope * lean + 5 * errors(random, MONTH), 100 * lean) == []


def test_a_few_days_are_no_month():
    price = np.full(5 * 48, 51.0)
    price[7] = 5000
    assert events(price, 1) == []
