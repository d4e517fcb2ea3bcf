"""Page one of a comparison in which no market was pushed, or few can be judged. All simulated."""

import numpy as np
import pytest

from tests.support.editions import Edition
from tests.support.markets import changed_month as month
from tests.support.markets import plain_csv
from tests.support.product import load, save


def level(exchange_per_mwh, penalty_per_mwh=10, spread_per_mwh=0, has_exchange=True):
    """Short and long by turns at one penalty, so the mean price is the exchange's."""

    def change(rows):
        signs = np.resize([1, -1], len(rows))
        rows["system_imbalance_mwh"], rows["reference_price"] = 100 * signs, exchange_per_mwh
        rows["short_price"] = exchange_per_mwh + penalty_per_mwh * signs
        rows["long_price"] = rows["short_price"] - spread_per_mwh
        if not has_exchange:
            del rows["reference_price"]

    return change


@pytest.fixture(scope="module")
def compare(tmp_path_factory):
    home = tmp_path_factory.mktemp("compared")
    texts = [
        month("ES", level(120)),
        month("PT", level(60)),
        month("CH", level(61, penalty_per_mwh=30)),
        month("SI", level(60, spread_per_mwh=8, has_exchange=False)),
        month("BE", level(-5)),
        month("AT", last="2023-01-02"),
        plain_csv("SK", minutes=15, spread=0),
    ]
    load(home, *(save(home, f"{number}.csv", text) for number, text in enumerate(texts)))

    def edition(*codes, period="2023-01"):
        options = [word for code in codes for word in ("--market", code)]
        return Edition(home, "compare", "--period", period, *options)

    return edition


def test_with_no_push_a_wide_gap_in_prices_leads_and_is_drawn(compare):
    edition = compare("ES", "PT")
    edition.assert_one_minute()
    assert edition.headline == "The imbalance price was higher in Spain than in Portugal"
    assert "2.0 times" in edition.findings[0]
    assert "Mean price\nSpain,120.0\nPortugal," in edition.embedded("href", "text/csv")[0]
    assert edition.pages[0].count("no clear reason") == 1
    assert "Prices swung about as much in each market" in edition.pages[0]
    assert "On average they paid -5.0 in Belgium." in compare("ES", "BE").findings[0]


def test_short_periods_are_blamed_for_volatility_only_where_they_are_shorter(compare):
    same = compare("CH", "PT")
    assert same.headline == "Prices were most volatile in Switzerland"
    assert ("3.0 times" in same.findings[0], "shorter" in same.pages[0]) == (True, False)
    assert "Mean prices were close" in same.pages[0]
    # Quarter-hours against hours: 1.8 times is within the 2 that their length could explain.
    shorter = compare("SK", "PT")
    assert "periods are shorter in Slovakia" in shorter.pages[0]
    assert "volatile" not in shorter.headline


def test_nothing_is_said_of_a_push_that_was_not_judged(compare):
    edition = compare("PT", "SI")
    edition.assert_one_minute()
    assert edition.headline == "Prices did not clearly push parties in Portugal"
    assert "The gap averaged 8.0 EUR/MWh, and long parties got 52." in edition.pages[0]
    assert "cost most" not in edition.text


def test_one_ranked_market_is_not_the_highest_of_anything(compare):
    edition = compare("SI", "AT")
    assert edition.headline == "Only Slovenia has enough prices to be ranked"
    assert "The mean price in Slovenia was 60 EUR/MWh." in edition.pages[0]
    assert "most volatile" not in edition.text


def test_a_day_is_too_short_to_judge_and_no_market_is_blamed(compare):
    edition = compare("ES", "PT", period="2023-01-10")
    assert "No market's push can be judged." in edition.findings[1]
