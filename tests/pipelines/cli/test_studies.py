import json
from pathlib import Path

import pandas as pd
import pytest

from tests.support import files
from tests.support.files import insights
from tests.support.markets import plain_csv
from tests.support.product import imbalance, load, query, save

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """France at fixed prices over a clock change, and one GB stack."""
    home = tmp_path_factory.mktemp("market")
    save(
        home,
        "in/fr.csv",
        plain_csv(
            first="2023-10-14",
            last="2023-10-31",
            minutes=30,
            short_price=80,
            long_price=40,
            reference_price=50,
        ),
    )
    save(home, "in/stack.json", insights("ISPSTACK", files.worked_stack()))
    save(
        home, "in/prices.json", insights("DISEBSP", [files.price_row(), files.price_row(period=2)])
    )
    save(home, "in/index.json", insights("MID", [files.index_row(price=45)]))
    save(home, "imbalance.toml", '[scenarios."Tight <b>"]\nshift_mwh = 5\n')
    load(home, home / "in")
    return home


def test_several_rules_in_one_call_are_printed_stored_and_kept_by_a_rebuild(market):
    schemes = ("--scheme", "dual", "--scheme", "p78", "--scheme", "hungary_2006", "--band", "0.1")
    for _ in range(2):
        result = imbalance(
            market, "scenario", "--period", "2021-04", *schemes, "--name", "Tight <b>"
        )
    imbalance(market, "rebuild")
    assert "Behaviour is held fixed" in result.out
    assert "Only 1 of the 2 periods" in result.err
    assert query(
        market,
        "SELECT scenario, short_price_per_mwh, long_price_per_mwh FROM scenario_prices WHERE market"
        " = 'GB' AND settlement_period = 1 ORDER BY ALL",
    ) == [
        ("Tight <b>", 80, 80),
        ("band 10%", 55, 45),
        ("dual", 65, 20),
        ("hungary_2006", 65, 20),
        ("p78", 50, 45),
    ]
    assert query(
        market,
        "SELECT is_baseline, mean_spread_per_mwh FROM scenario_results WHERE scenario = 'dual'"
        " ORDER BY ALL",
    ) == [(False, 45), (True, 0)]
    assert "Tight &lt;b&gt;" in Path(result.out.split()[-2]).read_text()


def test_a_scheme_needs_no_engine(market):
    imbalance(market, "scenario", "--market", "FR", "--period", "2023-10", "--scheme", "single")
    found = (
        "SELECT DISTINCT system_imbalance_mwh > 0, short_price_per_mwh, long_price_per_mwh FROM"
        " scenario_prices WHERE market = 'FR' ORDER BY ALL"
    )
    assert query(market, found) == [(False, 40, 40), (True, 80, 80)]


def assess(market, tmp_path, content, *options, status=0):
    return imbalance(
        market,
        "portfolio",
        save(tmp_path, "own.csv", content),
        "--market",
        "FR",
        *options,
        status=status,
    )


# Each is 2 MWh short in one period and 1 MWh long in the next: a bill of 2 * 80 - 40.
@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("date,period,contracted (MWh),metered (MWh)\n2023-10-29,7,10,12\n2023-10-29,8,10,9\n", ()),
        (
            (
                "Start UTC;Nominated kWh;Consumption kWh\n29.10.2023 01:00;10 000;12"
                " 000\n29.10.2023 01:30;10 000;9000,0\n"
            ),
            (),
        ),
        (
            "timestamp,contracted,metered\n2023-10-29T02:00+01:00,10,12\n2023-10-29T02:30+01:00,10,9\n",
            ("--unit", "MWh"),
        ),
        (
            "date,time,contracted_mwh,metered_mwh\n2023-10-28,02:00,10,12\n2023-10-28,02:30,10,9\n",
            ("--clock", "local"),
        ),
        (
            (
                "local time,contracted MWh,generation MWh\n2023-10-28 02:00,12,10\n2023-10-28"
                " 02:30,9,10\n"
            ),
            (),
        ),
        (
            (
                "start_utc,contracted_mwh,metered_mwh\n2023-10-28 02:00,5,8\n2023-10-28"
                " 02:15,5,4\n2023-10-28 02:30,5,5\n2023-10-28 02:45,5,4\n"
            ),
            (),
        ),
        (
            files.workbook(
                Own=[
                    ["Start (UTC)", "Contracted MWh", "Metered MWh"],
                    [pd.Timestamp("2023-10-28 02:00"), 10, 12],
                    [pd.Timestamp("2023-10-28 02:30"), 10, 9],
                ]
            ),
            (),
        ),
    ],
)
def test_every_form_of_portfolio_gives_the_same_bill(market, tmp_path, content, options):
    text = assess(market, tmp_path, content, *options).out
    assert "bill of 120.00 EUR" in text
    assert "cost 70.00 EUR" in text


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("start_utc,contracted,metered", "2023-10-28 02:00,1,1", "'contracted' gives no unit"),
        ("start_utc,contracted MW,metered MW", "2023-10-28 02:00,1,1", "not in kWh or MWh"),
        ("start,contracted_mwh,metered_mwh", "2023-10-28 02:00,1,1", "local or UTC"),
        (
            "start_utc,contracted_mwh,metered_mwh,actual_mwh",
            "2023-10-28 02:00,1,1,1",
            "'metered_mwh' and 'actual_mwh'",
        ),
        ("start_utc,metered_mwh", "2023-10-28 02:00,1", "no column for the contracted"),
        ("date,period,contracted_mwh,metered_mwh", "10/11/2023,1,1,1", "day and month"),
        ("start_utc,contracted_mwh,metered_mwh", "2023-10-28 02:00,1,-1", "opposite signs"),
        (
            "start_utc,contracted_mwh,metered_mwh",
            "2023-10-28 02:00,1,1\n2023-10-28 03:00,1,1",
            "60 minutes apart",
        ),
        ("start_utc,contracted_mwh,metered_mwh", "2020-10-28 02:00,1,1", "no data for 2020-10-28"),
    ],
)
def test_what_a_portfolio_leaves_unclear_is_named(market, tmp_path, header, row, cause):
    assert cause in assess(market, tmp_path, f"{header}\n{row}\n", status=1).err


def test_rows_that_match_no_period_are_all_listed(market, tmp_path):
    rows = [
        "2023-10-28,1,10,12",
        "2023-10-28,2,1,",
        "2023-10-28,3,1,1",
        "2023-10-28,3,1,2",
        "2023-10-28,49,1,1",
        "=cmd,1,1,1",
    ]
    result = assess(
        market, tmp_path, "date,period,contracted_mwh,metered_mwh\n" + "\n".join(rows) + "\n"
    )
    assert "bill of 160.00 EUR" in result.out
    listed = pd.read_csv(Path(result.out.split()[-1]).with_name("unmatched.csv"))
    assert listed["row"].tolist() == [3, 4, 5, 6, 7]
    assert listed["time"].iloc[-1].startswith("'=cmd")


def test_papers_as_json(home):
    figures = json.loads(imbalance(home, "papers", "--format", "json").out)
    (adjusted,) = [figure for figure in figures if figure["printed"] == "171.41"]
    assert (adjusted["ours"], adjusted["verdict"]) == (
        pytest.approx(171.41, abs=0.005),
        "reproduced",
    )


def test_a_baseline_that_does_not_reconcile_is_warned_of(home, tmp_path):
    # Published at 60 where the activations give 50, and no day-ahead price to explain it.
    rows = [("2023-10-13", "00:00 00:15", 1000, 50_000, 60, -1000)]
    load(
        home, *(save(tmp_path, f"{side}.xlsx", files.mavir(side, rows)) for side in ("Poz", "Neg"))
    )
    result = imbalance(
        home, "scenario", "--market", "HU", "--period", "2023", "--price", "marginal"
    )
    assert "miss the published ones in 1 period" in result.err
