import re
from datetime import datetime

import pytest

from tests.support import files
from tests.support.files import entsoe, entsoe_period, entsoe_series
from tests.support.product import parsed, reading, refusal


def day_ahead(*series):
    rows = parsed(entsoe("A44", *series), "reference_versions")
    return [(f"{row.start_utc:%H:%M}", row.minutes, row.price_per_mwh) for row in rows.itertuples()]


def test_omitted_point_repeats_under_a03_and_is_a_gap_under_a01():
    period = entsoe_period({2: 10, 3: 20})
    assert day_ahead(entsoe_series(period, curve="A01")) == [("22:15", 15, 10), ("22:30", 15, 20)]
    assert day_ahead(entsoe_series(period)) == [
        ("22:15", 15, 10),
        ("22:30", 15, 20),
        ("22:45", 15, 20),
    ]


def test_each_period_has_its_own_start_and_resolution():
    later = entsoe_period({1: 30}, "2023-10-13T05:00Z", "2023-10-13T06:00Z", "PT60M")
    assert day_ahead(entsoe_series(entsoe_period({4: 10}), later)) == [
        ("22:45", 15, 10),
        ("05:00", 60, 30),
    ]


def test_second_auction_is_never_used():
    coupled, other = (
        entsoe_series(
            entsoe_period({4: price}),
            classificationSequence_AttributeInstanceComponent__position=sequence,
        )
        for sequence, price in ((1, 10), (2, 99))
    )
    assert day_ahead(other, coupled) == [("22:45", 15, 10)]
    assert reading(entsoe("A44", other)).status == "skipped"


def test_a04_is_the_long_price_and_status_gives_the_run():
    rows = parsed(files.imbalance_prices({4: 10}, {4: 20}, status="A01"))
    assert (rows["long_price_per_mwh"].max(), rows["short_price_per_mwh"].max()) == (10, 20)
    assert set(rows["run"]) == {"preliminary"}


def test_volumes_take_their_sign_from_the_direction():
    series = [
        files.volume_series("A01", {1: 5, 2: 0}),
        files.volume_series("A02", {2: 7}),
        files.volume_series("A03", {3: 0}),
    ]
    assert parsed(entsoe("A86", *series))["system_imbalance_mwh"].tolist() == [-5, 7, 0]
    signed = files.volume_series("", {1: 5, 2: -7})
    assert parsed(entsoe("A86", signed))["system_imbalance_mwh"].tolist() == [-5, 7]


def test_activated_energy_prices():
    series = entsoe_series(
        entsoe_period({4: 80}, value="activation_Price.amount"),
        businessType="A96",
        flowDirection__direction="A02",
    )
    row = parsed(entsoe("A84", series), "energy_price_versions").iloc[0]
    assert row[["direction", "product", "price_per_mwh"]].tolist() == ["down", "afrr", 80]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (entsoe("A24"), "type A24"),
        (entsoe("A86", files.volume_series("A01", {1: 5}, business="B33")), "B33"),
        (files.imbalance_prices({1: 1}, {1: 1}, area="10YXX"), "10YXX"),
        (files.acknowledgement(), "No matching data"),
    ],
)
def test_unused_documents_are_skipped_with_the_reason(content, reason):
    result = reading(content)
    assert result.status == "skipped"
    assert reason in result.note


@pytest.mark.parametrize(
    ("period", "cause"),
    [
        (entsoe_period({5: 1}), "outside its interval"),
        (entsoe_period({1: 1}, value="cost.amount"), "'price.amount' is missing"),
        (entsoe_period({1: 1}, resolution="P1D"), "'resolution'"),
        (entsoe_period({1: 1}, end="2099-01-01T00:00Z"), "limit of 2,000,000 points"),
    ],
)
def test_malformed_series_name_the_field(period, cause):
    assert cause in refusal(entsoe("A44", entsoe_series(period)))


def test_old_export_across_both_clock_changes():
    rows = parsed(files.OLD_EXPORT)
    prices, volumes = rows[rows["run"] == "preliminary"], rows[rows["run"] == "settled"]
    assert prices[["start_utc", "long_price_per_mwh", "short_price_per_mwh"]].values.tolist() == [
        [datetime(2022, 3, 27, 0), 10.5, 11],
        [datetime(2022, 10, 30, 0), 20, 21],
        [datetime(2022, 10, 30, 1), 30, 31],
    ]
    assert volumes["system_imbalance_mwh"].tolist() == [-5, 6, 0]


def test_new_export_across_both_clock_changes():
    rows = parsed(files.NEW_EXPORT, "reference_versions")
    assert rows["settlement_period"].tolist() == [8, 12, 16]
    assert rows[["market", "minutes", "currency"]].drop_duplicates().values.tolist() == [
        ["HU", 15, "EUR"]
    ]


def renamed_export(day):
    return "time,price,Currency,BZN|HR\n" + "".join(
        f"{day} 0{hour}:00 - {day} 0{hour + 1}:00,{hour},EUR,\n" for hour in (1, 2, 3)
    )


def test_export_without_a_zone_is_utc_if_it_fills_the_skipped_hour():
    assert parsed(renamed_export("26.03.2023"), "reference_versions")["start_utc"][0] == datetime(
        2023, 3, 26, 1
    )
    assert "read as UTC" in reading(renamed_export("26.03.2023")).note
    assert "names no time zone" in refusal(renamed_export("27.03.2023"))


def test_export_whose_signs_excel_ate_is_refused():
    assert "#NAME?" in refusal(
        files.OLD_EXPORT.replace("+ Imbalance Price [EUR/MWh] - SCA|FR", "#NAME?")
    )


# For each type: its table, its column, the fields of its series, its value's name and a category.
KINDS = {
    "A44": ("reference_versions", "price_per_mwh", {}, "price.amount", None),
    "A85": ("imbalance_versions", "short_price_per_mwh", {}, "imbalance_Price.amount", "A05"),
    "A86": (
        "imbalance_versions",
        "system_imbalance_mwh",
        {"flowDirection__direction": "A02", "quantity_Measure_Unit__name": "MWH"},
        "quantity",
        None,
    ),
    "A84": (
        "energy_price_versions",
        "price_per_mwh",
        {"businessType": "A96", "flowDirection__direction": "A01"},
        "activation_Price.amount",
        "A08",
    ),
}


def two_hours(kind, points, blank="", start="2023-10-12T22:00Z", end="2023-10-13T00:00Z"):
    """A Period in which a point of None holds only its position and `blank`."""
    value, category = KINDS[kind][3:]
    period = entsoe_period(points, start, end, value=value, category=category)
    return re.sub(f"<{value}>None<.*?</Point>", f"{blank.format(value)}</Point>", period)


def document(kind, *periods, curve="A03"):
    return entsoe(kind, entsoe_series(*periods, curve=curve, **KINDS[kind][2]))


def by_period(kind, *periods, curve="A03"):
    table, column = KINDS[kind][:2]
    rows = parsed(document(kind, *periods, curve=curve), table).dropna(subset=column)
    return sorted(zip(rows["settlement_period"], rows[column], strict=True))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("blank", ["", "<{0}/>", "<{0}> </{0}>"])
def test_a_point_with_no_value_ends_the_one_before(kind, blank):
    period = two_hours(kind, {1: 100, 3: None, 7: 200}, blank)
    assert by_period(kind, period) == [(1, 100), (2, 100), (7, 200), (8, 200)]
    assert by_period(kind, period, curve="A01") == [(1, 100), (7, 200)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_period_with_no_value_at_all_is_a_gap(kind):
    idle = two_hours(kind, {1: None}, start="2023-10-13T00:00Z", end="2023-10-13T02:00Z")
    assert by_period(kind, two_hours(kind, {8: 5}), idle) == [(8, 5)]
    assert reading(document(kind, idle)).status == "skipped"


def test_an_energy_price_ends_where_one_of_another_category_starts():
    period = two_hours("A84", {6: 100, 8: 200}).replace("A08", "A06", 1)
    assert by_period("A84", period) == [(6, 100), (7, 100), (8, 200)]
