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
from tests.support.markets import plain_csv
from tests.support.product import MARKETS, imbalance, load, save

PRICES = ["short_price", "long_price"]


def month(market, change=lambda rows: None, first="2023-01-01", last="2023-01-31", seed=1):
    label, _, text = plain_csv(market, first, last, spread=0, seed=seed).partition("\n")
    rows = pd.read_csv(io.StringIO(text))
    change(rows)
    return f"{label}\n{rows.to_csv(index=False)}"


def spike(rows):
    evening = rows["start"].str.match("2023-01-12T1[678]")
    rows.loc[evening, [*PRICES, "system_imbalance_mwh"]] = 2500, 2500, 300


def dear_when_short(rows):
    rows["system_imbalance_mwh"] -= 80
    is_short = rows["system_imbalance_mwh"] > 0
    for name in PRICES:
        rows[name] = (rows["reference_price"] + np.where(is_short, 80, -20)).round(2)


def doubled(rows):
    rows[[*PRICES, "reference_price"]] += 70


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    home = tmp_path_factory.mktemp("planted")
    texts = [
        month("BE"),
        month("DE", spike),
        month("ES", dear_when_short),
        month("PT", lambda rows: (dear_when_short(rows), spike(rows))),
        month("CH", doubled),
        month("CH", first="2022-01-01", last="2022-01-31"),
        month("SI", first="2022-01-01", last="2022-12-31", seed=2),
        month("SI", doubled),
        month("AT", last="2023-01-02"),
    ]
    load(home, *(save(home, f"{number}.csv", text) for number, text in enumerate(texts)))
    return home


def headline(edition):
    return edition.page.find_class("headline")[0].text


@pytest.mark.parametrize(
    ("market", "leads", "tells"),
    [
        ("BE", "A calm month", "The single imbalance price averaged"),
        ("DE", "12 January made the month: the price reached 2,500.00", "That one day was"),
        ("ES", "Being short in a short system cost 4.0 times as much", "leaned long"),
        ("PT", "12 January made the month", "pushes parties to lean long"),
        ("CH", "Against January 2022, the mean imbalance price rose", "In January 2022 it was"),
        ("SI", "Against January 2022", "highest mean imbalance price of the 13 whole months"),
        ("AT", "Prices are loaded for only 6.5% of the month", "describe those periods only"),
    ],
)
def test_the_greatest_finding_leads(planted, market, leads, tells):
    edition = report(planted, market, "2023-01")
    assert headline(edition).startswith(leads)
    assert tells in edition.pages[0]
    assert len(edition.page.xpath("//section[@id='summary']//img")) == 1
    firsts = [each.xpath("*")[1].tag for each in edition.page.xpath("//section[h2]")[:7]]
    assert firsts == ["p"] * 7


def test_screens_leave_out_what_one_price_does_by_design(planted):
    assert "In no period did adding to the system's" in report(planted, "ES", "2023-01").text


def test_a_comparison_ranks_only_markets_that_cover_the_window(planted):
    edition = Edition(planted, "compare", "--period", "2023-01")
    assert "towards leaning long in Portugal" in headline(edition)
    assert "Not ranked, since prices cover under 80% of the month: Austria (6.5%)" in edition.text
    assert "Austria" not in edition.page.xpath("//section[h2]")[0].text_content()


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
    assert "March 2021. 17 March made the month" in text
    assert "Mean imbalance price (GBP/MWh)" in text
    assert "Prices are loaded to 30 June 2022. They are stale." in text
    assert len(page.xpath("//svg/circle")) == 2 * 13
    links = [demo / "reports" / link for link in page.xpath("//a/@href")]
    assert all(link.is_file() for link in links)
    history = next(link for link in links if link.name == "HU-2020..2022.html")
    assert "1 May 2021" in history.read_text()


def test_a_rule_study_leads_with_the_rule_that_moves_the_market_most_in_words(planted):
    rules = "--band", "0.01", "--band", "0.2", "--scheme", "single"
    edition = Edition(planted, "scenario", "--market", "BE", "--period", "2023-01", *rules)
    # Its interval includes no move at all, so the headline claims none.
    assert headline(edition).startswith(
        "Under \u201cA band of 20% each way\u201d, the data shows no"
    )
    assert "\u201cOne price for all\u201d, parties would lean as they do now" in edition.text
