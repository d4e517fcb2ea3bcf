"""Elexon's real figures. Expected values are Elexon's own, or were computed independently."""

import gzip
import json
import re
import sqlite3
from contextlib import closing
from urllib.request import urlopen

import pytest

from pipelines.workspace import Workspace
from tests.support import files
from tests.support.product import imbalance, load, one, query, save, tables
from tests.support.real_data import DATA, SHARED, elexon_replay, needs_real_data

pytestmark = needs_real_data
GB = DATA / "gb"
STEPS = ("dmat", "arbitrage", "niv", "par")
METRICS = """
    SELECT period_count, round(short_share + 1e-9, 4), round(mean_spread_per_mwh, 2),
        round(mean_short_penalty_per_mwh, 2), round(mean_long_penalty_per_mwh, 2),
        round(optimal_short_probability, 4), round(break_even_short_share, 4)
    FROM monthly_metrics WHERE month = '{}-01'
"""


def run(home, last_day, *options):
    with elexon_replay(*options) as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("IMBALANCE_ELEXON_URL", url)
        return imbalance(home, "run", "--market", "GB", "--from", "2021-04-01", "--to", last_day)


@pytest.fixture(scope="module")
def by_api(tmp_path_factory):
    home = tmp_path_factory.mktemp("api")
    run(home, "2021-04-30")
    return home


@pytest.fixture(scope="module")
def by_tibco(tmp_path_factory):
    home = tmp_path_factory.mktemp("tibco")
    load(home, GB / "tibco", GB / "portal/sspsbp_20250609.csv.gz", GB / "portal/MID_2021.csv.gz")
    return home


@pytest.fixture(scope="module")
def blanked(tmp_path_factory):
    """The TIBCO stacks without anything that Elexon worked out."""
    home = tmp_path_factory.mktemp("blanked")
    inputs = re.sub(
        r",(DA|AV|NV|PV|FP|TV|TC|RI|UP)=[^,\n]*", "", (GB / "tibco/ispstack.txt").read_text()
    )
    heading, *rows = gzip.decompress((GB / "replay/system_prices.csv.gz").read_bytes()).splitlines(
        True
    )
    prices = heading + b"".join(row for row in rows if b"2021-04-0" in row)
    load(home, save(home, "stacks.txt", inputs), save(home, "prices.csv", prices))
    return home


def test_a_month_by_api(by_api):
    assert one(by_api, "SELECT count(*), count(short_price_per_mwh) FROM periods") == (1440, 1440)
    html, pdf = sorted((by_api / "reports/GB/2021-04/edition-1").glob("GB-*"))
    assert pdf.read_bytes().startswith(b"%PDF")
    assert re.search(r"Not recomputed: the published price stands</td><td>1,392", html.read_text())


@pytest.mark.parametrize(
    "route",
    [*(pytest.param(name, marks=pytest.mark.long) for name in ("by_api", "by_tibco")), "blanked"],
)
def test_every_stack_gives_the_published_price_niv_and_steps(request, route):
    home = request.getfixturevalue(route)
    count, price_gap, niv_gap = one(
        home,
        """
        SELECT count(*), max(abs(ours.short_price_per_mwh - theirs.short_price_per_mwh)),
            max(abs(ours.system_imbalance_mwh - theirs.system_imbalance_mwh))
        FROM recomputed_prices ours JOIN periods theirs USING (start_utc) WHERE method = 'in_force'
        """,
    )
    assert (count, price_gap <= 0.01, niv_gap <= 0.02) == (48, True, True)
    assert one(home, "SELECT count(*) FROM reconciliation WHERE is_match") == 48

    # Straight from Elexon's messages, not through our parser.
    published = {}
    for line in (GB / "tibco/ispstack.txt").read_text().split("\n")[1:]:
        m = dict(re.findall(r"(\w+)=([^,}]*)", line.partition("{")[2]))
        key = int(m["SD"][8:10]), int(m["SP"]), m["BO"], int(m["SN"])
        published[key] = [float(m[code]) for code in ("DA", "AV", "NV", "PV")]
    volumes = ", ".join(f"{step}_volume_mwh" for step in STEPS)
    ours = query(
        home,
        "SELECT day(settlement_date), settlement_period, upper(side[1]), sequence_number,"
        f" {volumes} FROM stack_steps",
    )
    assert len(ours) == len(published) == 3178
    assert all(row[4:] == pytest.approx(published[row[:4]], abs=0.002) for row in ours)


def test_mean_price_by_method(by_api):
    means = query(
        by_api,
        """
        SELECT round(avg(short_price_per_mwh), 3) FROM recomputed_prices
        WHERE settlement_date = '2021-04-01' AND method IN ('average', 'in_force', 'par_50')
        GROUP BY method, system_imbalance_mwh > 0 ORDER BY system_imbalance_mwh > 0, method
        """,
    )
    assert [mean for (mean,) in means] == [37.902, 28.610, 30.460, 73.188, 75.717, 75.202]


def test_april_2021_metrics(by_api):
    assert one(by_api, METRICS.format("2021-04")) == (1440, 0.5688, 0, 5.31, -5.31, None, 0.4641)


@pytest.mark.long
def test_dual_price_years(home):
    load(home, GB / "best_view", GB / "bmreports", GB / "portal/MID_2015.csv.gz")
    assert one(home, METRICS.format("2001-04")) == (1440, None, 69.78, None, None, None, None)
    assert one(home, METRICS.format("2015-03")) == (1486, 0.4448, 8.89, 5.10, 3.80, 0.4269, 0.3637)


@pytest.mark.long
def test_recorded_replies_and_the_latin_1_index(home):
    assert load(home, GB / "insights", GB / "portal/0000036990_MID_2024.csv.gz").failures == []
    assert query(
        home, "SELECT count(*) FROM periods GROUP BY settlement_date ORDER BY settlement_date"
    ) == [(50,), (1,)]
    assert one(
        home, "SELECT count(*), arg_min(price_per_mwh, start_utc) FROM reference_prices"
    ) == (366 * 48, 36.51)


@pytest.mark.long
def test_faults_change_nothing(tmp_path):
    run(tmp_path / "calm", "2021-04-02")
    run(tmp_path / "faulty", "2021-04-02", "--fault-every", "7")
    assert tables(tmp_path / "faulty") == tables(tmp_path / "calm")


def test_a_second_run_asks_only_for_what_was_empty(by_api, monkeypatch):
    def answered():
        with closing(sqlite3.connect(Workspace.at(by_api).archive)) as db:
            return db.execute("SELECT * FROM requests WHERE NOT is_empty ORDER BY 1").fetchall()

    before = answered()
    with elexon_replay() as url:
        monkeypatch.setenv("IMBALANCE_ELEXON_URL", url)
        result = imbalance(by_api, "run", "--from", "2021-04-01", "--to", "2021-04-30")
        with urlopen(f"{url}/requests") as served:
            assert json.load(served) <= 30 * 3 * 2  # three periods a day, with two sides each
    assert ("edition-1" in result.out, answered()) == (True, before)


def test_explain_names_the_action_that_set_the_price(by_api):
    text = imbalance(by_api, "explain", "GB", "2021-04-01", "15").out
    assert "The price was set by:\n  T_STAY-2, acceptance 96874" in text
    assert "Recomputed 7.50 against published 7.50: a match" in text
    assert "Not recomputed" in imbalance(by_api, "explain", "GB", "2021-04-20", "1").out


def test_scenarios_on_the_real_day(by_api, sketched):
    imbalance(
        by_api,
        "scenario",
        "--period",
        "2021-04-01",
        "--price",
        "average",
        "--price",
        "marginal",
        "--par",
        "1",
        "--dmat",
        "0.1",
        "--scheme",
        "single",
        "--scheme",
        "p78",
    )
    prices = (
        "SELECT start_utc, short_price_per_mwh, long_price_per_mwh FROM {} AND settlement_date ="
        " '2021-04-01' ORDER BY ALL"
    )
    in_force = query(by_api, prices.format("recomputed_prices WHERE method = 'in_force'"))
    assert (
        query(by_api, prices.format("scenario_prices WHERE scenario = 'PAR 1, DMAT 0.1, single'"))
        == in_force
    )
    means = (
        "SELECT mean_short_price_per_mwh, mean_long_price_per_mwh FROM scenario_results WHERE NOT"
        " is_baseline AND scenario = '{}, DMAT 0.1, p78'"
    )
    average, marginal = (one(by_api, means.format(price)) for price in ("average", "marginal"))
    # National Grid found that marginal pricing raises SBP and lowers SSP.
    assert (marginal[0] > average[0], marginal[1] < average[1]) == (True, True)


@pytest.mark.long
def test_a_file_filled_with_zeros_and_a_row_in_euros_change_nothing_real(home):
    euros = files.PLAIN.splitlines()[0] + "\nGB,2015-03-10 12:00,30,EUR,70,60,,"
    outcome = load(
        home, GB / "bmreports", SHARED / "cases/gb_zero_filled.csv", save(home, "a", euros)
    )
    assert "12 periods whose zeros were set aside" in " ".join(outcome.warnings)
    assert query(
        home,
        "SELECT priced_period_count, currency, round(mean_short_price_per_mwh, 2)"
        " FROM monthly_metrics WHERE month = '2025-06-01'",
    ) == [(12, "GBP", 95.20)]
    assert one(home, METRICS.format("2015-03"))[:3] == (1486, 0.4448, 8.89)
