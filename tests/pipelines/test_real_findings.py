"""Asymmetry, events, rule changes and fuels in GB's real data. Expected values are independent."""

import pytest

from tests.support.editions import report
from tests.support.product import imbalance, load, one, query
from tests.support.real_data import DATA, needs_real_data

pytestmark = needs_real_data
GB = DATA / "gb"
EVENT = """
    SELECT round(cost_share, 3), round(mean_short_price_per_mwh, 2),
        round(mean_short_price_without_per_mwh, 2)
    FROM events WHERE settlement_date = '{}'
"""
ASYMMETRY = """
    SELECT round(short_penalty_when_short_per_mwh, 2), round(long_penalty_when_long_per_mwh, 2),
        round(directional_asymmetry, 4), balanced_incentive, round(net_imbalance_cost)
    FROM monthly_metrics WHERE month = '{}-01'
"""


@pytest.fixture(scope="module")
def gb_history(tmp_path_factory):
    home = tmp_path_factory.mktemp("gb_history")
    portal = GB / "portal/sspsbp_20250609.csv.gz", GB / "portal/MID_2021.csv.gz"
    history = GB / "history/best_view_2001_2015.xls.gz", GB / "history/MID_2025.csv.gz"
    load(home, *portal, *history, GB / "replay/system_prices.csv.gz")
    return home


@pytest.mark.long
def test_asymmetry_under_two_prices(home):
    load(home, GB / "bmreports", GB / "portal/MID_2015.csv.gz")
    expected = 11.13, 6.36, -0.2725, "over_contract", 5_355_067
    assert one(home, ASYMMETRY.format("2015-03")) == expected


def test_asymmetry_under_one_price(gb_history):
    expected = 27.09, 23.45, -0.0719, "neutral", 8_404_584
    assert one(gb_history, ASYMMETRY.format("2021-04")) == expected
    ends = """
        SELECT directional_asymmetry_low, directional_asymmetry_high FROM monthly_metrics
        WHERE month = '2021-04-01'
    """
    assert one(gb_history, ends) == pytest.approx((-0.27, 0.16), abs=0.05)


def test_the_days_that_made_two_months(gb_history):
    assert one(gb_history, EVENT.format("2021-04-12")) == (0.264, 71.65, 64.00)
    assert one(gb_history, EVENT.format("2025-01-08")) == (0.392, 121.16, 104.98)
    details = """
        SELECT peak_price_per_mwh, round(mean_short_penalty_per_mwh, 2),
            round(mean_short_penalty_without_per_mwh, 2)
        FROM events WHERE settlement_date BETWEEN '2021-04-01' AND '2021-04-30'
    """
    assert query(gb_history, details) == [(1971.59, 5.12, 0.20)]


@pytest.mark.parametrize(
    ("day", "metric", "values", "tolerance"),
    [
        ("2003-03-11", "mean_spread_per_mwh", (18.62, 7.37), 0.005),
        ("2009-11-05", "mean_spread_per_mwh", (20.41, 12.84), 0.005),
        ("2018-11-01", "short_share", (0.4331, 0.4345), 0.00005),
    ],
)
def test_rule_changes(gb_history, day, metric, values, tolerance):
    where = f"first_date = '{day}' AND metric = '{metric}'"
    found = one(gb_history, f"SELECT value_before, value_after FROM rule_changes WHERE {where}")
    assert found == pytest.approx(values, abs=tolerance)


def test_the_history_sets_p78_beside_what_was_expected(gb_history):
    edition = report(gb_history, "GB", "2001..2026")
    edition.assert_one_minute()
    text = edition.text
    assert "The mean spread went from 18.62 GBP/MWh to 7.37 GBP/MWh" in text
    assert "from 26% to 72%. Cannot be tested" in text
    assert "the prices loaded became settled ones on 1 January 2019" in text


@pytest.mark.long
def test_accepted_volume_by_fuel(home):
    load(home, GB / "tibco", GB / "units/bmunits_all_2026-06.json.gz")
    example = imbalance(
        home, "sql", "sql/examples/13_accepted_volume_by_fuel.sql", "--format", "csv"
    )
    rows = {line.split(",")[0]: line.split(",")[1:] for line in example.out.splitlines()}
    assert rows["CCGT"] == ["32187.4", "19514.7"]
    assert (rows["adjustment actions"][0], rows["unknown"][0]) == ("7870.0", "1765.2")
    assert rows["WIND"][1] == "1351.6"


@pytest.mark.long
def test_the_stacks_of_2026_match_and_their_units_have_names(home):
    assert load(home, GB / "stacks_2026", GB / "units").failures == []
    assert one(home, "SELECT count(*), count_if(is_match) FROM reconciliation") == (4, 4)
    explained = imbalance(home, "explain", "GB", "2026-01-07", "28").out
    assert "BATTERIES" in explained.partition("Accepted MWh by fuel")[2]
    assert "Batteries" in report(home, "GB", "2026-01").text.partition("volume by fuel")[2]


@pytest.mark.parametrize(("month", "day"), [("2021-04", "12 April"), ("2025-01", "8 January")])
def test_a_months_report_leads_with_its_day(gb_history, month, day):
    edition = report(gb_history, "GB", month)
    edition.assert_one_minute()
    assert edition.headline.startswith(f"{day} dominated the month")
