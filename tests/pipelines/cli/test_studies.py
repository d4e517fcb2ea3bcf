import json
from datetime import time, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analytics.pricing import schemes
from pipelines.errors import UserError
from pipelines.portfolio.matching import match
from pipelines.portfolio.volumes import read_volumes
from pipelines.reading.options import Options
from pipelines.warehouse import store
from tests.support import files
from tests.support.files import insights
from tests.support.markets import plain_csv
from tests.support.product import MARKETS, imbalance, load, query, save
from tests.support.real_data import SHARED, needs_real_data

SETTINGS = """
[scenarios."Tight <b>"]
shift_mwh = 5

[markets.XX]
name = "No engine"
time_zone = "UTC"
sources = []
regimes = [{ first_date = 2019-01-01, name = "Band", scheme = "band", band = 0.24 }]
"""
# Main prices of 100, 100, -100 and -100 under a band of 24%, and an hourly market.
OTHERS = "\n".join(
    [
        "market,start,minutes,currency,short_price,long_price,reference_price,system_imbalance_mwh",
        *(
            f"{market},2019-03-04 {start},15,{currency},{figures}"
            for market, currency in (("HU", "HUF"), ("XX", "EUR"))
            for start, figures in (
                ("00:00", "124,76,90,5"),
                ("00:15", "124,76,110,-5"),
                ("00:30", "-76,-124,-110,5"),
                ("00:45", "-76,-124,-90,-5"),
            )
        ),
        *(f"NL,2019-03-04 {hour:02}:00,60,EUR,80,40,50,5" for hour in range(24)),
    ]
)


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """France at fixed prices over a clock change, one GB stack, and three other markets."""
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
    save(home, "imbalance.toml", SETTINGS)
    save(home, "in/others.csv", OTHERS)
    # Published at 60 where the activations give 50, and no day-ahead price to explain it.
    rows = [("2023-10-13", "00:00 00:15", 1000, 50_000, 60, -1000)]
    for side in ("Poz", "Neg"):
        save(home, f"in/{side}.xlsx", files.mavir(side, rows))
    load(home, home / "in")
    return home


def test_several_rules_in_one_call_are_printed_stored_and_kept_by_a_rebuild(market):
    rules = ("--scheme", "dual", "--scheme", "p78", "--scheme", "hungary_2006", "--band", "0.1")
    for _ in range(2):
        result = imbalance(market, "scenario", "--period", "2021-04", *rules, "--name", "Tight <b>")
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


def test_a_scheme_needs_only_the_published_prices(market):
    imbalance(market, "scenario", "--market", "FR", "--period", "2023-10", "--scheme", "single")
    found = (
        "SELECT DISTINCT system_imbalance_mwh > 0, short_price_per_mwh, long_price_per_mwh FROM"
        " scenario_prices WHERE market = 'FR' ORDER BY ALL"
    )
    # France's 40 and 80 are a band around its main price.
    assert query(market, found) == [(False, 60, 60), (True, 60, 60)]


@pytest.mark.parametrize("code", ["HU", "XX"])
def test_a_published_band_is_taken_off_before_another_scheme_is_put_on(market, code):
    rules = ("--band", "0.24", "--scheme", "single", "--scheme", "p78")
    imbalance(market, "scenario", "--market", code, "--period", "2019", *rules)
    prices = query(
        market,
        "SELECT scenario, list([round(short_price_per_mwh, 6), round(long_price_per_mwh, 6)] ORDER"
        f" BY start_utc) FROM scenario_prices WHERE market = '{code}' AND year(first_date) = 2019"
        " GROUP BY ALL",
    )
    assert dict(prices) == {
        "band 24%": [[124, 76], [124, 76], [-76, -124], [-76, -124]],
        "single": [[100, 100], [100, 100], [-100, -100], [-100, -100]],
        "p78": [[100, 90], [110, 100], [-100, -110], [-90, -100]],
    }


def test_a_band_comes_off_either_price_alone():
    short, long = np.array([[124, -76, np.nan, np.nan], [np.nan, np.nan, 76, -124]])
    assert schemes.without_band(short, long, 0.24) == pytest.approx([100, -100, 100, -100])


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
            "end_utc,contracted,metered\n2023-10-28 02:30,20,24\n2023-10-28 03:00,20,18\n",
            ("--unit", "mw", "--stamp", "end"),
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
        ("start_utc,contracted kVArh,metered kVArh", "2023-10-28 02:00,1,1", "is in kVArh"),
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


def matched(market, tmp_path, content, code="FR", **given):
    """The periods and the rows left out, without the time that a report takes."""
    volumes = read_volumes(save(tmp_path, "own.csv", content), MARKETS[code], Options(**given))
    with store.reading(market / "warehouse.duckdb") as db:
        return match(db, code, MARKETS[code], volumes)


def table(header, times, figures="10,12"):
    return "".join([f"{header}\n", *(f"{each},{figures}\n" for each in times)])


QUARTERS = ["2023-10-28 02:00", "2023-10-28 02:15"]


# Two quarter-hours of 12 are 24 MWh, or 12 MW for half an hour.
@pytest.mark.parametrize(
    ("heading", "unit", "metered_mwh"),
    [
        ("Actual Load [MW] - BZN|FR", None, 6),
        ("Load [MW] HU", None, 6),
        ("load_mw_hourly", None, 6),
        ("LoadMWActual", None, 6),
        ("Load in megawatts", None, 6),
        ("kW load", "kw", 0.006),
        ("load", "kw", 0.006),
        ("Load (MW h)", None, 24),
        ("Load (k Wh)", None, 0.024),
        ("load_m_wh", None, 24),
        ("loadmwh", None, 24),
        ("BMW load kWh", None, 0.024),
        ("Load of the 50 MW site (kWh)", None, 0.024),
        ("Load GWh", None, 24_000),
    ],
)
def test_a_unit_is_seen_anywhere_in_a_heading(market, tmp_path, heading, unit, metered_mwh):
    content = table(f"start_utc,contracted {unit or 'MWh'},{heading}", QUARTERS)
    periods, _ = matched(market, tmp_path, content, unit=unit)
    assert periods["metered_mwh"].tolist() == pytest.approx([metered_mwh])


def test_power_in_numbered_periods_lasts_the_markets_period(market, tmp_path):
    content = "date,period,contracted MW,metered kWh\n2023-10-28,1,10,7000\n"
    assert matched(market, tmp_path, content)[0]["shortfall_mwh"].tolist() == [2]


def half_hours(day, first, last):
    return [f"{day},{n // 2:02}:{n % 2 * 30:02}" for n in range(first, last + 1)]


TIMED = "date,local time,contracted MWh,metered MWh"
DAY, LONG_DAY = "2023-10-28", "2023-10-29"
TO_23_30 = half_hours(DAY, 1, 47)
TO_MIDNIGHT = [*TO_23_30, f"{LONG_DAY},00:00"]


def workbook_to(midnight):
    clocks = [*(time(n // 2, n % 2 * 30) for n in range(1, 48)), midnight]
    return files.workbook(Own=[TIMED.split(","), *([DAY, each, 10, 12] for each in clocks)])


@pytest.mark.parametrize(
    ("content", "stamp", "day", "count"),
    [
        (table(TIMED, half_hours(DAY, 1, 48)), None, DAY, 48),
        (table(TIMED, half_hours(DAY, 1, 48)[::-1]), None, DAY, 48),
        (
            table(TIMED[5:], [each.replace(",", " ") for each in half_hours(DAY, 1, 48)]),
            None,
            DAY,
            48,
        ),
        (workbook_to(timedelta(days=1)), None, DAY, 48),
        (workbook_to(1.0), None, DAY, 48),
        (table(TIMED, TO_MIDNIGHT), "end", DAY, 48),
        # The period that ends as the clocks go back, stamped 02:00 and then stamped 03:00.
        (
            table(TIMED, half_hours(LONG_DAY, 1, 5) + half_hours(LONG_DAY, 4, 48)),
            None,
            LONG_DAY,
            50,
        ),
        (
            table(TIMED, half_hours(LONG_DAY, 1, 6) + half_hours(LONG_DAY, 5, 48)),
            None,
            LONG_DAY,
            50,
        ),
    ],
    ids=range(8),
)
def test_period_ends_fill_their_own_day(market, tmp_path, content, stamp, day, count):
    periods, left_out = matched(market, tmp_path, content, stamp=stamp)
    assert periods["settlement_period"].tolist() == list(range(1, count + 1))
    assert set(periods["settlement_date"]) == {pd.Timestamp(day)}
    assert left_out.empty


def test_an_end_at_00_00_may_carry_the_date_of_the_day_that_it_closes(market, tmp_path):
    content = table(TIMED, TO_23_30) + f"{DAY},00:00,10,17\n"
    periods, _ = matched(market, tmp_path, content, stamp="end")
    assert periods["shortfall_mwh"].tolist() == [2] * 47 + [7]


def test_times_that_only_look_like_ends_can_be_declared_starts(market, tmp_path):
    periods, _ = matched(market, tmp_path, table(TIMED, TO_MIDNIGHT), stamp="start")
    assert periods["settlement_period"].tolist() == [*range(2, 49), 1]


def numbered(first, last, day=DAY, heading="period"):
    rows = [f"{day},{n}" for n in range(first, last + 1)]
    return table(f"date,{heading},contracted MWh,metered MWh", rows)


def and_more(content, more):
    return content + more.partition("\n")[2]


@pytest.mark.parametrize(
    ("content", "given", "cause"),
    [
        (table("utc,contracted,Load [MW] - FR", QUARTERS), {"unit": "mwh"}, "contradicts --unit"),
        (table("utc,contracted,load\n,MW,MW", QUARTERS), {"unit": "mwh"}, "contradicts --unit"),
        (table("utc,contracted MWh,load kW or kWh", QUARTERS), {}, "both kW and kWh"),
        (table(TIMED, TO_MIDNIGHT), {}, "from 00:30 to midnight.*--stamp"),
        (table(TIMED, [*TO_23_30, f"{DAY},00:00"]), {}, "closes each day with 00:00"),
        (table(TIMED, half_hours(DAY, 0, 48)), {}, "holds 24:00"),
        (table(TIMED, half_hours(DAY, 1, 48)), {"stamp": "start"}, "contradicts --stamp"),
        (
            table(
                "utc,contracted MWh,load MWh",
                pd.date_range("2023-10-27 22:30", periods=48, freq="30min"),
            ),
            {},
            "on the market's clock",
        ),
        (table("To (UTC),contracted MWh,load MWh", QUARTERS), {"stamp": "start"}, "contradicts"),
        (table("start_utc,contracted MWh,load MWh", QUARTERS), {"stamp": "end"}, "contradicts"),
        (numbered(1, 24), {}, "look like hours.*--period-minutes 30"),
        (numbered(1, 25, LONG_DAY), {}, "look like hours"),
        (numbered(1, 24) + f"{DAY},99,1,1\n", {}, "look like hours"),
        (and_more(numbered(1, 24), numbered(1, 9, "2023-10-30")), {}, "look like hours"),
        (numbered(1, 3, heading="Hour"), {}, "numbered by hour"),
        (numbered(1, 24), {"period_minutes": 60}, "numbered by hour"),
        (numbered(1, 96), {}, "run to 96"),
        (numbered(0, 47), {}, "numbered from 0"),
        (numbered(1, 48, LONG_DAY), {}, "this day has 50 periods"),
        (numbered(1, 48, "2019-03-04"), {"code": "HU"}, "look like half-hours"),
    ],
    ids=range(20),
)
def test_what_could_be_read_wrongly_is_refused(market, tmp_path, content, given, cause):
    with pytest.raises(UserError, match=cause):
        matched(market, tmp_path, content, **given)


@pytest.mark.parametrize(
    ("content", "given", "count"),
    [
        (numbered(1, 24), {"period_minutes": 30}, 24),
        (and_more(numbered(1, 50, LONG_DAY), numbered(1, 24, "2023-10-30")), {}, 74),
        (numbered(1, 24, "2019-03-04", "Hour"), {"code": "NL"}, 24),
    ],
    ids=["part of a day", "last day cut off", "hourly market"],
)
def test_a_sound_numbering_that_stops_at_24_is_taken(market, tmp_path, content, given, count):
    assert len(matched(market, tmp_path, content, **given)[0]) == count


@needs_real_data
@pytest.mark.long
def test_real_files_of_power_and_of_period_ends(home):
    cases = SHARED / "cases"
    load(home, cases / "prices_es_invented.csv", cases / "prices_gb_2019-08-26.csv")
    power, ends = (
        imbalance(home, "portfolio", cases / name, "--market", code, "--clock", "local").out
        for name, code in (
            ("portfolio_mw_mid_heading.csv", "ES"),
            ("portfolio_0030_to_2400.csv", "GB"),
        )
    )
    assert "785.5 MWh short" in power
    assert "receipt of 415,457.50 EUR" in power
    assert "period ends on the local clock (the first period starts 2019-08-25 23:00 UTC)" in ends
    assert "bill of 25.80 GBP" in ends


def test_papers_as_json(home):
    figures = json.loads(imbalance(home, "papers", "--format", "json").out)
    (adjusted,) = [figure for figure in figures if figure["printed"] == "171.41"]
    assert (adjusted["ours"], adjusted["verdict"]) == (
        pytest.approx(171.41, abs=0.005),
        "reproduced",
    )


def test_a_hungarian_study_says_what_it_misses_and_what_it_keeps(market):
    result = imbalance(
        market, "scenario", "--market", "HU", "--period", "2023", "--price", "marginal"
    )
    assert "miss the published ones in 1 period" in result.err
    ((rule,),) = query(
        market, "SELECT rule FROM scenario_results WHERE scenario = 'marginal' AND NOT is_baseline"
    )
    for text in (result.out, rule, Path(result.out.split()[-2]).read_text()):
        assert "bound and any band in force still apply, unlike in" in text


def test_hungarys_average_and_marginal_are_said_to_be_base_prices(market):
    explained = imbalance(market, "explain", "HU", "2023-10-13", "1").out
    report = imbalance(market, "report", "--market", "HU", "--period", "2023-10-13").out.split()[-2]
    for text in (explained, Path(report).read_text()):
        assert "with no day-ahead bound and no band" in text
