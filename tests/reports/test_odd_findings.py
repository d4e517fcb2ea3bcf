"""Simulated markets on which a careless sentence would be false."""

import numpy as np
import pandas as pd
import pytest
from lxml import html

from tests.support.editions import Edition, report
from tests.support.markets import changed_month as month
from tests.support.product import load, save

PRICES = ["short_price", "long_price"]
SETTINGS = """
[markets.FR]
regimes = [{ first_date = 2015-01-01, name = "Dual", scheme = "dual" }]
[markets.ES]
series_breaks = [{ first_date = 2023-01-01, what = "the volume was redefined" }]
"""


def penalties(when_short, when_long):
    def change(rows):
        gap = np.where(rows["system_imbalance_mwh"] > 0, when_short, -when_long)
        rows["short_price"] = rows["long_price"] = (rows["reference_price"] + gap).round(2)

    return change


def long_price_plunges(rows):
    evening = rows["start"].str.match("2023-01-12T1[678]")
    rows.loc[evening, ["short_price", "long_price", "system_imbalance_mwh"]] = 60, -2000, -300
    rows["long_price"] -= 10


def first_day_spikes(rows):
    rows.loc[10:13, [*PRICES, "system_imbalance_mwh"]] = 2500, 2500, 300


def two_days_stand_out(rows):
    """The 5th lifts the mean price by 12. The 19th costs most, with a spike that lowers it."""
    rows.loc[100:102, [*PRICES, "system_imbalance_mwh"]] = 3000, 3000, 1
    rows.loc[440:443, [*PRICES, "system_imbalance_mwh"]] = -900, -900, -2000
    rows.loc[444, [*PRICES, "system_imbalance_mwh"]] = 2000, 2000, 2000
    rows["long_price"] -= 1


def dearer_by(rise_per_mwh):
    def change(rows):
        rows[[*PRICES, "reference_price"]] += rise_per_mwh

    return change


def wild(rows):
    rows["short_price"] = rows["long_price"] = np.resize([-850, 1050], len(rows))
    del rows["reference_price"]


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    home = tmp_path_factory.mktemp("odd")
    texts = [
        month("ES", penalties(80, -5), "2022-01-01", "2023-12-31"),
        month("PT", penalties(13, 10)),
        month("CH", penalties(-5, -20)),
        month("FR", long_price_plunges),
        month("AT", first_day_spikes),
        month("SI", wild),
        month("SK", two_days_stand_out),
        month("EE", dearer_by(25)),
        *(month(code, first="2022-01-01", last="2022-01-31") for code in ("SK", "EE")),
    ]
    save(home, "imbalance.toml", SETTINGS)
    load(home, *(save(home, f"{number}.csv", text) for number, text in enumerate(texts)))
    return home


def test_a_push_counts_where_one_side_gained_and_so_has_no_asymmetry(odd):
    both = "--market", "ES", "--market", "PT"
    assert "strongest in Spain" in Edition(odd, "compare", "--period", "2023-01", *both).headline
    one_day = Edition(odd, "compare", "--period", "2023-01-10", *both)
    assert "no clear reason" not in one_day.pages[0]


def test_a_history_tells_that_push_too_and_compares_only_prices_across_a_break(odd):
    history = report(odd, "ES", "2022..2023")
    history.assert_one_minute()
    assert history.headline.startswith("In 2023, being short cost far more than being long")
    assert ["on 2022" in tile for tile in history.tiles] == [True, True, False, False]
    assert "most volatile" not in history.pages[0]


def test_two_gains_are_not_called_costs(odd):
    edition = report(odd, "CH", "2023-01")
    assert edition.headline.startswith("Being short gained less than being long")
    assert "shortfall cost" not in edition.pages[0]


def test_a_plunge_of_the_long_price_is_told_and_drawn(odd):
    edition = report(odd, "FR", "2023-01")
    assert "fell to -2,010" in edition.headline
    assert "\n2023-01-12,-2010.0," in edition.embedded("href", "text/csv")[0]
    assert "the other way" not in edition.pages[0]
    assert "The day's lowest short price" in report(odd, "FR", "2023-01-12").pages[0]


def test_the_day_that_moved_the_mean_is_named_since_another_may_lead(odd):
    edition = report(odd, "SK", "2023-01")
    assert edition.headline == "19 January dominated the month: the price reached 2,000 EUR/MWh"
    assert "Other hours of that day went the other way" in edition.findings[0]
    assert "mostly because of 5 January" in edition.pages[0]


def test_a_calm_headline_does_not_hide_a_large_change(odd):
    """From about 60 to 85, which is short of the half that would lead."""
    headline = report(odd, "EE", "2023-01").headline
    assert headline.startswith("A calm month, though the mean imbalance price rose by 4")


@pytest.mark.long
def test_many_partial_months_do_not_crowd_page_one(home):
    days = [(f"2022-{number:02}-01", f"2022-{number:02}-26") for number in range(1, 13)]
    texts = [month("ES", dearer_by(20 * place), *each) for place, each in enumerate(days)]
    load(home, *(save(home, f"{number}.csv", text) for number, text in enumerate(texts)))
    edition = report(home, "ES", "2022")
    edition.assert_one_minute()
    assert "Only partly loaded: 12 of the months." in edition.pages[0]


def test_a_wild_first_month_is_not_calm_and_an_unknown_cost_is_not_judged(odd):
    edition = report(odd, "SI", "2023-01")
    assert edition.headline == "No single day dominated the month"
    assert edition.findings[0].startswith("No day weighed heavily on the month's price.")


def test_the_front_page_has_an_event_on_the_first_of_31_days(odd):
    report(odd, "AT", "2023-01")
    austria = html.parse(odd / "reports/index.html").getroot().get_element_by_id("AT")
    assert "1 January stood out" in austria.text_content()


def test_small_parties_lean_in_kilowatts_and_few_days_judge_nobody(odd, tmp_path):
    def first_page(day_count):
        starts = pd.date_range("2023-01-05", periods=24 * day_count, freq="h")
        rows = "".join(f"{who},{start},0.003\n" for start in starts for who in "AB")
        path = save(tmp_path, "small.csv", f"who,start_utc,MWh\n{rows}")
        columns = "--column", "party=who", "--column", "shortfall=MWh"
        return Edition(odd, "portfolio", path, "--market", "PT", *columns).pages[0]

    assert "At 3.0 kW on average" in first_page(10)
    few = first_page(3)
    assert ("had no clear lean" in few, "Clearly leaned" in few) == (False, False)
