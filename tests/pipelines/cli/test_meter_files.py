"""Meter and load files as parties hold them, with contracts in a second file."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.errors import UserError
from pipelines.portfolio.matching import match
from pipelines.portfolio.volumes import read_volumes
from pipelines.reading.options import Options
from pipelines.warehouse import store
from tests.pipelines.sources.test_damaged_input import damaged
from tests.support.downloads import lines
from tests.support.markets import plain_csv
from tests.support.product import MARKETS, imbalance, load, save
from tests.support.real_data import SHARED, needs_real_data

# 1 MW from before the first day to after the last: 0.5 MWh a half-hour.
BASELOAD = lines("start,end,MW", "2023-01-01T00:00Z,2024-01-01T00:00Z,1")


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    folder = tmp_path_factory.mktemp("priced")
    spans = (("2023-03-25", "2023-03-27"), ("2023-10-28", "2023-10-30"))
    prices = (plain_csv("FR", first, last, minutes=30) for first, last in spans)
    load(folder, *(save(folder, f"{n}.csv", each) for n, each in enumerate(prices)))
    return folder


def matched(priced, tmp_path, meter, contracts=BASELOAD, **given):
    second = contracts and save(tmp_path, "contracts.csv", contracts)
    volumes = read_volumes(
        save(tmp_path, "meter.csv", meter), MARKETS["FR"], Options(**given), second
    )
    with store.reading(priced / "warehouse.duckdb") as db:
        return match(db, "FR", MARKETS["FR"], volumes)


def days(headings, **rows):
    padded = {day: [*values, *[""] * (len(headings) - len(values))] for day, values in rows.items()}
    return lines(
        ",".join(["Site", "Date", *headings]),
        *(",".join(["A", f"2023-{d[1:3]}-{d[3:]}", *map(str, v)]) for d, v in padded.items()),
    )


def numbered(count):
    return [f"MWh_{n + 1}" for n in range(count)]


def count_to(last):
    return list(range(1, last + 1))


ENDS = [f"{(n + 1) // 2:02}:{(n + 1) % 2 * 30:02}" for n in range(48)]


@pytest.mark.parametrize(
    ("meter", "given", "expected"),
    [
        (
            days(numbered(50), d1028=count_to(48), d1029=count_to(50)),
            {},
            count_to(48) + count_to(50),
        ),
        (days(numbered(46), d0326=count_to(46)), {}, count_to(46)),
        (days(numbered(50), d0326=count_to(46) + [0] * 4), {"clock": "local"}, count_to(46)),
        (days(ENDS, d0326=[1, 2, 3, 4, "", "", *range(5, 47)]), {"unit": "mwh"}, count_to(46)),
        (days(numbered(100), d1029=[1, 2] * 50), {}, [3] * 50),
        (days(numbered(92), d0326=[1, 2] * 46), {}, [3] * 46),
    ],
    ids=range(6),
)
def test_a_day_a_row_fills_its_local_day(priced, tmp_path, meter, given, expected):
    periods, left_out = matched(priced, tmp_path, meter, **given)
    assert periods["metered_mwh"].tolist() == expected
    assert periods["shortfall_mwh"].tolist() == [each - 0.5 for each in expected]
    assert periods["settlement_period"].iloc[0] == 1
    assert left_out.empty


def test_48_columns_on_the_long_day_are_in_utc_or_left_out(priced, tmp_path):
    meter = days(numbered(48), d1028=count_to(48), d1029=count_to(48))
    with pytest.raises(UserError, match="--clock"):
        matched(priced, tmp_path, meter)
    periods, _ = matched(priced, tmp_path, meter, clock="utc")
    assert (len(periods), periods["start_utc"].iloc[0]) == (96, pd.Timestamp("2023-10-28"))
    periods, left_out = matched(priced, tmp_path, meter, clock="local")
    assert len(periods) == 48
    assert set(left_out["reason"]) == {
        "this day has 50 periods on that clock, and the file gives 48"
    }


def test_24_meters_beside_times_of_day_are_no_day_a_row(priced, tmp_path):
    header = ",".join(["Time (UTC)", *numbered(24)])
    rows = (",".join([f"2023-10-28 10:{m}", *map(str, count_to(24))]) for m in ("00", "30"))
    periods, _ = matched(priced, tmp_path, lines(header, *rows), columns={"metered": "MWh_3"})
    assert periods["metered_mwh"].tolist() == [3, 3]


def test_periods_counted_on_another_clock_are_not_the_markets(priced, tmp_path):
    meter = lines("Date,Time zone,Period,MWh", *(f"2023-10-28,UTC,{n},1" for n in count_to(48)))
    with pytest.raises(UserError, match="'UTC' under 'Time zone'"):
        matched(priced, tmp_path, meter)
    assert len(matched(priced, tmp_path, meter.replace("UTC", "CEST"))[0]) == 48


METER = lines(
    "ReadTime,kWh", *(f"2023-10-28 {each}:00,4000" for each in ("00:30", "01:00", "01:30"))
)


@pytest.mark.parametrize(
    ("contracts", "shortfalls"),
    [
        (lines("time,MWh", "2023-10-28 00:00,6", "2023-10-28 01:00,10"), [1, 1, -1]),
        (lines("date,hour,Volume (MW)", "2023-10-28,1,6", "2023-10-28,2,10"), [1, 1, -1]),
        (lines("day,MWh", "2023-10-28,48", "2023-10-29,50"), [3, 3, 3]),
        (lines("start,MWh", *(f"2023-10-28 00:{m:02},{m}" for m in (0, 15, 30))), [-11]),
        (
            lines(
                "start,end,MW",
                *["2023-10-28 00:00,2023-10-28 00:30,2"] * 2,
                "2023-10-28 00:30,2023-10-28 12:00,2",
            ),
            [3, 3],
        ),
    ],
    ids=["hours", "numbered power", "days", "quarters with a gap", "given twice"],
)
def test_contracts_have_their_own_resolution_and_stamps(priced, tmp_path, contracts, shortfalls):
    periods, left_out = matched(priced, tmp_path, METER, contracts, clock="local", stamp="end")
    assert periods["shortfall_mwh"].tolist() == shortfalls
    assert left_out["reason"].str.contains("contracts do not cover").sum() == 3 - len(shortfalls)


LOAD = lines(
    "Time (CET/CEST),Load Forecast [MW],Actual Load [MW]",
    "28.10.2023 00:00 - 28.10.2023 00:30,10,14",
    "28.10.2023 00:30 - 28.10.2023 00:45,10,18",
    "28.10.2023 00:45 - 28.10.2023 01:00,10,22",
)


def test_a_forecast_is_the_contract_only_when_the_user_says_so(priced, tmp_path):
    with pytest.raises(UserError, match=r"pass --column 'contracted=Load Forecast \[MW\]'"):
        matched(priced, tmp_path, LOAD, None)
    periods, _ = matched(priced, tmp_path, LOAD, None, columns={"contracted": "Load Forecast [MW]"})
    assert periods["shortfall_mwh"].tolist() == [2, 5]


@pytest.mark.parametrize("meter", [METER, days(numbered(48), d1028=count_to(48))], ids=range(2))
def test_a_meter_alone_is_told_where_contracts_go(priced, tmp_path, meter):
    with pytest.raises(UserError, match=r"no column for the contracted volume.*--contracted FILE"):
        matched(priced, tmp_path, meter, None)


def test_the_command_says_how_it_read_both_files(priced, tmp_path):
    meter, contracts = save(tmp_path, "m.csv", METER), save(tmp_path, "c.csv", BASELOAD)
    options = ("--contracted", contracts, "--clock", "local", "--stamp", "end")
    said = imbalance(priced, "portfolio", meter, *options).out
    assert "The second file has 'MW' contracted in MW" in said
    assert "10.5 MWh short" in said


@pytest.mark.parametrize("sample", [METER, LOAD, days(ENDS, d1028=count_to(48))], ids=range(3))
@given(data=st.data())
def test_a_damaged_file_gives_rows_or_a_clear_error(priced, sample, data):
    pair = [data.draw(damaged(sample)), sample][:: data.draw(st.sampled_from([1, -1]))]
    given = {"clock": "local", "stamp": "end"} | ({"unit": "kwh"} if "Site" in sample else {})
    try:
        periods, _ = matched(priced, priced / "damaged", pair[0], pair[1] or b" ", **given)
    except UserError as error:
        assert str(error)
    else:
        assert np.isfinite(periods["shortfall_mwh"]).all()


@needs_real_data
@pytest.mark.parametrize(
    ("name", "code", "given", "start_utc", "mwh"),
    [
        ("meter_day_per_row", "GB", {}, "2019-12-10 00:00", {"metered": 0.00625}),
        (
            "meter_end_stamped",
            "GB",
            {"clock": "local", "stamp": "end"},
            "2019-08-25 23:00",
            {"metered": 0.0144},
        ),
        (
            "portfolio_forecast_actual_mw",
            "ES",
            {"columns": {"contracted": "Day-ahead Total Load Forecast [MW] - BZN|ES"}},
            "2022-12-31 23:00",
            {"contracted": 5112.25, "metered": 5025},
        ),
    ],
)
def test_real_meter_and_load_files(tmp_path, name, code, given, start_utc, mwh):
    second = None if "contracted" in mwh else save(tmp_path, "contracts.csv", BASELOAD)
    meter = read_volumes(
        SHARED / f"cases/{name}.csv", MARKETS[code], Options(**given), second
    ).meter
    assert meter.rows["problem"].isna().all()
    assert meter.rows["start_utc"].iloc[0] == pd.Timestamp(start_utc)
    first = {meaning: meter.mwh(meaning, meter.rows["minutes"]).iloc[0] for meaning in mwh}
    assert first == pytest.approx(mwh)


@pytest.mark.parametrize("heading", ['"Generation\n(MWh)"', "Generation\xa0(MWh)"])
def test_a_wrapped_heading_still_shows_a_generator(tmp_path, heading):
    meter = save(tmp_path, "m.csv", f"start,contracted MWh,{heading}\n2023-03-25T00:00Z,1,2\n")
    assert read_volumes(meter, MARKETS["FR"], Options()).role == "generator"


def test_a_mistyped_year_among_period_ends_gives_a_clear_error(priced, tmp_path):
    meter = lines("ReadTime,kWh", "0001-10-28 00:30,4000", "2023-10-28 01:30,4000")
    with pytest.raises(UserError, match="row 2: its year is outside 1999 to 2099"):
        matched(priced, tmp_path, meter, clock="local", stamp="end")


def test_period_numbers_cannot_be_put_on_another_clock(tmp_path):
    meter = save(tmp_path, "m.csv", "Date,Period,contracted MWh,metered MWh\n2023-07-15,1,1,2\n")
    with pytest.raises(UserError, match="--clock utc"):
        read_volumes(meter, MARKETS["GB"], Options(clock="utc"))
