"""On simulated markets of nine years, with a rule change in the fifth."""

import numpy as np
import pandas as pd
import pytest

from analytics.rule_changes import compare
from analytics.sums import Assumptions, daily_sums, period_terms, with_penalties
from tests.support.markets import errors

DAYS = pd.date_range("2010-01-01", "2018-12-31")
CHANGE = pd.Timestamp("2014-06-15")
YEARS = np.arange(len(DAYS)) / 365.25
SHAPES = {
    "nothing": 0,
    "trend": 3 * YEARS,
    "growth": 10 * 1.15**YEARS,
    "season": 8 * np.sin(2 * np.pi * YEARS),
}


def compared(spread, days=DAYS, changes=(CHANGE,)):
    figures = {"short_price_per_mwh": 50 + spread / 2, "long_price_per_mwh": 50 - spread / 2}
    figures |= {"reference_price_per_mwh": 50.0, "system_imbalance_mwh": np.nan}
    frame = pd.DataFrame({"market": "XX", "settlement_date": DAYS, "minutes": 1440} | figures)
    frame = with_penalties(frame[DAYS.isin(days)])
    sums = daily_sums(period_terms(frame, Assumptions()), frame)
    return {row["metric"]: row for row in compare(sums, CHANGE, changes)}


def noisy(seed):
    return 30 + 2 * errors(np.random.default_rng(seed), len(DAYS), 0.7)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_trend_or_a_season_is_not_unusual_and_a_shift_on_top_of_it_is(shape):
    for seed in range(5):
        spread = noisy(seed) + SHAPES[shape]
        assert not compared(spread)["mean_spread_per_mwh"]["is_unusual"]
        row = compared(spread + 6 * (DAYS >= CHANGE))["mean_spread_per_mwh"]
        assert (row["is_unusual"], row["as_far_count"]) == (True, 0)


def test_the_windows_are_a_year_each_side_and_the_others_hold_no_change():
    row = compared(np.where(DAYS >= CHANGE, 8.0, 20.0), DAYS)["mean_spread_per_mwh"]
    assert (row["value_before"], row["value_after"]) == pytest.approx((20, 8))
    # From November 2010 to June 2013, and July 2015 to March 2018: 80% of both years is loaded.
    assert row["comparison_count"] == 32 + 33


def test_what_cannot_be_compared_says_why():
    rows = compared(noisy(1), DAYS[DAYS < "2014-12-15"])
    assert "100% of the year before and 50% of the year after" in rows["relative_spread"]["reason"]
    assert "system's direction" in compared(noisy(1))["short_share"]["reason"]
    assert (
        "is_unusual"
        not in compared(noisy(1), DAYS[(DAYS.year > 2012) & (DAYS.year < 2016)])["relative_spread"]
    )


def test_a_spread_that_an_earlier_change_closed_is_not_put_down_to_this_one():
    earlier = pd.Timestamp("2013-12-01")
    rows = compared(20.0 * (earlier > DAYS), changes=(earlier, CHANGE))
    assert "one price" in rows["mean_spread_per_mwh"]["reason"]
