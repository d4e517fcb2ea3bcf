"""Germany, France, the Netherlands, the Nordic zones and Poland, on periods worked by hand."""

import numpy as np
import pytest

from analytics.pricing import fr
from analytics.support.windows import Window
from pipelines.publishing.inputs import market_data
from pipelines.warehouse.store import reading
from pipelines.workspace import Workspace
from tests.support.downloads import lines
from tests.support.editions import report
from tests.support.five_more import FILES, NORD_POOL, german
from tests.support.product import imbalance, load, parsed, query, refusal, save


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    home = tmp_path_factory.mktemp("worked")
    assert load(home, *(save(home, name, text) for name, text in FILES.items())).failures == []
    return home


def column(home, code, expression, table):
    sql = f"SELECT {expression} FROM {table} WHERE market = '{code}' ORDER BY start_utc"
    return [value for (value,) in query(home, sql)]


@pytest.mark.parametrize(
    ("code", "prices", "misses"),
    [
        ("DE", [120, -5, 900, 50, 300, None], ["capacity_reserve", "no_direction"]),
        ("FR", [110, -22, None], ["part_missing"]),
        ("NL", [0, 20, 90, 80, None], ["mid_price_missing"] * 2),
        ("SE3", [80, 50], []),
        ("NO1", [70, None], ["no_direction"]),
        ("FI", [], []),
        ("PL", [400, 400, -0.01, 500], []),
    ],
)
def test_each_price_and_the_reason_for_each_miss(worked, code, prices, misses):
    assert column(worked, code, "round(recomputed_price_per_mwh, 6)", "reconciliation") == prices
    reasons = column(worked, code, "reason", "reconciliation")
    assert [reason for reason in reasons if reason != "exact"] == misses


@pytest.mark.parametrize(
    ("code", "directions"),
    [
        ("DE", ["short", "long", "short", "balanced", "short", None]),
        ("FR", ["short", "long", "short"]),
        ("NL", [None, "long", None, None, None]),
        ("NO1", ["short", "long"]),
        ("FI", ["short"]),
        ("PL", ["short", "long", "long", "balanced"]),
    ],
)
def test_each_publishers_direction(worked, code, directions):
    assert column(worked, code, "system_direction", "periods") == directions


def test_esett_gives_the_day_ahead_price(worked):
    assert column(worked, "SE3", "reference_price_per_mwh", "periods") == [50, 50]


@pytest.mark.parametrize(
    ("code", "day", "period", "said"),
    [
        ("DE", "2024-05-13", 3, "Price: that of scarcity (module 3), at 900.00"),
        ("FR", "2025-02-03", 2, "short parties pay 2.00 more"),
        ("NL", "2025-02-03", 4, "Mid price: it is not loaded"),
        ("SE3", "2024-05-13", 10, "Price: the day-ahead price, 50.00"),
        ("PL", "2025-02-03", 6, "Price: the day-ahead bound, 400.00"),
    ],
)
def test_explain(worked, code, day, period, said):
    assert said in imbalance(worked, "explain", code, day, period).out


@pytest.mark.parametrize(
    ("code", "day", "said"),
    [
        ("DE", "2024-05-13", "scarcity (module 3) for 20.0%"),
        # 10% of 100 and of 20, each on 9 MWh.
        ("FR", "2025-02-03", "It cost the parties at least 108 EUR"),
        ("FR", "2025-02-03", "the average of the actions was 100.00 EUR/MWh, and the dearest 150"),
        (
            "NL",
            "2025-02-03",
            "That was so in 3 periods, when short parties paid 66.67 EUR/MWh more",
        ),
        ("NO1", "2024-05-13", "the upward price for 100"),
        ("PL", "2025-02-03", "the day-ahead bound for 75.0%"),
    ],
)
def test_a_report_says_what_set_the_price(worked, code, day, said):
    assert said in report(worked, code, day).text


def test_frances_marginal_price_under_its_own_scheme_and_under_another(worked):
    rules = ("--price", "marginal", "--scheme", "dual")
    imbalance(worked, "scenario", "--market", "FR", "--period", "2025-02-03", *rules)
    found = query(worked, "SELECT short_price_per_mwh, long_price_per_mwh FROM scenario_prices")
    assert (150, 1) in found
    assert column(
        worked, "FR", "short_price_per_mwh", "(FROM recomputed_prices WHERE method = 'marginal')"
    ) == pytest.approx([165, -36, None])


def test_k_is_not_moved_by_an_odd_period():
    average = np.array([100.0, -200, 300, 5, 400])
    short, long = average + 0.0486 * abs(average), average - 0.0486 * abs(average)
    short[-1] = 900
    assert fr.fitted_k(short.round(2), long.round(2)) == pytest.approx(0.0486, abs=2e-5)


def test_a_dutch_week_with_one_price_is_no_rule_break(home):
    days = (f"NL,2025-02-{day:02}T00:00Z,15,50,50" for day in range(1, 29))
    load(home, save(home, "own", lines("market,start,minutes,short_price,long_price", *days)))
    assert query(home, "FROM rule_breaks") == []


def test_nord_pools_hours_across_both_clock_changes():
    spans = ["31.03.2024 01:00;31.03.2024 03:00", "27.10.2024 01:00;27.10.2024 02:00"]
    spans += ["27.10.2024 02:00;27.10.2024 02:00", "27.10.2024 02:00;27.10.2024 03:00"]
    rows = parsed(
        lines(f"{NORD_POOL};SE3 Price (SEK)", *(f"{s};5" for s in spans)), "reference_versions"
    )
    assert list(rows["start_utc"].dt.hour) == [0, 23, 0, 1]
    assert (set(rows["minutes"]), set(rows["currency"])) == ({60}, {"SEK"})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (german("Deutschland", "5", unit="MWh"), "not in MW"),
        (german("AEP Modul 1", "5", unit="ct/kWh"), "not in EUR/MWh"),
        (FILES["volumes"].replace("kWh", "MWh"), "not in kWh"),
        (FILES["auction"].replace("13.05.2024 01:00", "14.05.2024 00:00"), "1,440 minutes"),
    ],
)
def test_another_unit_is_refused(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("cell", ["5,190", "5,190;", "5.19"])
def test_three_german_decimals_are_not_thousands(cell):
    text = german("ID AEP in €/MWh" + ";" * cell.count(";"), cell)
    assert list(parsed(text, "de_part_versions")["index_per_mwh"]) == [5.19]


def test_easing_is_not_counted_as_beating_a_trade_in_the_netherlands(worked):
    workspace = Workspace.at(worked)
    with reading(workspace.warehouse) as db:
        assert market_data(db, workspace.settings, "NL", Window.parse("2025-02")).rewards_easing
