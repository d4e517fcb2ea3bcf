"""Web exports whose area or columns change what their figures mean."""

from datetime import datetime

import pytest

from tests.support.product import parsed, reading, refusal
from tests.support.real_data import SHARED, needs_real_data


def export(area, *rows):
    """A row is (day, + price, - price, consumption price, volume, difference, situation)."""
    header = (
        f"Imbalance settlement period CET/CEST,Generation / + Imbalance price [EUR/MWh] - {area},"
        f"Generation / - Imbalance price [EUR/MWh] - {area},"
        f"Price for consumption [EUR/MWh] - {area},Total Imbalance [MWh] - {area},"
        "Difference,Situation\n"
    )
    lines = (f"{day} 00:00 - {day} 00:15,{','.join(map(str, cells))}\n" for day, *cells in rows)
    return header + "".join(lines)


def volumes_mwh(content, dataset="imbalance_versions"):
    return parsed(content, dataset)["system_imbalance_mwh"].dropna().tolist()


def test_prices_under_generation_are_read_and_other_figures_named():
    content = export("IBA|DK2", ("13.01.2021", 10, 30, 20, 4, "", "Deficit"))
    rows, note = parsed(content), reading(content).note
    assert (rows["long_price_per_mwh"].max(), rows["short_price_per_mwh"].max()) == (10, 30)
    assert "Price for consumption" in note
    assert "Difference" not in note


def test_an_export_with_only_unused_figures_names_them():
    result = reading(export("IBA|DK2", ("13.01.2021", "", "", 20, "", "", "")))
    assert result.status == "skipped"
    assert "Price for consumption" in result.note


def test_an_operators_export_gives_germanys_price_but_a_part_of_its_volume():
    content = export(
        "SCA|DE(50Hertz)",
        ("13.01.2023", 10, 10, "", 4, "", "Surplus"),
        ("14.01.2023", 11, 11, "", "n/e", "", "n/e"),
    )
    assert parsed(content)["short_price_per_mwh"].tolist() == [10, 11]
    assert volumes_mwh(content) == []
    parts = parsed(content, "area_volume_versions")
    assert parts[["area", "area_count", "system_imbalance_mwh"]].values.tolist() == [
        ["10YDE-VE-------2", 4, -4]
    ]
    assert "one of the 4 areas of DE" in reading(content).note


@pytest.mark.parametrize(
    "area", ["SCA|DE (Amprion)", "SCA|DE\uff08Amprion\uff09", "sca de amprion"]
)
def test_an_operator_spelled_otherwise_is_not_taken_for_germany(area):
    content = export(area, ("13.01.2023", "", "", "", 4, "", "Surplus"))
    assert volumes_mwh(content, "area_volume_versions") == [-4]


def test_an_unknown_part_of_a_market_is_refused():
    content = export("SCA|DE (Creos)", ("13.01.2023", "", "", "", 4, "", "Surplus"))
    assert "'DE (Creos)' is in no market" in refusal(content)


def test_each_column_is_of_the_area_in_its_own_heading():
    content = export("SCA|IT-North", ("13.01.2023", 10, 10, "", 4, "", "Surplus"))
    content = content.replace("[MWh] - SCA|IT-North", "[MWh] - SCA|IT")
    assert parsed(content)["short_price_per_mwh"].tolist() == [10]
    assert volumes_mwh(content) == []
    assert "10YIT-GRTN-----B" in reading(content).note


def test_operators_in_one_table_each_pass_the_repeated_hour_twice():
    lines = (
        f"30.10.2022 02:00 - 30.10.2022 03:00,CTA|DE({operator}),{size},Deficit\n"
        for operator in ("Amprion", "TransnetBW")
        for size in (1, 2)
    )
    content = "ISP (CET/CEST),Area,Total Imbalance [MWh],Situation\n" + "".join(lines)
    assert parsed(content, "area_volume_versions")["start_utc"].dt.hour.tolist() == [0, 1, 0, 1]


AUSTRIA = export(
    "SCA|AT",
    ("29.11.2024", 10, 10, "", 4, 0, "Surplus"),
    ("30.11.2024", 10, 10, "", 5, "", "Surplus"),
    ("01.12.2024", 10, 10, "", 6, "", "Surplus"),
)


def test_austrias_situation_is_reversed_where_there_is_no_difference():
    assert volumes_mwh(AUSTRIA) == [-4, 5, -6]
    assert "reversed" in reading(AUSTRIA).note


@pytest.mark.parametrize("difference", ["(12.5)", "12.5-"])
def test_a_difference_written_as_accountants_do_is_still_one(difference):
    content = export("SCA|AT", ("13.01.2023", 10, 10, "", 4, difference, "Surplus"))
    assert volumes_mwh(content) == [-4]
    assert "'Difference' are not used" in reading(content).note


def test_austrias_early_volumes_are_left_out_without_the_difference_column():
    content = AUSTRIA.replace("Difference", "Other")
    assert volumes_mwh(content) == [-6]
    assert "'Difference'" in reading(content).note


@needs_real_data
@pytest.mark.parametrize(
    ("name", "dataset", "start", "figures"),
    [
        ("one_control_area", "area_volume_versions", "2020-12-31 23:00", 1),
        ("generation_price_columns", "imbalance_versions", "2023-12-31 23:00", 3),
    ],
)
def test_real_exports_give_their_first_row(name, dataset, start, figures):
    content = (SHARED / f"cases/{name}.csv").read_text()
    cells = [cell.strip('"') for cell in content.splitlines()[1].split(",")]
    rows = parsed(content, dataset).groupby("start_utc").first()
    columns = ["long_price_per_mwh", "short_price_per_mwh", "system_imbalance_mwh"]
    expected = [*cells[1:3], f"-{cells[6]}"]  # a surplus
    assert rows.loc[datetime.fromisoformat(start), columns[-figures:]].tolist() == [
        float(cell) for cell in expected[-figures:]
    ]
