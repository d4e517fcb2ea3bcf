"""What leads page one, on simulated months with something planted in them."""

import io

import numpy as np
import pandas as pd
import pytest
from lxml import html

from pipelines.sources.request import Scope
from pipelines.steps.publish import publish
from pipelines.workspace import Workspace
from tests.support.editions import Edition, report
from tests.support.markets import changed_month as month
from tests.support.product import MARKETS, imbalance, load, save

PRICES = ["short_price", "long_price"]


def spike(rows):
    evening = rows["start"].str.match("2023-01-12T1[678]")
    rows.loc[evening, [*PRICES, "system_imbalance_mwh"]] = 2500, 2500, 300


def dear_when_short(rows):
    rows["system_imbalance_mwh"] -= 80
    is_short = rows["system_imbalance_mwh"] > 0
    for name in PRICES:
        rows[name] = (rows["reference_price"] + np.where(is_short, 80, -20)).round(2)


def level_prices(rows):
    """Each side costs the same, so that prices push neither way."""
    for name in PRICES:
        rows[name] = (rows["reference_price"] + 10 * np.sign(rows["system_imbalance_mwh"])).round(2)


def leaning(sign, usual_hours, other_hours):
    """Each day has so many hours on each side, and the rest in balance."""

    def change(rows):
        hour = np.arange(len(rows)) % 24
        sides = np.select([hour < usual_hours, hour < usual_hours + other_hours], [sign, -sign])
        rows["system_imbalance_mwh"] = sides * (100 + np.arange(len(rows)) % 7)
        level_prices(rows)

    return change


def one_dear_hour(rows):
    rows.loc[300, [*PRICES, "system_imbalance_mwh"]] = 600, 600, 1


def doubled(rows):
    rows[[*PRICES, "reference_price"]] += 70


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    home = tmp_path_factory.mktemp("planted")
    texts = [
        month("BE", one_dear_hour),
        month("DE", spike),
        month("ES", dear_when_short),
        month("PT", lambda rows: (dear_when_short(rows), spike(rows))),
        month("CH", doubled),
        month("CH", first="2022-01-01", last="2022-01-31"),
        month("SI", first="2022-01-01", last="2022-12-31", seed=2),
        month("SI", doubled),
        month("AT", last="2023-01-02"),
        month("EE", leaning(-1, 13, 8)),
        month("LV", leaning(1, 13, 8)),
        month("LT", leaning(1, 13, 2)),
    ]
    save(home, "imbalance.toml", '[markets.LV]\nname = "Estonia"')
    load(home, *(save(home, f"{number}.csv", text) for number, text in enumerate(texts)))
    return home


@pytest.mark.parametrize(
    ("market", "leads", "tells", "explains"),
    [
        ("BE", "A calm month", "The imbalance price averaged", "The single imbalance price"),
        (
            "DE",
            "12 January dominated the month: the price reached 2,500 ",
            "That one day",
            "2,500.00",
        ),
        (
            "ES",
            "Being short cost far more than being long, and the market leaned long",
            "Prices pushed parties to buy too much, and they did. Adding to a shortfall cost 4.0",
            "95% interval",
        ),
        ("PT", "12 January dominated the month", "to buy too much", "pushes parties to lean long"),
        ("CH", "The mean imbalance price rose by", "in step with the exchange", "January 2022"),
        (
            "SI",
            "The mean imbalance price rose by",
            "than a year earlier. The mean",
            "13 whole months loaded",
        ),
        (
            "AT",
            "Prices are loaded for only 6% of the month",
            "loaded periods only",
            "for 6.5% of it",
        ),
    ],
)
def test_the_greatest_finding_leads_and_its_details_are_behind_it(
    planted, market, leads, tells, explains
):
    edition = report(planted, market, "2023-01")
    edition.assert_one_minute()
    assert edition.headline.startswith(leads)
    assert explains in edition.behind(tells)
    firsts = [each.xpath("*")[1].tag for each in edition.page.xpath("//section[h2]")[:8]]
    assert firsts == ["p"] * 8


def test_a_lean_and_its_mirror_image_are_the_same_size(planted):
    """13 hours against 8 is 10 points from an even split, and against 2 it is 23."""
    long, short, very_short = (report(planted, code, "2023-01") for code in ("EE", "LV", "LT"))
    assert [each.headline[:12] for each in (long, short)] == ["A calm month"] * 2
    assert very_short.headline == "The market leaned short"
    assert "Time the system was long 54% (short 33%)" in long.tiles[2]
    assert "Time the system was short 54% (long 33%)" in short.tiles[2]


def test_a_calm_month_is_not_led_by_a_chart_of_its_dearest_hour(planted):
    calm, wild = (report(planted, code, "2023-01") for code in ("BE", "DE"))
    calm_days, wild_days = (
        pd.read_csv(io.StringIO(each.embedded("href", "text/csv")[0]), index_col="Day")
        for each in (calm, wild)
    )
    assert calm_days.max(axis=None) < 150
    assert wild_days.max(axis=None) == 2500


def test_a_change_across_a_break_in_the_series_is_no_finding(home):
    save(home, "a.csv", month("EE", leaning(-1, 20, 4), "2022-01-01", "2022-01-31"))
    load(home, home / "a.csv", save(home, "b.csv", month("EE", leaning(1, 12, 12))))
    assert "short far more often than a year earlier" in report(home, "EE", "2023-01").headline
    breaks = 'series_breaks = [{ first_date = 2022-06-01, what = "the volume was redefined" }]'
    save(home, "imbalance.toml", f"[markets.EE]\n{breaks}")
    edition = report(home, "EE", "2023-01")
    assert "more often" not in edition.pages[0]
    assert ["on Jan 2022" in tile for tile in edition.tiles] == [True, True, False, False]
    assert "not like for like: the volume was redefined on 1 June 2022" in edition.text


def test_screens_leave_out_what_one_price_does_by_design(planted):
    assert "In no period did adding to the system's" in report(planted, "ES", "2023-01").text


def test_a_comparison_ranks_only_markets_that_cover_the_window(planted):
    edition = Edition(planted, "compare", "--period", "2023-01")
    edition.assert_one_minute()
    assert edition.headline.startswith("The incentive to buy too much was strongest in Portugal")
    assert "Too few prices to rank: Austria." in edition.pages[0]
    assert "Not ranked, since prices cover under 80% of the month: Austria (6.5%)" in edition.text
    assert "Austria" not in edition.page.xpath("//section[h2]")[0].text_content()


def test_two_markets_with_one_name_stay_two(planted):
    edition = Edition(planted, "compare", "--period", "2023-01", "--market", "EE", "--market", "LV")
    assert edition.tiles[2:] == [
        "Most often short 54%  Estonia (LV)",
        "Most often long 54%  Estonia (EE)",
    ]


@pytest.mark.long
def test_the_refresh_compares_two_followed_markets_once(planted, home):
    load(home, *(planted / f"{number}.csv" for number in (0, 1)))
    days = pd.Timestamp("2023-01-01").date(), pd.Timestamp("2023-02-03").date()
    scopes = [Scope(code, MARKETS[code], *days, days[1]) for code in ("BE", "DE")]

    def issued(scopes):
        files = publish(Workspace.at(home), scopes, is_refresh=True).files
        return [file.name for file in files if file.suffix == ".pdf"]

    assert issued(scopes[:1]) == ["BE-2023-01.pdf"]
    assert issued(scopes) == ["DE-2023-01.pdf", "comparison-2023-01.pdf"]
    assert issued(scopes) == []
    (home / "reports/comparison/2023-01/ledger.json").unlink()  # as release 1 left them
    assert issued(scopes) == []


def test_report_takes_a_name_and_the_latest_whole_month(planted):
    assert imbalance(planted, "report", "--market", "germany").out.endswith("DE-2023-01.pdf\n")
    assert "No whole month" in imbalance(planted, "report", "--market", "Austria", status=1).err
    assert "could be SE1, SE2" in imbalance(planted, "report", "--market", "Sweden", status=1).err


def test_the_demo_shows_an_event_a_rule_change_and_a_front_page(demo):
    page = html.parse(demo / "reports/index.html").getroot()
    text = " ".join(page.text_content().split())
    assert "March 2021. 17 March dominated the month" in text
    assert "Prices are loaded to 30 Jun 2022. They are stale." in text
    assert len(page.xpath("//svg/rect")) == 2 * 30
    links = [demo / "reports" / link for link in page.xpath("//a/@href") if link[0] != "#"]
    assert all(link.is_file() for link in links)
    history = next(link for link in links if link.name == "HU-2020..2022.html")
    assert "1 May 2021" in history.read_text()


def test_a_rule_study_leads_with_the_rule_that_moves_the_market_most_in_words(planted):
    rules = "--band", "0.01", "--band", "0.2", "--scheme", "single"
    edition = Edition(planted, "scenario", "--market", "BE", "--period", "2023-01", *rules)
    # Its interval includes no move at all, so the headline claims none.
    assert edition.headline.startswith("Parties might buy")
    assert "under \u201cA band of 20% each way\u201d" in edition.headline
    assert edition.findings[0].startswith("The effect may be zero")
    edition.assert_one_minute()
