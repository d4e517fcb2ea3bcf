"""Publishers' own downloads load as they are."""

import gzip

import pytest

from tests.support import downloads, files
from tests.support.downloads import lines, tabbed
from tests.support.product import load, one, parsed, reading, refusal
from tests.support.real_data import DATA, SHARED, needs_real_data

PRICES = ["short_price_per_mwh", "long_price_per_mwh"]
VOLUME = "system_imbalance_mwh"


def rows(content, *columns, dataset="imbalance_versions", **given):
    """Each row's market, start in UTC, minutes and the columns asked for."""
    frame = parsed(content, dataset, **given)
    assert frame["problem"].dropna().tolist() == []
    frame["start_utc"] = frame["start_utc"].dt.strftime("%m-%d %H:%M")
    return sorted(frame[["market", "start_utc", "minutes", *columns]].itertuples(False, None))


def day_ahead(content, **given):
    return rows(content, "price_per_mwh", dataset="reference_versions", **given)


def test_smard_in_german_with_the_repeated_hour_and_a_gap():
    assert day_ahead(downloads.SMARD_GERMAN) == [
        ("DE", "10-28 23:00", 60, 1234.5),
        ("DE", "10-29 00:00", 60, 2),
        ("DE", "10-29 01:00", 60, 3),
        ("DE", "10-29 02:00", 60, -4),
        ("IT-NORTH", "10-28 23:00", 60, 11),
        ("IT-NORTH", "10-29 00:00", 60, 12),
        ("IT-NORTH", "10-29 02:00", 60, 14),
    ]
    assert "Anrainer" in reading(downloads.SMARD_GERMAN).note  # a mean of other zones


def test_smard_in_english_with_the_skipped_hour_and_the_joint_zone():
    starts = ["03-24 23:00", "03-25 00:00", "03-25 01:00"]
    assert day_ahead(downloads.SMARD_ENGLISH) == [
        (code, start, 60, price)
        for code, prices in (("AT", (21, 22, 23)), ("DE", (21, 22, 23)), ("HU", (1234.5, 2, 3)))
        for start, price in zip(starts, prices, strict=True)
    ]


def test_daily_means_are_not_taken_for_hours():
    smard = lines("Start date;End date;Hungary [€/MWh]", *(f"Jan {n}, 2024;;5" for n in (1, 2, 3)))
    assert "1,440 minutes long" in refusal(smard)
    ember = lines("Country,ISO3 Code,Date,Price (EUR/MWhe)", "Hungary,HUN,2020-01-13,40")
    assert "hourly prices" in refusal(ember)


def test_ember_leaves_out_a_mean_over_several_zones():
    assert day_ahead(downloads.EMBER) == [
        ("DE", "01-13 00:00", 60, 30),
        ("DE", "01-13 01:00", 60, 31),
        ("HU", "01-13 00:00", 60, 40),
        ("HU", "01-13 01:00", 60, 41),
    ]
    assert "SWE are not used" in reading(downloads.EMBER).note


def test_energy_charts_changes_from_hours_to_quarters():
    assert day_ahead(downloads.ENERGY_CHARTS) == [
        ("DE", "09-30 20:00", 60, 10),
        ("DE", "09-30 21:00", 60, 11),
        ("DE", "09-30 22:00", 15, 12),
        ("DE", "09-30 22:15", 15, 13),
    ]
    assert "EXAA" in reading(downloads.ENERGY_CHARTS).note


def test_the_file_library_gives_each_zone_its_coupled_auction():
    assert day_ahead(downloads.LIBRARY_DAY_AHEAD) == [
        ("DE", "09-13 00:00", 60, 50),
        ("ES", "09-13 00:00", 60, 52),
    ]
    assert "IT-Sicily" in reading(downloads.LIBRARY_DAY_AHEAD).note


def test_an_unnumbered_second_auction_is_known_by_its_length():
    content = tabbed(
        "DateTime|ResolutionCode|AreaCode|AreaName|Price|Currency",
        "2023-01-13 00:00:00.000|PT15M|10YAT-APG------L|AT BZN|1|EUR",
        "2023-01-13 01:00:00.000|PT60M|10YAT-APG------L|AT BZN|2|EUR",
        "2025-10-13 00:00:00.000|PT15M|10YAT-APG------L|AT BZN|3|EUR",
    )
    assert day_ahead(content) == [("AT", "01-13 01:00", 60, 2), ("AT", "10-13 00:00", 15, 3)]


def test_the_file_librarys_imbalance_prices_and_volumes():
    assert rows(downloads.LIBRARY_PRICES, *PRICES, "currency", "run") == [
        ("CZ", "09-13 00:00", 60, 2500, 1500, "CZK", "preliminary"),
        ("IT-NORTH", "09-13 00:00", 15, 90, 60, "EUR", "settled"),
    ]
    assert [row[-1] for row in rows(downloads.LIBRARY_VOLUMES, VOLUME)] == [-5, 6, 0]


def test_activated_energy_has_the_products_of_the_api():
    found = rows(
        downloads.ACTIVATED_ENERGY,
        *("direction", "product", "price_per_mwh"),
        dataset="energy_price_versions",
    )
    assert {row[:3] for row in found} == {("NL", "01-12 23:00", 15)}
    assert [row[3:] for row in found] == [
        ("down", "afrr", 30),
        ("up", "afrr A04", 70),
        ("up", "mfrr A04 A01", 200),
    ]


def test_bmrs_replies_joined_in_one_file():
    assert rows(downloads.BMRS, *PRICES, VOLUME, "buy_adjuster_per_mwh") == [
        ("GB", "01-13 00:00", 30, 45.5, 30.5, 120.5, 1.5),
        ("GB", "01-13 00:30", 30, 46.5, 31.5, -80, 0),
    ]
    assert day_ahead(downloads.BMRS) == [("GB", "01-13 00:00", 30, 40.25)]
    assert "cut short" in reading(downloads.BMRS.removesuffix("FTR,1\n")).note


def test_one_of_elexons_prices_is_both_only_since_they_became_one():
    content = lines("settlement_date,settlement_period,ssp", "2015-11-04,1,30", "2015-11-05,1,40")
    assert parsed(content)[PRICES].fillna(-1).to_numpy().tolist() == [[-1, 30], [40, 40]]


def test_an_entsoe_py_frame_makes_a_surplus_positive():
    assert rows(downloads.FRAME, *PRICES, VOLUME, market="NL") == [
        ("NL", "01-12 23:00", 15, 20, 10, -5),
        ("NL", "01-12 23:15", 15, 21, 11, 6),
    ]
    assert "HUF or EUR" in refusal(downloads.FRAME, market="HU")


def test_lines_that_excel_has_quoted_whole():
    quoted = lines(*('"' + row.replace('"', '""') + '"' for row in files.NEW_EXPORT.splitlines()))
    assert day_ahead(quoted) == day_ahead(files.NEW_EXPORT) != []


HU_2023 = ("HU", "01-16 23:00", 60, 102.75)
SMARD_ZONES = {"DE": 0.1, "HU": 0.1, "DK1": 16.99, "PL": 76.69, "IT-NORTH": 107.09}


@needs_real_data
@pytest.mark.parametrize(
    ("name", "market", "expected"),
    [
        ("whole_lines_quoted", None, [HU_2023]),
        ("file_library_prices", None, [("DK1", "10-01 00:00", 15, 85.41)]),
        ("entsoe_py_long_short", "NL", [("NL", "12-31 23:00", 15, 0.1)]),
        ("energy_charts", None, [("NL", "06-29 22:00", 60, 98.73)]),
        ("smard_german", None, [(c, "12-31 23:00", 60, p) for c, p in SMARD_ZONES.items()]),
        ("ember", None, [("HU", "01-01 00:00", 60, 44.16)]),
        ("export_without_area", "NL", [("NL", "12-31 23:00", 60, 14.16)]),
    ],
)
def test_real_day_ahead_downloads(name, market, expected):
    content = (SHARED / f"cases/{name}.csv").read_bytes()
    assert set(expected) <= set(day_ahead(content, market=market))


@needs_real_data
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bmrs_hdr_ftr", ("GB", "12-18 00:00", 30, 14.2, 14.2, -452.6853)),
        ("insights_one_price", ("GB", "04-11 23:00", 30, 14.95, 14.95, -480.825)),
    ],
)
def test_real_british_downloads(name, expected):
    first = rows((SHARED / f"cases/{name}.csv").read_bytes(), *PRICES, VOLUME)[0]
    assert first == pytest.approx(expected, abs=0.001)


@needs_real_data
def test_real_dutch_downloads():
    frame, energy = (
        (SHARED / f"cases/{name}.csv").read_bytes()
        for name in ("entsoe_py_long_short", "activated_energy_export")
    )
    assert ("NL", "12-31 23:00", 15, 83.22, -46.72) in rows(frame, *PRICES, market="NL")
    found = rows(energy, "product", "direction", "price_per_mwh", dataset="energy_price_versions")
    assert found[:2] == [
        ("NL", "01-01 00:00", 15, "afrr", "down", 31.59),
        ("NL", "01-01 00:00", 15, "afrr", "up", 0),
    ]


@needs_real_data
@pytest.mark.long
def test_smard_makes_half_a_hungarian_year_reconcile(home):
    smard = DATA / "day_ahead/smard_2020H1.csv.gz"
    prices = [row[-1] for row in day_ahead(gzip.decompress(smard.read_bytes())) if row[0] == "HU"]
    assert (len(prices), sum(prices) / len(prices)) == (4367, pytest.approx(33.575, abs=0.001))
    workbooks = DATA.glob("hu/mavir/*_20200[1-6]_*")
    load(home, smard, *workbooks, *DATA.glob("ecb/*"))
    assert one(home, "SELECT count(*), sum(is_match::INT) FROM reconciliation") == (17_468, 17_468)
