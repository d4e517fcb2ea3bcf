"""History reports, of a simulated market whose spread fell at a rule change."""

import re
import shutil
from datetime import date

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from pipelines.steps.publish import publish
from pipelines.workspace import Workspace
from reports.history.month_axis import MonthAxis
from tests.support.editions import report
from tests.support.markets import plain_csv
from tests.support.product import imbalance, load, one, save, set_clock

SETTINGS = """
[markets.XX]
name = "Simulatia"
time_zone = "Europe/Paris"
sources = []
regimes = [
    { first_date = 2000-01-01, name = "Wide", scheme = "dual" },
    { first_date = 2022-01-01, name = "Narrow", scheme = "dual", description = "It was halved." },
    { first_date = 2023-02-01, name = "Late", scheme = "dual" },
]
"""
PARTS = [
    ("2018-01-01", "2018-02-28", 20),
    ("2018-05-01", "2021-12-31", 20),
    ("2022-01-01", "2023-03-10", 10),
]


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    home = tmp_path_factory.mktemp("years")
    save(home, "imbalance.toml", SETTINGS)
    texts = (plain_csv("XX", first, last, spread=spread) for first, last, spread in PARTS)
    load(home, *(save(home, f"{number}.csv", text) for number, text in enumerate(texts)))
    return home


def test_the_change_is_marked_and_assessed_and_gaps_stay_gaps(years, sketched):
    spread = """
        SELECT round(value_before, 2), round(value_after, 2), is_unusual FROM rule_changes
        WHERE metric = 'mean_spread_per_mwh' AND first_date = '2022-01-01'
    """
    assert one(years, spread) == (20, 10, True)
    edition = report(years, "XX", "2018..2023")
    edition.assert_clean()
    edition.assert_one_minute()
    assert (
        edition.headline
        == "After the rule change of 2022, short and long parties' prices moved closer"
    )
    assert edition.findings[0].startswith(
        "The mean spread fell from 20 to 10 EUR/MWh. In ordinary years it never moved as far"
    )
    assert "Prices are missing or incomplete for March 2018 to April 2018" in edition.text
    (table,) = edition.page.xpath("//section[@id='section-1']//tbody")
    narrow, late = (row.text_content() for row in table)
    assert "It was halved.20 \u2192 10" in narrow
    assert re.search(r"Spread: 0 of \d+, unusual$", narrow)
    assert late.endswith("Too little is loaded.")
    assert "2018-03-01,\n2018-04-01,\n2018-05-01,20" in edition.embedded("href", "text/csv")[0]


def test_a_long_gap_takes_no_more_of_the_axis_than_a_break():
    values = pd.Series(np.nan, pd.date_range("2001-01", "2020-12", freq="MS"))
    values["2005":"2006"] = values["2019":"2020-06"] = 1.0
    values["2005-03":"2005-05"] = np.nan  # a short gap stays as it is
    axis = MonthAxis.of(values)
    assert axis.width == pytest.approx(1.04 * (24 + 18))
    assert axis.position(pd.Timestamp("2005-06-16")) == 5.5
    assert axis.position(pd.Timestamp("2010-01-01")) is None
    assert axis.with_breaks(values).isna().sum() == 3 + 1
    # A stretch may be too short for a year on the axis, so the break says what it leaves out.
    axis.draw(axes := Figure().subplots(), 13)
    assert [text.get_text() for text in axes.texts] == ["Jan 2007 to Dec 2018"]


@pytest.mark.parametrize(
    ("period", "cause"), [("2023..2019", "in order"), ("2001..2003", "no data")]
)
def test_bad_years_are_refused(years, period, cause):
    assert cause in imbalance(years, "report", "--market", "XX", "--period", period, status=1).err


def test_the_refresh_keeps_one_current_with_an_edition_for_each_month_ended(
    years, home, monkeypatch
):
    shutil.copytree(years, home, ignore=shutil.ignore_patterns("reports"))

    def refreshed(day):
        set_clock(monkeypatch, f"{day} 04:30")
        published = publish(Workspace.at(home), [], is_refresh=True)
        assert published.notices.failures == ()
        return [str(file.parent.relative_to(home / "reports")) for file in published.files[:1]]

    assert refreshed(date(2019, 6, 1)) == []  # under two years
    assert refreshed(date(2023, 3, 11)) == ["XX/2018..2023/edition-1"]
    assert refreshed(date(2023, 3, 12)) == []
    assert refreshed(date(2023, 4, 1)) == ["XX/2018..2023/edition-2"]
