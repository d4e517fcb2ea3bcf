"""Which area ENTSO-E is asked about on each day, and what an area's figures count for."""

from datetime import date
from urllib.parse import parse_qsl

import pytest

from pipelines.errors import UnusedError, UserError
from pipelines.settings import read_settings
from pipelines.sources.entsoe.areas import find_area
from pipelines.sources.entsoe.client import plan
from pipelines.sources.request import Scope
from tests.support import files
from tests.support.files import entsoe, entsoe_period, entsoe_series, volume_series
from tests.support.product import MARKETS, parsed, reading, save

GERMANY, DE_LU, TENNET = "10Y1001A1001A83F", "10Y1001A1001A82H", "10YDE-EON------1"
OPERATORS = {TENNET, "10YDE-VE-------2", "10YDE-RWENET---I", "10YDE-ENBW-----N"}
ITALY, MACRO_NORTH, MACRO_SOUTH = "10YIT-GRTN-----B", "10Y1001A1001A84D", "10Y1001A1001A85B"
NORTH, CENTRE_SOUTH, SOUTH = "10Y1001A1001A73I", "10Y1001A1001A71M", "10Y1001A1001A788"
AUSTRIA = "10YAT-APG------L"


def queries(code, kind, first, last=None):
    days = date.fromisoformat(first), date.fromisoformat(last or first)
    requests = plan(Scope(code, MARKETS[code], *days, date(2026, 12, 1)))
    asked = (dict(parse_qsl(request.key.partition("?")[2])) for request in requests)
    return [query for query in asked if query["documentType"] == kind]


def areas_asked(*arguments):
    return {q.get("controlArea_Domain") or q["in_Domain"] for q in queries(*arguments)}


def day_ahead(area):
    return entsoe("A44", entsoe_series(entsoe_period({1: 50})), area=area)


def volumes(area):
    return entsoe("A86", volume_series("A01", {1: 5}), volume_series("A02", {2: 7}), area=area)


def energy_prices(area, process="A16"):
    period = entsoe_period({4: 80}, value="activation_Price.amount")
    series = entsoe_series(period, businessType="A96", flowDirection__direction="A01")
    return entsoe("A84", f"<process.processType>{process}</process.processType>", series, area=area)


@pytest.fixture
def override(tmp_path, monkeypatch):
    def apply(text):
        for code, market in read_settings(save(tmp_path, "imbalance.toml", text)).markets.items():
            monkeypatch.setitem(MARKETS, code, market)

    return apply


@pytest.mark.parametrize(
    ("code", "kind", "day", "areas"),
    [
        ("DE", "A85", "2022-06-21", {DE_LU}),
        ("DE", "A85", "2022-06-22", {GERMANY}),
        ("DE", "A86", "2022-08-31", {DE_LU}),
        ("DE", "A86", "2022-09-03", OPERATORS),
        ("DE", "A84", "2024-01-01", OPERATORS),
        ("DE", "A44", "2024-01-01", {DE_LU}),
        ("IT-NORTH", "A85", "2024-01-01", {NORTH}),
        ("IT-NORTH", "A84", "2024-01-01", {NORTH}),
        ("IT-NORTH", "A86", "2022-02-23", {MACRO_NORTH}),
        ("IT-NORTH", "A86", "2022-02-24", set()),
        ("IT-SOUTH", "A85", "2024-01-01", {CENTRE_SOUTH}),
        ("IT-SOUTH", "A84", "2024-01-01", {CENTRE_SOUTH}),
        ("IT-SOUTH", "A44", "2024-01-01", {CENTRE_SOUTH}),
        ("IT-SOUTH", "A86", "2022-02-23", {MACRO_SOUTH}),
    ],
)
def test_the_area_asked_for_depends_on_the_day(code, kind, day, areas):
    assert areas_asked(code, kind, day) == areas


def test_a_block_is_split_where_its_area_changes():
    assert [
        (query["controlArea_Domain"], query["periodStart"], query["periodEnd"])
        for query in queries("DE", "A85", "2022-06-17", "2022-06-24")
    ] == [(DE_LU, "202206162200", "202206212200"), (GERMANY, "202206212200", "202206242200")]


@pytest.mark.parametrize("day", ["2019-01-01", "2026-01-01"])
def test_every_market_is_asked_for_prices_that_come_back_to_it(day):
    for code in MARKETS:
        (price_area,), (zone,) = areas_asked(code, "A85", day), areas_asked(code, "A44", day)
        prices = files.imbalance_prices({1: 1}, {1: 1}, area=price_area)
        for content in (prices, day_ahead(zone)):
            assert reading(content).tables[0][1]["market"][0].as_py() == code


@pytest.mark.parametrize(
    ("code", "processes"), [("ES", ["A16", "A68"]), ("AT", ["A16", "A68"]), ("FR", ["A16"])]
)
def test_energy_prices_are_asked_for_under_each_process(code, processes):
    assert [query["processType"] for query in queries(code, "A84", "2026-01-01")] == processes


def test_energy_prices_of_two_operators_or_processes_stay_apart():
    documents = [*map(energy_prices, OPERATORS), energy_prices(TENNET, "A68")]
    products = {parsed(each, "energy_price_versions")["product"][0] for each in documents}
    assert [product.split()[0] for product in products] == ["afrr"] * 5


def test_an_operators_volume_is_one_of_four_parts():
    result, rows = reading(volumes(TENNET)), parsed(volumes(TENNET), "area_volume_versions")
    assert [name for name, _ in result.tables] == ["area_volume_versions"]
    assert rows[["market", "area", "area_count", "system_imbalance_mwh"]].values.tolist() == [
        ["DE", TENNET, 4, -5],
        ["DE", TENNET, 4, 7],
    ]
    assert "one of the 4 areas of DE" in result.note


@pytest.mark.parametrize(
    ("area", "code"), [(DE_LU, "DE"), (GERMANY, "DE"), (MACRO_SOUTH, "IT-SOUTH")]
)
def test_a_volume_of_the_whole_market_is_its_own(area, code):
    assert parsed(volumes(area))[["market", "system_imbalance_mwh"]].values.tolist() == [
        [code, -5],
        [code, 7],
    ]


def test_any_operators_imbalance_price_is_germanys():
    assert set(parsed(files.imbalance_prices({1: 1}, {1: 1}, area=TENNET))["market"]) == {"DE"}


@pytest.mark.parametrize(
    ("content", "taken"),
    [
        (volumes(ITALY), MACRO_NORTH),
        (volumes(CENTRE_SOUTH), MACRO_SOUTH),
        (day_ahead(SOUTH), CENTRE_SOUTH),
        (files.imbalance_prices({1: 1}, {1: 1}, area=SOUTH), CENTRE_SOUTH),
        (files.NEW_EXPORT.replace("BZN|HU", "BZN|IT-South"), CENTRE_SOUTH),
    ],
)
def test_another_italian_area_is_skipped_and_the_right_one_named(content, taken):
    result = reading(content)
    assert result.status == "skipped"
    assert taken in result.note


def test_a_label_is_not_mistaken_for_the_market_of_the_same_name():
    with pytest.raises(UnusedError):
        find_area(MARKETS, "IT-South", "imbalance_price")
    assert find_area(MARKETS, "it-centre-south", "imbalance_price").market == "IT-SOUTH"


def test_a_users_plain_area_wins_on_every_day(override):
    override(f'[markets.DE]\nprice_area = "{TENNET}"\nvolume_area = "{GERMANY}"')
    for day in ("2020-01-01", "2024-01-01"):
        assert (areas_asked("DE", "A85", day), areas_asked("DE", "A86", day)) == (
            {TENNET},
            {GERMANY},
        )
    assert reading(volumes(TENNET)).status == "skipped"


def test_a_users_bidding_zone_replaces_the_usual_one(override):
    override(f'[markets.IT-SOUTH]\nday_ahead_area = "{SOUTH}"')
    assert areas_asked("IT-SOUTH", "A44", "2024-01-01") == {SOUTH}
    export = files.NEW_EXPORT.replace("BZN|HU", "BZN|IT-South")
    contents = day_ahead(SOUTH), export, day_ahead(CENTRE_SOUTH)
    assert [reading(content).status for content in contents] == ["loaded", "loaded", "skipped"]


def test_a_users_market_needs_only_a_price_area_and_may_have_aliases(override):
    override(
        f'[markets.XX]\nname = "X"\ntime_zone = "Europe/Rome"\nprice_area = "{ITALY}"\n'
        'aliases = ["10YXX"]'
    )
    assert areas_asked("XX", "A86", "2024-01-01") == {ITALY}
    assert [parsed(volumes(area))["market"][0] for area in (ITALY, "10YXX")] == ["XX", "XX"]


def test_dates_the_wrong_way_round_are_refused(override):
    with pytest.raises(UserError, match="last_date is before first_date"):
        override(
            "[markets.AT]\nreversed_volumes = [{ first_date = 2024-01-02, last_date = 2024-01-01 }]"
        )


def test_austrias_direction_is_reversed_until_local_midnight_on_1_december_2024():
    span = {"start": "2024-11-30T22:45Z", "end": "2024-11-30T23:15Z"}
    content = entsoe("A86", volume_series("A01", {1: 5, 2: 6}, **span), area=AUSTRIA)
    assert parsed(content)["system_imbalance_mwh"].tolist() == [5, -6]


def test_an_austrian_point_with_a_second_quantity_is_not_reversed():
    series = volume_series("A02", {1: 5, 3: 7}).replace("A01", "A03")  # points repeat
    series = series.replace("7</quantity>", "7</quantity><secondaryQuantity>0</secondaryQuantity>")
    rows = parsed(entsoe("A86", series, area=AUSTRIA))
    assert rows["system_imbalance_mwh"].tolist() == [-5, -5, 7, 7]
