"""Windows whose periods differ in length, or are often exactly in balance."""

import re
from pathlib import Path

import pandas as pd
import pytest

from analytics.portfolio import assess
from tests.support.markets import plain_csv
from tests.support.product import imbalance, load, save


def text_of(home, period):
    paths = imbalance(home, "report", "--market", "PT", "--period", period).out.split()
    return re.sub(r"\s*(<[^>]+>\s*)+", " ", Path(paths[-2]).read_text())


def test_every_mean_is_weighted_by_length(home, tmp_path):
    """Three days of hours at 120 and one of quarter-hours at 60 have a mean of 105, not 85.71."""
    parts = [("2023-01-02", "2023-01-04", 60, 120, 5), ("2023-01-05", "2023-01-05", 15, 60, -5)]
    for first, last, minutes, price, mwh in parts:
        prices = dict.fromkeys(("short_price", "long_price"), price)
        content = plain_csv("PT", first, last, minutes=minutes, system_imbalance_mwh=mwh, **prices)
        save(tmp_path, f"in/{minutes}.csv", content)
    load(home, tmp_path / "in")
    text = text_of(home, "2023-01")
    assert "Imbalance price 168 60.00 60.00 105.00 120.00 25.98" in text
    assert "System short 72 75.0%" in text


@pytest.mark.long
def test_a_history_counts_time_in_balance_as_a_year_does(home, tmp_path):
    """Each day is short for 6 hours at a penalty of 30, long for 14 at 10, and else in balance."""
    hours = [(80, 9)] * 6 + [(40, -9)] * 14 + [(50, 0)] * 4
    price, volume = (list(each) * 365 for each in zip(*hours, strict=True))
    columns = dict.fromkeys(("short_price", "long_price"), price)
    columns |= {"reference_price": 50, "system_imbalance_mwh": volume}
    load(home, save(tmp_path, "pt.csv", plain_csv("PT", "2023-01-01", "2023-12-31", **columns)))
    assert "short 25.0% of the time, long 58.3%" in text_of(home, "2022..2023")


def test_a_partys_bias_is_a_steady_power():
    """It is always 4 MW short: 4 MWh in each hour, and then 1 MWh in each quarter-hour."""
    days = pd.date_range("2025-02-01", periods=40)
    periods = pd.DataFrame(
        {"settlement_date": day, "minutes": minutes, "shortfall_mwh": minutes / 15}
        for day, minutes in zip(days, [60] * 30 + [15] * 10, strict=True)
        for _ in range(1440 // minutes)
    ).assign(metered_mwh=9, system_imbalance_mwh=0, short_price_per_mwh=60, long_price_per_mwh=60)
    found = assess(periods.assign(short_penalty_per_mwh=10, long_penalty_per_mwh=-10))
    assert list(found.walk_forward["purchase_mwh"][-11:]) == [4] + [1] * 10
    assert (found.walk_forward["recommended_cost"] == 0).all()
    assert found.mean_shortfall_mwh == 1  # for a period of today's length
