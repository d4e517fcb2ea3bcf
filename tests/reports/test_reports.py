import os
import shutil
from datetime import date
from itertools import product

import numpy as np
import pytest
from lxml import html
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from analytics.support.windows import Window
from pipelines.demo import great_britain, hungary
from reports.drawing.scale import Scale
from reports.words.numbers import number, percent
from tests.support import files
from tests.support.editions import Edition, report
from tests.support.files import insights
from tests.support.markets import plain_csv
from tests.support.product import imbalance, load, one, save

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
HOSTILE = '=<script>alert(1)</script> #panic("x") $a_{$ *Győr Műhely* @b \\'


@pytest.fixture(scope="module", params=["week", pytest.param("demo", marks=pytest.mark.long)])
def simulated(request, tmp_path_factory):
    """The demo, or a week of March 2021 from its simulator."""
    if request.param == "demo":
        return request.getfixturevalue("demo")
    home, random = tmp_path_factory.mktemp("week"), np.random.default_rng(1)
    for market in (great_britain, hungary):
        for name, body in market.files(random, date(2021, 3, 15), date(2021, 3, 21)):
            save(home / "in", name, body)
    assert load(home, home / "in").failures == []
    return home


@pytest.mark.usefixtures("sketched")
@pytest.mark.parametrize(
    ("market", "decimals", "columns"),
    [
        ("GB", 2, {"Mean imbalance price": "mean_short_price"}),
        ("HU", 0, {"Mean short price": "mean_short_price", "Spread": "mean_spread"}),
    ],
)
def test_headline_numbers_are_the_same_in_pdf_html_and_warehouse(
    simulated, market, decimals, columns
):
    edition = report(simulated, market, "2021-03")
    columns = columns | {"being long in a long system": "long_penalty_when_long"}
    where = f"FROM monthly_metrics WHERE market = '{market}' AND month = '2021-03-01'"
    currency, share = one(simulated, f"SELECT currency, short_share {where}")
    long = one(
        simulated,
        f"SELECT avg((system_direction = 'long')::INT) FROM periods WHERE market = '{market}'"
        " AND date_trunc('month', settlement_date) = '2021-03-01'",
    )
    expected = [f"Time the system was short {share:.1%}"]
    expected += [
        f"{label} ({currency}/MWh) {one(simulated, f'SELECT {name}_per_mwh {where}'):,.{decimals}f}"
        for label, name in columns.items()
    ]
    assert [
        line for line in expected if line not in edition.text or line not in edition.pages[1]
    ] == []
    sides = f"short {share:.0%}", f"long {long:.0%}"
    commoner, other = sides if share > long else reversed(sides)
    assert f"Time the system was {commoner} ({other})" in edition.tiles[-2]
    assert ("Spread" in edition.pages[0]) == ("Spread" in columns)
    edition.assert_clean()


@pytest.mark.usefixtures("sketched")
def test_pdf_is_a4_vector_numbered_and_marked_simulated_on_every_page(simulated):
    edition = report(simulated, "GB", "2021-03")
    pages = PdfReader(edition.pdf).pages
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pages} == {
        (595, 842)
    }
    assert not any(len(page.images) for page in pages)
    assert "Contents" in edition.pages[0]
    for position, text in enumerate(edition.pages, 1):
        assert "Simulated data" in text
        assert f"Page {position} of {len(pages)}" in text
    assert all(
        "Simulated data" in path.read_text() for path in (simulated / "reports").rglob("*.html")
    )
    assert "proves nothing" in edition.text
    assert "Contains BMRS data" not in edition.text


@pytest.mark.long
@pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="Chromium is not installed")
def test_pages_open_offline_without_errors_or_sideways_scroll(demo):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking"]
        )
        page, trouble = browser.new_page(), []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda request: trouble.append(request.url))
        paths = list((demo / "reports").rglob("*.html"))
        assert demo / "reports/data-docs/periods.html" in paths
        for width, path in product((1280, 360), paths):
            page.set_viewport_size({"width": width, "height": 800})
            trouble.clear()
            page.goto(path.as_uri())
            assert [entry for entry in trouble if not entry.startswith("data:")] == [path.as_uri()]
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            assert page.evaluate(
                "[...document.querySelectorAll('nav a')].every(a => document.querySelector(a.hash))"
            )
        page.set_viewport_size({"width": 1280, "height": 800})
        page.goto(next((demo / "reports/GB/2021-03").rglob("*.html")).as_uri())
        # The pointer is put on the picture's spike, which is found from its place in the month.
        strips = page.locator(".chart rect")
        first, last = (strips.nth(day).bounding_box() for day in (0, 30))
        spike = first["x"] + (last["x"] + last["width"] - first["x"]) * 16.5 / 31
        page.evaluate("scrollTo(0, 300)")
        under = "([x, y]) => document.elementFromPoint(x, y).textContent"
        assert "17 March 2021" in page.evaluate(
            under, [spike, strips.first.bounding_box()["y"] + 9]
        )
        page.evaluate("scrollTo(0, 4000)")
        assert 0 <= page.locator("nav").bounding_box()["y"] < 100
        browser.close()


AWKWARD = {
    "PRICES": (
        {"drop": ("reference_price", "system_imbalance_mwh")},
        "No system imbalance is loaded",
    ),
    "UNPRICED": ({"drop": ("short_price", "long_price")}, "No imbalance price is loaded"),
    "ONE-SIDE": ({"drop": ("short_price",)}, "no period has both a short and a long price"),
    "LONG": ({"system_imbalance_mwh": -5}, "the system was never short"),
    "ZEROS": (
        {"short_price": 0, "long_price": 0, "reference_price": 0, "system_imbalance_mwh": 0},
        "the system was never short",
    ),
    "PARTIAL": (
        {"last": "2023-01-03", "reference_price": -40},
        "Partial month: both prices are loaded for 9.7% of it",
    ),
}


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A market for each awkward month."""
    home, settings = tmp_path_factory.mktemp("awkward"), ""
    for code, (options, _) in AWKWARD.items():
        save(home, f"in/{code}.csv", plain_csv(code, **options))
        settings += (
            f'[markets.{code}]\nname = "{code.title()}"\ntime_zone = "Europe/Paris"\n'
            'regimes = [{ first_date = 2015-01-01, name = "Two prices", scheme = "dual" }]\n'
        )
    save(home, "imbalance.toml", settings)
    assert load(home, home / "in").failures == []
    return home


@pytest.mark.parametrize(
    "code",
    [
        "PRICES",
        "UNPRICED",
        "ZEROS",
        *(pytest.param(code, marks=pytest.mark.long) for code in ("ONE-SIDE", "LONG", "PARTIAL")),
    ],
)
def test_awkward_months_say_what_is_missing(awkward, sketched, code):
    month = report(awkward, code, "2023-01")
    assert AWKWARD[code][1] in month.text
    month.assert_clean()
    report(awkward, code, "2023-01-02").assert_clean()


def test_text_from_data_and_settings_stays_text(home, tmp_path, sketched):
    save(
        home,
        "imbalance.toml",
        f"[markets.GB]\nname = '{HOSTILE}'\n[scenarios.'{HOSTILE}']\nshift_mwh = 5\n",
    )
    save(
        tmp_path,
        "in/stack.json",
        insights("ISPSTACK", [row | {"id": HOSTILE} for row in files.worked_stack()]),
    )
    save(
        tmp_path,
        "in/prices.json",
        insights("DISEBSP", [files.price_row(), files.price_row(period=2)]),
    )
    load(home, tmp_path / "in")
    day, study = report(home, "GB", "2021-04-13"), Edition(home, "scenario", "--period", "2021-04")
    for edition in (day, study):
        assert edition.page.xpath("//script") == []
        assert HOSTILE in edition.text
        assert '#panic("x")' in edition.pages[0]
        assert "Győr Műhely" in edition.pages[0]
        assert any("\n\"'=<script>" in table for table in edition.embedded("href", "text/csv"))
        assert not any("<script" in svg for svg in edition.embedded("src", "image"))
    assert "<script" not in (home / "reports/index.html").read_text()
    assert "recomputed part only: 1 period, 2.1% of the day" in day.text


def test_same_data_same_report_and_revised_data_a_new_edition(tmp_path, drawn):
    homes = tmp_path / "one", tmp_path / "two"
    load(homes[0], save(tmp_path, "a.csv", plain_csv(last="2023-01-02", short_price=90)))
    shutil.copytree(*homes)
    first, twin = (report(home, "FR", "2023-01-02") for home in homes)
    assert (first.html.read_bytes(), first.pdf.read_bytes()) == (
        twin.html.read_bytes(),
        twin.pdf.read_bytes(),
    )
    copy = report(homes[0], "FR", "2023-01-02", "--out", tmp_path / "out")
    assert (copy.html.parent, copy.text) == (tmp_path / "out", first.text)

    load(homes[0], save(tmp_path, "b.csv", plain_csv(last="2023-01-02", short_price=97), 2025))
    second = report(homes[0], "FR", "2023-01-02")
    assert "Short price (per MWh) 24 0 0 +7.00" in second.text
    assert first.html.read_bytes() == twin.html.read_bytes()
    links = html.parse(homes[0] / "reports/index.html").xpath("//a/@href[. != '#FR']")
    assert {homes[0] / "reports" / link for link in links} == {
        first.html,
        first.pdf,
        second.html,
        second.pdf,
    }


def test_a_window_across_a_rule_change_is_also_shown_split(home, tmp_path):
    load(home, save(tmp_path, "a.csv", plain_csv("HU", "2021-04-20", "2021-05-10", currency="HUF")))
    text = report(home, "HU", "2021-Q2").text
    assert "The pricing rules changed during this quarter" in text
    assert "Under each set of rules 20% band Single, all products Mean short price" in text


def test_a_spike_is_clipped_and_said_to_be():
    scale = Scale.of([*range(100), 9999], "period")
    assert scale.high < 120
    assert "1 period, reaching 9,999" in scale.note
    assert Scale.of(range(100)) == Scale(0, 99, "")


def test_rounding_never_claims_all_none_or_minus_zero():
    assert [percent(share) for share in (0.99999, 1, 0.00001)] == [
        "over 99.9%",
        "100.0%",
        "under 0.1%",
    ]
    assert number(-0.001, 2) == "0.00"


@pytest.mark.parametrize(
    ("code", "last_day", "previous", "year_earlier"),
    [
        ("2024-02-29", "2024-02-29", "2024-02-28", "2023-02-28"),
        ("2024-01", "2024-01-31", "2023-12", "2023-01"),
        ("2021-Q2", "2021-06-30", "2021-Q1", "2020-Q2"),
        ("2019", "2019-12-31", "2018", "2018"),
    ],
)
def test_windows(code, last_day, previous, year_earlier):
    window = Window.parse(code)
    assert (window.code, str(window.last_day), window.previous.code, window.year_earlier.code) == (
        code,
        last_day,
        previous,
        year_earlier,
    )


def test_page_one_and_status_say_when_prices_stop_fitting_the_rules(home, tmp_path):
    starts = [
        (day, f"{hour:02}:00 {hour:02}:15")
        for day in ("2023-10-13", "2023-10-14")
        for hour in range(12)
    ]
    for side, price in (("Poz", 50), ("Neg", 30)):
        rows = [(*start, 1000, 50_000, price, -1000) for start in starts]
        save(tmp_path, f"in/{side}.xlsx", files.mavir(side, rows))
    load(home, tmp_path / "in")
    edition = report(home, "HU", "2023-10")
    said = (
        "From 2023-10-13 the published prices do not fit the rules that we know: 24 of 24 periods"
    )
    assert edition.headline == "The published prices no longer fit the rules that we know"
    assert said in edition.behind("From 13 October, 100% of the periods checked do not fit")
    assert ("Rules last known" in edition.text, "Rules in force" in edition.text) == (True, False)
    assert said in imbalance(home, "status", status=1).out
    assert "may not be in force" in imbalance(home, "explain", "HU", "2023-10-13", "1").out


def test_reports_and_status_say_whether_gb_prices_are_indicative(whole, home):
    shutil.copytree(whole, home)
    assert (
        "Prices are indicative, not settled, in 2 periods" in report(home, "GB", "2021-04-13").text
    )
    assert "from Elexon's settlement runs" in report(home, "GB", "2021-04-14").text
    assert "GB: 40.0% of the prices are indicative" in imbalance(home, "status", status=1).out
