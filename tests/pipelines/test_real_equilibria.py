"""Directions and equilibria in real data. Expected values are independent."""

import re

import pytest

from reports.rule_study.settled import REFORMS
from tests.support.editions import report
from tests.support.product import load, one
from tests.support.real_data import DATA, assert_settles, needs_real_data

pytestmark = [needs_real_data, pytest.mark.long]


def test_britain_in_march_2015(home):
    load(home, DATA / "gb/bmreports", DATA / "gb/portal/MID_2015.csv.gz")
    _, before, after, *_ = REFORMS["Great Britain, 5 November 2015"]
    study = assert_settles(
        home, "GB", "2015-03", ["--scheme", "single"], (before, 0.86, -133), (-41.5, after)
    )
    assert re.match("Parties might buy 4[12] MW more", study.headline)  # one month is too few


def test_belgium_without_alpha(home):
    load(home, DATA / "be", DATA / "day_ahead/be_2023.csv")
    options = ["--price", "marginal", "--scheme", "single"]
    assert_settles(home, "BE", "2023-Q1", options, (0.589, 5.02, -7.7), (1.1, 0.593))


def test_britains_move_to_one_price(home):
    index = [DATA / f"gb/portal/MID_{year}.csv.gz" for year in (2014, 2015, 2016)]
    prices = DATA / "gb/history/best_view_2001_2015.xls.gz"
    load(home, *index, prices, DATA / "gb_2016/derived_system_wide_data_2016_2017.csv.gz")
    in_2014 = """
        SELECT count(system_direction), avg((system_direction = 'short')::INT),
            avg(short_penalty_per_mwh) FILTER (system_direction = 'short'),
            avg(long_penalty_per_mwh) FILTER (system_direction = 'long')
        FROM periods WHERE year(settlement_date) = 2014
    """
    assert one(home, in_2014) == pytest.approx((17_390, 0.361, 16.69, 7.77), rel=0.002)
    change = "FROM rule_changes WHERE first_date = '2015-11-05' AND metric = 'short_share'"
    expected = REFORMS["Great Britain, 5 November 2015"][3:]
    assert one(home, f"SELECT value_before, value_after {change}") == pytest.approx(
        expected, abs=0.001
    )
    text = report(home, "GB", "2014..2016").text
    assert "to 29.1%. That is away from balance, and the opposite of what was expected" in text
    assert "so leaning long stood to pay, and the system moved that way" in text
    assert "direction is mostly inferred from prices in the year before" in text
