from datetime import datetime

import pytest

from tests.support import files
from tests.support.product import parsed, refusal


def quarter_hours(day, *intervals):
    return [(day, interval, 2000, 100_000, 50.5, 1500) for interval in intervals]


@pytest.mark.parametrize(("layout", "imbalance_mwh"), [(2019, 1.5), (2022, -1.5), (2026, -1.5)])
@pytest.mark.parametrize(
    ("side", "price", "direction"), [("Poz", "short", "up"), ("Neg", "long", "down")]
)
def test_units_sides_and_the_system_sign(layout, imbalance_mwh, side, price, direction):
    content = files.mavir(side, quarter_hours("2023-10-13", "23:45 00:00"), layout=layout)
    row, activation = parsed(content).iloc[0], parsed(content, "activation_versions").iloc[0]
    assert row["start_utc"] == datetime(2023, 10, 13, 21, 45)
    assert (row[f"{price}_price_per_mwh"], row["system_imbalance_mwh"]) == (50_500, imbalance_mwh)
    assert activation[["direction", "afrr_energy_mwh", "afrr_cost"]].tolist() == [
        direction,
        2,
        100_000,
    ]


@pytest.mark.parametrize(("day", "cost"), [("2019-12-31", -100_000), ("2020-01-01", 100_000)])
def test_downward_cost_has_the_other_sign_in_2019(day, cost):
    content = files.mavir("Neg", quarter_hours(day, "00:00 00:15"), layout=2019)
    assert parsed(content, "activation_versions")["afrr_cost"].tolist() == [cost]


@pytest.mark.parametrize(
    ("day", "intervals", "periods"),
    [
        ("2023-03-26", ["01:45 03:00", "03:00 03:15"], [8, 9]),
        (
            "2023-10-29",
            ["02:00 02:15", "02:45 02+00", "02+00 02+15", "02+45 03:00"],
            [9, 12, 13, 16],
        ),
        (
            "2023-10-29",
            ["02:00 - 02:15", "02:45 - 02:00", "02:00 - 02:15", "03:00 - 03:15"],
            [9, 12, 13, 17],
        ),
    ],
)
def test_clock_changes(day, intervals, periods):
    assert (
        parsed(files.mavir("Poz", quarter_hours(day, *intervals)))["settlement_period"].tolist()
        == periods
    )


@pytest.mark.parametrize("layout", [2022, 2026])  # a month, and 44 days
@pytest.mark.parametrize(
    ("name", "run"),
    [
        ("Poz_KE_egysegar_202310_20231114.xlsx", "settled"),
        ("Poz_KE_egysegar_elozetes_202310_20231114.xlsx", "preliminary"),
    ],
)
def test_run_comes_from_the_name_whatever_the_span(layout, name, run):
    content = files.mavir("Poz", quarter_hours("2023-10-13", "00:00 00:15"), layout=layout)
    row = parsed(content, origin=name).iloc[0]
    assert (row["run"], row["published_utc"]) == (run, datetime(2023, 11, 14, 7))


@pytest.mark.parametrize("middle", ["202310", "elozetes_202310", "202310_elozetes"])
def test_without_a_run_time_the_names_date_is_used(middle):
    content = files.mavir("Poz", quarter_hours("2023-10-13", "00:00 00:15"), run="")
    rows = parsed(content, origin=f"Poz_KE_egysegar_{middle}_20231114.xlsx")
    assert rows["published_utc"].tolist() == [datetime(2023, 11, 13, 23)]


def test_heading_wrapped_onto_the_next_row():
    rows = files.mavir_rows("Poz", quarter_hours("2023-10-13", "00:00 00:15"))
    rows[3][6], rows[4] = "Pozitív aFRR aktivált", [""] * 6 + ["energia díja (HUF)"]
    assert parsed(files.workbook(Sheet1=rows), "activation_versions")["afrr_cost"].tolist() == [
        100_000
    ]


def test_missing_price_column_is_named():
    rows = files.mavir_rows("Poz", quarter_hours("2023-10-13", "00:00 00:15"))
    rows[3][7] = "Más"
    assert "imbalance price" in refusal(files.workbook(Sheet1=rows))
