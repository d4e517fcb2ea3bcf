"""Real Hungarian and ENTSO-E data. Expected values were computed independently of this code."""

import zipfile

import pandas as pd
import pytest
from entsoe import parsers

from analytics.support.windows import Window
from pipelines.publishing.inputs import read_span
from pipelines.reading.containers import unpack
from pipelines.warehouse.store import reading
from pipelines.workspace import Workspace
from reports.rule_study.settled import REFORMS
from tests.support.editions import report
from tests.support.product import imbalance, load, one, parsed, query
from tests.support.real_data import DATA, assert_settles, needs_real_data

pytestmark = needs_real_data
API = DATA / "entsoe/api"
_SHARE_BEFORE, _SHARE_MODELLED = REFORMS["Hungary, 1 May 2021"][1:3]
WINDOW = """
    SELECT count(*), round(avg((system_imbalance_mwh > 0)::INT), 4), round(avg(spread_per_mwh), 2),
        round(avg(short_penalty_per_mwh), 2), round(avg(long_penalty_per_mwh), 2)
    FROM periods WHERE settlement_date::VARCHAR LIKE '{}%'
"""


@pytest.fixture(scope="module")
def hungary(tmp_path_factory):
    home = tmp_path_factory.mktemp("hungary")
    imbalance(home, "import", DATA / "hu", DATA / "ecb", DATA / "day_ahead/hu_2022.csv")
    return home


@pytest.fixture(scope="module")
def europe(tmp_path_factory):
    home = tmp_path_factory.mktemp("europe")
    return home, load(home, DATA / "entsoe")


def window_metrics(home, window):
    workspace = Workspace.at(home)
    with reading(workspace.warehouse) as db:
        return read_span(db, workspace.settings, "HU", Window.parse(window)).metrics


def test_every_quarter_hour_with_both_clock_changes(hungary):
    assert one(
        hungary,
        "SELECT count(*), count(spread_per_mwh), (SELECT count(*) FROM quarantine) FROM periods",
    ) == (175_296, 175_296, 0)
    lengths = (
        "SELECT length, count(*) FROM (SELECT count(*) AS length FROM periods GROUP BY"
        " settlement_date) GROUP BY ALL ORDER BY ALL"
    )
    assert query(hungary, lengths) == [(92, 5), (96, 1816), (100, 5)]


@pytest.mark.parametrize("month", ["2021-12", "2022-01"])
def test_short_means_upward_regulation_on_both_sides_of_the_sign_change(hungary, month):
    correlation = one(
        hungary,
        "SELECT corr(system_imbalance_mwh, upward_mwh - downward_mwh) FROM periods JOIN regulation"
        f" USING (start_utc) WHERE strftime(periods.settlement_date, '%Y-%m') = '{month}'",
    )
    assert correlation > 0.7


def test_reconciliation(hungary):
    rates = dict(
        query(
            hungary,
            "SELECT year(settlement_date), avg(is_match::INT) FROM reconciliation GROUP BY ALL",
        )
    )
    assert rates[2023] >= 0.999
    assert rates[2019] >= 0.98
    assert round(rates[2022] * 35_040) == 35_035
    assert one(
        hungary, "SELECT count(*), count(*) FILTER (reason = 'unexplained') FROM reconciliation"
    ) == (175_296, 6)


@pytest.mark.parametrize(
    ("window", "means", "optimum", "break_even"),
    [
        ("2019-03", (2972, 0.3345, 6239.51, 2387.50, 3852.01), 0.6174, 0.3026),
        ("2019", (35_040, 0.4770, 10_399.52, 8677.24, 1741.85), 0.1672, 0.3241),
        ("2023-10", (2980, 0.2403, 0, 7683.65, -7683.65), None, 0.2042),
        ("2023", (35_040, 0.2247, 0, 3904.85, -3904.85), None, 0.2051),
    ],
)
def test_hungarian_metrics(hungary, window, means, optimum, break_even):
    assert one(hungary, WINDOW.format(window)) == means
    m = window_metrics(hungary, window)
    assert (
        m.period_count,
        m.short_share,
        m.mean_spread_per_mwh,
        m.mean_short_penalty_per_mwh,
        m.mean_long_penalty_per_mwh,
    ) == pytest.approx(means, abs=0.005)
    found = m.optimal_short_probability, m.break_even_short_share
    assert found == pytest.approx((optimum or float("nan"), break_even), abs=5e-5, nan_ok=True)


@pytest.mark.parametrize(
    ("window", "penalties", "asymmetry", "about", "push", "cost"),
    [
        (
            "2019-03",
            (26_131.32, 11_335.92),
            -0.3949,
            (-0.44, -0.34),
            "over_contract",
            1_073_807_939,
        ),
        ("2022", (79_786.26, 72_179.79), -0.0501, (-0.16, 0.06), "neutral", 58_386_958_486),
        ("2023", (158_535.84, 40_914.57), -0.5897, (-0.63, -0.55), "over_contract", 56_219_846_964),
    ],
)
def test_hungarian_asymmetry(hungary, window, penalties, asymmetry, about, push, cost):
    m = window_metrics(hungary, window)
    found = m.short_penalty_when_short_per_mwh, m.long_penalty_when_long_per_mwh
    assert found == pytest.approx(penalties, abs=0.005)
    assert (round(m.directional_asymmetry, 4), m.balanced_incentive) == (asymmetry, push)
    ends = m.directional_asymmetry_low, m.directional_asymmetry_high
    assert ends == pytest.approx(about, abs=0.05)
    assert m.net_imbalance_cost == pytest.approx(cost, abs=1)


def test_the_report_of_2023_finds_the_papers_equilibrium(hungary):
    edition = report(hungary, "HU", "2023")
    edition.assert_one_minute()
    assert edition.findings[0] == (
        "Prices pushed parties to buy too much, and they did. Adding to a shortfall cost 3.9 times"
        " as much as adding to a surplus, and the system was long 78% of the time."
    )
    page = edition.text
    assert "consistent with parties having followed the push" in page


@pytest.mark.parametrize(("year", "means_mw"), [("2022", (-13.3, -5.8)), ("2023", (-83.5, -51.4))])
def test_the_parties_imbalance_counts_what_was_netted_abroad(hungary, year, means_mw):
    m = window_metrics(hungary, year)
    found = m.mean_party_imbalance_mw, m.mean_system_imbalance_mw
    assert found == pytest.approx(means_mw, abs=0.05)


@pytest.mark.parametrize(
    ("year", "scheme", "in_force", "rule"),
    [
        ("2019", "single", (_SHARE_BEFORE, 4328, -27.0), (6.1, _SHARE_MODELLED)),
        ("2019", "p78", (0.478, 4328, -27.0), (19.6, 0.554)),
        ("2023", "p78", (0.209, 3655, -5.9), (9.4, 0.245)),
        ("2023", "dual", (0.209, 3655, -5.9), (-12.6, 0.167)),
    ],
)
def test_hungarian_equilibria(hungary, year, scheme, in_force, rule):
    study = assert_settles(hungary, "HU", year, ["--scheme", scheme], in_force, rule)
    study.assert_one_minute()
    # A shift above zero is towards short: parties buy less, and shortfalls need more cover.
    buy, reserve, surpluses = ("less", "more", "fall") if rule[0] > 0 else ("more", "less", "rise")
    assert f" MW {buy} under" in study.headline
    assert f"MW {reserve} upward reserve" in study.findings[0]
    assert f"surpluses would {surpluses}" in study.findings[0]


def test_the_move_to_one_price(hungary):
    before, after, caveat = one(
        hungary,
        "SELECT value_before, value_after, caveat FROM rule_changes"
        " WHERE first_date = '2021-05-01' AND metric = 'short_share'",
    )
    assert (round(before, 4), round(after, 4)) == (0.4621, 0.5488)
    assert (before, after) == pytest.approx(REFORMS["Hungary, 1 May 2021"][3:], abs=0.001)
    assert "netted with other operators on 1 January 2022" in caveat


def test_later_runs_replace_earlier_ones_and_both_stay(hungary):
    revised = (
        "SELECT count(*) FROM revisions WHERE quantity = 'short_price_per_mwh' AND abs(new_value -"
        " old_value) > 0.1 GROUP BY year(settlement_date) ORDER BY year(settlement_date)"
    )
    assert query(hungary, revised) == [(347,), (297,)]
    assert one(
        hungary,
        "SELECT bool_and(short_price_per_mwh = new_value) FROM periods JOIN revisions USING"
        " (start_utc) WHERE quantity = 'short_price_per_mwh'",
    )


def test_explain_a_period_set_by_the_bound(hungary):
    text = imbalance(hungary, "explain", "HU", "2019-03-04", "19").out
    assert "Day-ahead bound: at most 783.28" in text
    assert "published 595.82: a match" in text


def test_scenario_with_the_rules_in_force_changes_nothing(hungary):
    imbalance(hungary, "scenario", "--market", "HU", "--period", "2019-03", "--band", "0.24")
    same = (
        "SELECT count(*) FROM scenario_prices JOIN recomputed_prices USING (start_utc,"
        " short_price_per_mwh, long_price_per_mwh) WHERE method = 'in_force'"
        " AND last_date = '2019-03-31'"
    )
    assert one(hungary, same) == 2972


def test_every_entsoe_file_loads_or_is_skipped_by_name(europe):
    home, outcome = europe
    assert outcome.failures == []
    skipped = sorted(
        warning.split(" was skipped: ")[0].split("/")[-1][:7]
        for warning in outcome.warnings
        if " was skipped: " in warning
    )
    assert skipped == ["A24_AT_", "A86_B33", "ACK_nod", "ACK_nod"]
    assert outcome.loaded_count + len(skipped) == sum(
        path.is_file() for path in (DATA / "entsoe").rglob("*")
    )
    assert one(home, "SELECT count(*) FROM quarantine") == 0


def test_french_metrics(europe):
    found = one(
        europe[0],
        "SELECT priced_period_count, round(mean_spread_per_mwh, 2) FROM regime_metrics WHERE market"
        " = 'FR'",
    )
    assert found == (17_213, 27.33)


def test_croatian_export_without_a_zone_lines_up_with_hungary_as_utc(europe, hungary):
    """The two zones are coupled, so their prices are often equal, but only at the right hour."""
    prices = (
        "SELECT start_utc, price_per_mwh FROM reference_prices WHERE market = '{}' AND"
        " year(start_utc) = 2023"
    )
    croatian, hungarian = (
        pd.Series(dict(query(home, prices.format(code)))).sort_index()
        for home, code in ((europe[0], "HR"), (hungary, "HU"))
    )
    equal = {hours: croatian.shift(hours, "h").eq(hungarian).mean() for hours in (-2, -1, 0, 1, 2)}
    assert equal[0] > 10 * max(share for hours, share in equal.items() if hours)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", sorted(API.glob("A44*")), ids=lambda path: path.stem)
def test_day_ahead_prices_agree_with_entsoe_py(path):
    # entsoe-py leaves the second auction to be filtered by the request, so it is taken out here.
    head, *series = path.read_text().split("<TimeSeries>")
    second = "<classificationSequence_AttributeInstanceComponent.position>2<"
    theirs = parsers.parse_prices(
        "<TimeSeries>".join([head, *(one for one in series if second not in one)])
    )
    expected = {
        (start.tz_convert(None), int(step.removesuffix("min"))): price
        for step, prices in theirs.items()
        if prices is not None
        for start, price in prices.items()
    }
    ours = parsed(path.read_bytes(), "reference_versions")
    assert ours.set_index(["start_utc", "minutes"])["price_per_mwh"].to_dict() == expected


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", sorted(API.glob("A85*")), ids=lambda path: path.stem)
def test_imbalance_prices_agree_with_entsoe_py(path):
    body = path.read_bytes()
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            body = archive.read(archive.namelist()[0])
    theirs = parsers.parse_imbalance_prices(body.decode()).tz_convert(None)
    ours = parsed(body).groupby("start_utc")
    for side in ("Long", "Short"):
        assert ours[f"{side.lower()}_price_per_mwh"].max().to_dict() == theirs[side].to_dict()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "sign"), [("A86_CZ_20241110.xml", -1), ("A86_AT_20231104.zip", 1)]
)
def test_volumes_are_the_opposite_of_entsoe_pys_surplus_except_in_early_austria(name, sign):
    ((_, body),) = unpack(name, (API / name).read_bytes())
    theirs = parsers.parse_imbalance_volumes(body.decode()).tz_convert(None)
    ours = parsed(body).set_index("start_utc")["system_imbalance_mwh"]
    assert ours.to_dict() == pytest.approx((sign * theirs).to_dict())
