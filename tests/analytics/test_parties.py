"""Ranking many parties. All figures are simulated."""

import numpy as np
import pandas as pd
import pytest

from analytics.parties import lean, pooling
from pipelines.demo.series import wandering


def named(random, first_lean):
    """Among 50 parties over a month, in which each day resembles the last."""
    days = [wandering(random, 30, 0.3) + first_lean * (number == 0) for number in range(50)]
    return [n for n, own in enumerate(days) if lean(own, np.ones(30), 50).side != "unclear"]


def test_the_one_party_of_50_that_leans_is_found():
    assert named(np.random.default_rng(1), 2.5) == [0]


def test_with_no_lean_a_party_is_named_in_at_most_5_percent_of_markets():
    random = np.random.default_rng(2)
    assert sum(bool(named(random, 0)) for _ in range(100)) <= 5


@pytest.mark.parametrize(("long_price", "saving"), [(40, 1 * 40 + 2 * 40), (80, 0)])
def test_pooling_saves_the_spread_on_what_is_netted(long_price, saving):
    periods = pd.DataFrame({"short_price_per_mwh": [80] * 3, "long_price_per_mwh": long_price})
    result = pooling(periods, pd.DataFrame({"a": [3, -5, 1], "b": [-1, 2, np.nan]}))
    assert (result.saving, result.is_single_price) == (saving, saving == 0)
    assert result.separate_bill == 6 * 80 - 6 * long_price
