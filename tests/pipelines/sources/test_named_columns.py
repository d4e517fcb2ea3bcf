"""Any table loads once the user has said what it leaves unsaid."""

import json

import numpy as np
import pytest

from pipelines.reading.lengths import minutes_from_times
from tests.pipelines.sources.test_downloads import PRICES, VOLUME, day_ahead, rows
from tests.support import downloads, files
from tests.support.downloads import lines
from tests.support.product import parsed, reading, refusal


def named(market="NL", **columns):
    return {"market": market, "columns": columns}


def test_period_ends_power_cents_and_a_reversed_sign():
    assert rows(downloads.OWN_TABLE, *PRICES, VOLUME, **downloads.OWN_HINTS) == [
        ("DE", "01-12 23:00", 15, 85, 85, -10),
        ("DE", "01-12 23:15", 15, -12, -12, 20),
    ]


@pytest.mark.parametrize(
    ("content", "columns", "given"),
    [
        (lines("t,p", "2024-07-13 01:00,1", "2024-07-13 02:00,2"), {}, {"clock": "local"}),
        (lines("t,p", "2024-07-12 23:00,1", "2024-07-13 00:00,2"), {"start_utc": "t"}, {}),
        (lines("t,p", "2024-07-13 02:00,1", "2024-07-13 03:00,2"), {}, {"clock": "Europe/Riga"}),
        (lines("t (UTC+1),p", "2024-07-13 00:00,1", "2024-07-13 01:00,2"), {}, {}),
        (lines("t (CET),p", "2024-07-13 02:00,1", "2024-07-13 03:00,2"), {}, {"stamp": "end"}),
        (lines("2024-07-12T23:00Z,1", "2024-07-13T00:00Z,2"), {"reference_price": "#2"}, {}),
        (
            lines("d,Hour,p", "13.07.2024,2,1", "13.07.2024,3,2"),
            {"date": "d", "period": "Hour"},
            {},
        ),
        (
            lines("d,h,p", "13.07.2024,01:00-02:00,1", "13.07.2024,02:00-03:00,2"),
            {"date": "d", "start": "h"},
            {"clock": "local"},
        ),
        (
            json.dumps({"data": [{"t": f"2024-07-13T0{n}:00+02:00", "p": n} for n in (1, 2)]}),
            {},
            {},
        ),
        (
            files.workbook(
                Own=[
                    ["Title"],
                    ["utc", "p"],
                    ["", "€/MWh"],
                    *([f"2024-07-{t}", n] for n, t in ((1, "12 23:00"), (2, "13 00:00"))),
                ]
            ),
            {},
            {},
        ),
    ],
    ids=range(10),
)
def test_each_way_of_giving_two_hours(content, columns, given):
    said = named(**{"reference_price": "p"} | columns) | given
    assert day_ahead(content, **said) == [
        ("NL", "07-12 23:00", 60, 1),
        ("NL", "07-13 00:00", 60, 2),
    ]


def test_each_market_of_a_long_table_is_on_its_own_clock():
    zones = ("Netherlands", "10YFI-1--------U", "Atlantis")
    content = lines("zone,t,p", *(f"{z},2024-07-13 0{h}:00,{h}" for h in (4, 5) for z in zones))
    columns = {"market": "zone", "start": "t", "reference_price": "p"}
    frame = parsed(content, "reference_versions", columns=columns, clock="local")
    sound = frame[frame["problem"].isna()]
    assert list(zip(sound["market"], sound["start_utc"].dt.hour, strict=True)) == [
        *(("FI", 1), ("FI", 2), ("NL", 2), ("NL", 3))
    ]
    assert frame["problem"].str.contains("is not a market").sum() == 2


def test_an_hourly_exchange_price_beside_quarter_hours():
    times = [f"2024-07-13T0{n // 4}:{n % 4 * 15:02}Z" for n in range(8)]
    content = lines("t,p,da", *(f"{t},9,{'' if n % 4 else n}" for n, t in enumerate(times)))
    said = named(price="p", reference_price="da")
    assert day_ahead(content, **said) == [
        ("NL", "07-13 00:00", 60, 0),
        ("NL", "07-13 01:00", 60, 4),
    ]
    assert {row[2] for row in rows(content, **said)} == {15}


def test_numbered_days_show_their_own_lengths():
    days = (("2024-10-25", 24), ("2024-10-26", 24), ("2024-10-27", 100), ("2024-10-28", 96))
    days += (("2024-10-29", 24),)  # only the morning
    content = lines("date,n,p", *(f"{d},{n + 1},1" for d, count in days for n in range(count)))
    frame = parsed(content, **named(period="n", price="p"))
    assert frame.groupby("settlement_date")["minutes"].max().tolist() == [60, 60, 15, 15, 15]
    assert frame["problem"].isna().all()


@pytest.mark.parametrize(
    ("minutes", "lengths"),
    [
        ([0, 60, 120, 135, 150, 165], [60, 60, 15, 15, 15, 15]),
        ([0, 15, 30, 45, 60, 120, 135], [15] * 7),  # three quarters are missing
        ([0, 60, 300, 360], [60] * 4),
        ([0, 15, 30, 37, 45, 60, 75], [15] * 7),
        ([30, 90, 150], [60] * 3),
    ],
)
def test_lengths_from_times(minutes, lengths):
    assert minutes_from_times(np.array(minutes, "datetime64[m]")).tolist() == lengths


TWO_HOURS = lines("t,p,v", "2024-07-13 01:00,1,5", "2024-07-13 02:00,2,6")


@pytest.mark.parametrize(
    ("content", "given", "cause"),
    [
        (TWO_HOURS, named(price="p"), "pass --clock"),
        (TWO_HOURS, named("HU", price="p") | {"clock": "utc"}, "--currency CURRENCY"),
        (TWO_HOURS, named(price="pp"), "no column headed 'pp' (the nearest is 'p'). Its headings"),
        (TWO_HOURS, named(start="t") | {"clock": "utc"}, "no short_price"),
        (TWO_HOURS.replace("t,", "utc,"), named(price="p") | {"clock": "local"}, "contradicts"),
        (
            TWO_HOURS.replace("t,p", "utc,p EUR"),
            named(price="p EUR") | {"currency": "GBP"},
            "contradicts --currency GBP",
        ),
        (
            TWO_HOURS.replace("t,p,v", "utc,p,v MW"),
            named(system_imbalance_mwh="v MW") | {"unit": "mwh"},
            "contradicts --unit",
        ),
        (lines("t,p", "2024-07-13T01:00Z,1"), named(price="p"), "--period-minutes MINUTES"),
        (lines("utc,p", "01/02/2024 01:00,1"), named(price="p"), "--dates ORDER"),
        (downloads.EMBER, {"market": "NL"}, "it is for DE and HU, which contradicts --market NL"),
    ],
    ids=range(10),
)
def test_a_doubt_or_a_contradiction_is_refused(content, given, cause):
    assert cause in refusal(content, **given)


def test_what_was_assumed_or_not_used_is_said():
    note = reading(TWO_HOURS, **named(price="p", system_imbalance_mwh="v"), clock="utc").note
    assert all(option in note for option in ("--unit", "--positive long", "--currency"))
    assert "--stamp had no effect" in reading(downloads.EMBER, stamp="end").note


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (
            lines(
                "TimeUTC;Zone;ImbalancePriceEUR", *(f"2025-03-13 0{n}:00;DK1;4,5" for n in (3, 4))
            ),
            "FILE --column market=Zone --column start=TimeUTC --column price=ImbalancePriceEUR",
        ),
        (
            lines("Date,Hour,GBP", "2025-03-13,1,40", "2025-03-13,2,41"),
            "--market CODE --column date=Date --column period=Hour --column NAME=GBP",
        ),
        (
            downloads.EMBER.replace("ISO3 Code", "Code"),
            "nearest format is Ember's hourly prices, but it lacks 'ISO3 Code'",
        ),
        (lines("start,Load (kWh)", "2025-03-13 01:00,4"), "for `imbalance portfolio`"),
        ('{"weather": "fair"}', "JSON with the keys 'weather'"),
    ],
    ids=range(5),
)
def test_an_unknown_file_is_blamed_for_no_format_and_told_what_to_try(content, told):
    result = reading(content)
    assert result.status == "unrecognised"
    assert told in result.note


@pytest.mark.parametrize(
    ("heading", "price", "currency"),
    [
        ("preis_ct_kwh", 85, "EUR"),
        ("PreisCtKwh", 85, "EUR"),
        ("Price (p/kWh)", 85, "GBP"),
        ("DKK per kWh", 8500, "DKK"),
        ("SpotPriceDKK", 8.5, "DKK"),
        ("Price for all (£/MWh)", 8.5, "GBP"),
    ],
)
def test_a_prices_unit_is_read_from_its_heading(heading, price, currency):
    content = lines(f"utc,{heading}", "2024-07-13 01:00,8.5")
    said = named(price=heading) | {"period_minutes": 60}
    assert rows(content, PRICES[0], "currency", **said)[0][3:] == (price, currency)


def test_thousands_points_among_whole_numbers_are_not_taken_for_decimals():
    content = downloads.LIBRARY_PRICES.replace("1500", "1.500").replace("2500", "2.500")
    assert "thousands separator" in refusal(content)


def test_a_no_break_space_before_am_and_a_damaged_byte_after_a_mark():
    sound = day_ahead(downloads.SMARD_ENGLISH)
    assert day_ahead(downloads.SMARD_ENGLISH.replace(" AM", "\u202fAM")) == sound
    assert day_ahead(downloads.SMARD_ENGLISH.encode("utf-8-sig") + b"\xff;;;\n") == sound


@pytest.mark.parametrize(
    ("heading", "cells", "clock"),
    [
        ("t", ["2024-07-13 01:00-02:00", "2024-07-13 02:00-03:00"], "local"),
        ("t", ["13.07.2024 1:00\u20132:00", "13.07.2024 2:00\u20133:00"], "local"),
        ("t", [f"2024-07-13 {h}:00 am - 2024-07-13 {h + 1}:00 am" for h in (1, 2)], "local"),
        ("t", ["2024-07-12 18:00-05:00", "2024-07-12 19:00-05:00"], None),  # these are offsets
        ("t", ["2024-07-13 01:00 CET", "2024-07-13 02:00 CET"], "local"),
        ("t", ["2024-07-13 00:00 CET", "2024-07-13 01:00 CET"], "Etc/GMT-1"),
        ('"t\n(UTC)"', ["2024-07-12 23:00", "2024-07-13 00:00"], None),
        ("t (GMT/BST)", ["2024-07-13 00:00", "2024-07-13 01:00"], None),
        ("t DK West", ["2024-07-13 01:00", "2024-07-13 02:00"], "local"),
    ],
)
def test_times_that_look_like_other_times(heading, cells, clock):
    content = lines(f"{heading},p", *(f"{cell},{n}" for n, cell in enumerate(cells, 1)))
    assert day_ahead(content, **named(start="#1", reference_price="p"), clock=clock) == [
        ("NL", "07-12 23:00", 60, 1),
        ("NL", "07-13 00:00", 60, 2),
    ]


def test_cet_in_summer_is_put_to_the_user():
    content = lines("market,start,minutes,reference_price", "NL,2024-07-13 01:00 CET,60,1")
    assert "--clock" in refusal(content)
    assert day_ahead(content.replace("-07-", "-01-")) == [("NL", "01-13 00:00", 60, 1)]


@pytest.mark.parametrize(
    ("unit", "per_mwh"),
    [
        *((unit, 100) for unit in ("Eurocent/kWh", "c€/kWh", "€ct/kWh", "EURct/kWh", "snt/kWh")),
        *((unit, 100) for unit in ("Rp./kWh", "GBp/kWh", "Cent pro kWh", "gr/kWh")),
        *(("EUR/kWh", 10_000), ("GBP/kWh", 10_000), ("Product kWh", 10_000), ("EUR/GWh", 0.01)),
    ],
)
def test_a_price_of_ten_in_other_units(unit, per_mwh):
    content = lines(f"t,Price ({unit})", "2024-07-13T00:00Z,10", "2024-07-13T01:00Z,10")
    assert day_ahead(content, **named(reference_price="#2"))[0][-1] == per_mwh


def test_energy_charts_units_row_is_obeyed():
    times = ("2024-07-13T00:00Z,8.5", "2024-07-13T01:00Z,9")
    content = lines("Date (UTC),Day Ahead Auction (NL)", ",Price (ct/kWh)", *times)
    assert day_ahead(content)[0][-1] == 85


def test_a_bad_exchange_price_does_not_cost_the_row_its_imbalance_price():
    content = lines(
        "market,start,minutes,short_price,reference_price", "NL,2024-01-15T00:00Z,15,1,x"
    )
    assert parsed(content)["problem"].isna().all()
    assert "is not a number" in parsed(content, "reference_versions")["problem"][0]
