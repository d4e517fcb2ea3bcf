"""Each market's month so far. The simulated prices are flat, so that sums can be done by hand."""

import pandas as pd
import pytest
from lxml import html

from pipelines.publishing.front_page import write_front_page
from pipelines.workspace import Workspace
from tests.support import files
from tests.support.markets import plain_csv
from tests.support.product import imbalance, load, save

NAME = "<b>Iberia</b>"


def flat(market, first, last, price, imbalance_mwh=100, **columns):
    prices = {"short_price": price, "long_price": price, "reference_price": 50}
    return plain_csv(market, first, last, system_imbalance_mwh=imbalance_mwh, **prices | columns)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """It is 15 October 2026. Spain's 5 October has one hour at 2,460, and 23 at 60."""
    home = tmp_path_factory.mktemp("front")
    spike = pd.Series(60.0, range(10 * 24)).mask(lambda hours: hours.index == 4 * 24 + 18, 2460)
    texts = [
        flat("CH", "2026-09-01", "2026-09-30", 60),
        flat("CH", "2026-10-01", "2026-10-14", 75),
        flat("ES", "2026-09-01", "2026-09-30", 60),
        flat("ES", "2026-10-01", "2026-10-10", spike),
        flat("SI", "2024-02-10", "2024-02-11", -20, drop=("system_imbalance_mwh",)),
    ]
    save(home, "imbalance.toml", "".join(f'[markets.{c}]\nname = "{NAME}"\n' for c in ("ES", "SI")))
    imbalance(
        home, "import", *(save(home, f"{number}.csv", text) for number, text in enumerate(texts))
    )
    return home


@pytest.fixture
def page(written):
    return html.parse(written / "reports/index.html").getroot()


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def test_it_opens_with_one_table_of_all_markets(page):
    (table,) = page.xpath("//table")
    assert not table.xpath("preceding::h2")
    assert [words(row) for row in table.find("tbody")] == [
        # 14 days at 25 x 100 an hour, against a September at 10 x 100.
        "Switzerland 14 days, to 14 Oct 2026 75 EUR/MWh ▲ 25% on Sep"
        " 100% (long 0%) No change on Sep 840,000 EUR ▲ 150% on Sep, per day \u2013",
        f"{NAME} (ES) 10 days, to 10 Oct 2026, stale 70 EUR/MWh ▲ 17% on Sep"
        " 100% (long 0%) No change on Sep 480,000 EUR ▲ 100% on Sep, per day 5 Oct",
        f"{NAME} (SI) 2 days, to 11 Feb 2024, stale -20 EUR/MWh \u2013 \u2013 \u2013",
    ]
    assert all(page.get_element_by_id(link[1:]) is not None for link in table.xpath(".//@href"))


def test_a_day_stands_out_before_its_month_has_enough_days_for_an_event(page):
    spain = page.get_element_by_id("ES")
    assert "October 2026 so far" in words(spain)
    told = "5 October stood out: the price reached 2,460 EUR/MWh, and the day's net imbalance cost"
    assert f"{told} was 264,000 EUR." in words(spain)
    bars = spain.xpath(".//rect")
    assert len(bars) == 30
    (marked,) = (bar for bar in bars if bar.get("class") == "event")
    assert words(marked).startswith("5 October Mean: 160.00 EUR/MWh From 60.00 to 2,460.00")
    assert float(marked.get("height")) / float(bars[0].get("height")) == pytest.approx(
        160 / 60, 0.01
    )


def test_a_month_with_few_days_says_so_and_claims_no_calm(page):
    text = words(page.get_element_by_id("SI"))
    assert "Only 18% of the month up to then has prices. Too little of the month before" in text
    assert "No day stood out" not in text
    assert "No day stood out" in words(page.get_element_by_id("CH"))


def test_it_is_no_edition(written):
    assert [path.name for path in (written / "reports").rglob("*") if "edition" in path.name] == []


def test_it_credits_the_publishers_of_real_figures_only(page, home):
    assert "Sources" not in page.text_content()
    load(home, save(home, "gb.csv", files.PORTAL_PRICES))
    write_front_page(Workspace.at(home))
    assert "Contains BMRS data" in (home / "reports/index.html").read_text()
