"""The system's direction and the parties' imbalance, from files to tables and reports."""

import numpy as np
import pandas as pd
import pytest

from analytics.metrics import from_daily_sums
from analytics.sides import implied_by_p78
from analytics.sums import Assumptions, daily_sums, period_terms
from tests.support import files
from tests.support.editions import Edition, report
from tests.support.markets import errors, periods, plain_csv
from tests.support.models import at, built
from tests.support.product import load, one, query, save

SIDES = "system_direction, direction_basis, party_imbalance_mwh"


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """Britain under P78 with no volumes, France with them, and three Hungarian quarter-hours."""
    home = tmp_path_factory.mktemp("direction")
    is_short = np.arange(31 * 48) % 4 == 0
    prices = {"short_price": np.where(is_short, 80, 50), "long_price": np.where(is_short, 50, 40)}
    gb = plain_csv(
        "GB",
        "2014-01-01",
        "2014-01-31",
        minutes=30,
        currency="GBP",
        drop=["system_imbalance_mwh"],
        reference_price=50,
        **prices,
    )
    save(home, "in/gb.csv", gb)
    save(home, "in/fr.csv", plain_csv())
    rows = [
        ("2023-10-13", clock, 1000, 50_000, 50, -400) for clock in ("00:00 00:15", "00:15 00:30")
    ]
    save(home, "in/Poz.xlsx", files.mavir("Poz", rows))
    save(
        home, "in/Neg.xlsx", files.mavir("Neg", [("2023-10-13", "00:00 00:15", 3000, 9, 50, -400)])
    )
    header = files.PLAIN.splitlines()[0]
    save(home, "in/hu.csv", f"{header}\nHU,2023-10-13 00:30,15,HUF,50000,50000,40000,7\n")
    assert load(home, home / "in").failures == []
    return home


def test_p78_prices_give_the_direction():
    frame = periods([50.005, 70, 60, 40, 50, 70, np.nan], [40, 50, 60, 40, 50, 40, 50], 50, np.nan)
    np.testing.assert_array_equal(implied_by_p78(frame), [-1, 1, -1, 1, *[np.nan] * 3])


def test_another_exchanges_price_gives_no_direction():
    """Only the periods with one price would get one, and merely for being above or below it."""
    long = np.where(np.arange(48) % 4, 40.0, 70.0)
    assert implied_by_p78(periods(70, long, 55, np.nan)).isna().all()


@pytest.mark.parametrize(
    ("code", "time", "volume", "stated", "expected"),
    [
        ("GB", "2014-06-02 10:00", None, None, ("short", "prices", None)),
        ("GB", "2014-06-02 10:00", -3.0, None, ("long", "volume", -3)),
        ("GB", "2002-06-03 10:00", None, None, (None, None, None)),
        ("FR", "2023-06-02 10:00", None, None, (None, None, None)),
        ("FR", "2023-06-02 10:00", 0.0, None, ("balanced", "volume", 0)),
        ("DK1", "2026-06-02 10:00", 5.0, -1, ("long", "published", 5)),
    ],
)
def test_a_statement_comes_before_a_volume_and_that_before_prices(
    code, time, volume, stated, expected
):
    prices = {"short_price_per_mwh": 70, "long_price_per_mwh": 50, "system_imbalance_mwh": volume}
    assert built(
        "periods",
        SIDES,
        imbalance_versions=[at(code, time, **prices)],
        reference_prices=[at(code, time, price_per_mwh=50)],
        internal_period_facts=[at(code, time, stated_sign=stated)],
    ) == [expected]


def test_a_danish_hour_shows_its_direction_in_the_price_that_it_took():
    cases = [(70, 70, 50), (30, 70, 30), (50, 50, 50), (50, 70, 50), (60, 50, 50)]
    hours = [(f"2024-06-03 {hour:02}:00", *case) for hour, case in enumerate(cases)]
    assert built(
        "internal_period_facts",
        "implied_sign",
        imbalance_versions=[at("DK1", t, 60, short_price_per_mwh=p) for t, p, _, _ in hours],
        reference_prices=[at("DK1", t, 60, price_per_mwh=50) for t, *_ in hours],
        dk_part_versions=[
            at("DK1", t, 60, mfrr_up_price_per_mwh=up, mfrr_down_price_per_mwh=down)
            for t, _, up, down in hours
        ],
    ) == [(1,), (-1,), (0,), (None,), (None,)]


def test_a_direction_alone_gives_the_short_share_and_the_push_but_no_lean(market):
    columns = (
        "short_share, directional_asymmetry, balanced_incentive, system_position,"
        " mean_party_imbalance_mw, net_imbalance_cost"
    )
    found = one(market, f"SELECT {columns} FROM monthly_metrics WHERE month = '2014-01-01'")
    assert found == (pytest.approx(0.25, abs=0.001), -0.5, "over_contract", None, None, None)
    edition = report(market, "GB", "2014-01")
    edition.assert_clean()
    assert "direction is inferred from the prices" in edition.text
    assert "the size of any lean is not known" in edition.text


def test_hungarys_parties_are_out_by_the_net_of_both_workbooks(market):
    assert query(market, f"SELECT {SIDES} FROM periods WHERE market = 'HU' ORDER BY start_utc") == [
        ("short", "volume", -2),
        ("short", "volume", None),
        ("short", "volume", 7),
    ]
    text = report(market, "HU", "2023-10").text
    assert "It averaged 10 MW short in 2 periods of October 2023, and the published one 15" in text
    assert "In 1 period without its activations, that figure stands in" in text


def test_every_scenario_stores_and_tells_its_equilibrium_or_why_it_has_none(market):
    study = Edition(market, "scenario", "--market", "FR", "--period", "2023-01", "--scheme", "p78")
    study.assert_clean()
    study.assert_one_minute()
    assert " MW more under" in study.headline
    assert "the real moves were several times as large" in study.pages[0]
    assert "two cases prove little" in study.text
    in_force, rule = query(
        market,
        "SELECT shift_mw, shift_low_mw, shift_high_mw, upward_reserve_mw, reason"
        " FROM scenario_equilibria WHERE market = 'FR' ORDER BY NOT is_baseline",
    )
    assert (in_force[0], rule[4]) == (0, None)
    assert rule[1] < rule[0] < rule[2]
    assert rule[3] - in_force[3] == pytest.approx(rule[0], abs=0.01)

    study = Edition(market, "scenario", "--period", "2014-01", "--scheme", "single")
    study.assert_clean()
    study.assert_one_minute()
    assert "is not known: no period has both an imbalance volume" in study.text
    stored = "SELECT DISTINCT shift_mw, reason IS NULL FROM scenario_equilibria WHERE market = 'GB'"
    assert query(market, stored) == [(None, False)]


def test_sums_kept_from_an_earlier_release_give_the_same_metrics():
    frame = periods(60, 45, 50, 100 * errors(np.random.default_rng(1), 480)).assign(window=0)
    sums = daily_sums(period_terms(frame, Assumptions()), frame, "window")
    earlier = sums.drop(columns=sums.filter(regex="party|directed|inferred").columns)
    pd.testing.assert_frame_equal(*(from_daily_sums(s, Assumptions()) for s in (earlier, sums)))
