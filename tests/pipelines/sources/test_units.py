import pytest

from tests.support import files
from tests.support.product import imbalance, load, query, save

LIST = files.units(
    ("T_GAS-1", "Gas", "CCGT"),
    ("T_GAS-1", "Gas", "CCGT"),
    ("E_BAT-1", "Store", "OTHER"),
    ("E_LINKED-1", "Linked", None),
    ("E_WHO-1", "Who", None),
    (None, None, "WIND"),
)
SHEET = """NESO BMU ID,SETT UNIT ID,BMRS FUEL TYPE,REG FUEL TYPE
GAS-1,T_GAS-1,OTHER,GAS
BAT-1,E_BAT-1,OTHER,BATTERIES
LINKED-1,,WIND,WIND
TWO-1,E_TWO-1,WIND,WIND
TWO-2,E_TWO-1,COAL,COAL
"""
UNITS = "SELECT unit_id, name, fuel FROM units ORDER BY ALL"


@pytest.mark.usefixtures("prices_only")
def test_both_lists_make_one_table_and_unknown_stays_unknown(home):
    sheet = save(home, "fuels.csv", SHEET)
    assert load(home, sheet).failures == load(home, save(home, "units.json", LIST)).failures == []
    assert query(home, UNITS) == [
        ("E_BAT-1", "Store", "BATTERIES"),
        ("E_LINKED-1", "Linked", "WIND"),
        ("E_TWO-1", None, None),
        ("E_WHO-1", "Who", None),
        ("T_GAS-1", "Gas", "CCGT"),
    ]
    imbalance(home, "withdraw", sheet)
    assert [fuel for *_, fuel in query(home, UNITS)] == ["OTHER", None, None, "CCGT"]


@pytest.mark.usefixtures("prices_only")
def test_a_later_list_wins_and_units_that_left_it_stay(home):
    load(home, save(home, "units.json", LIST))
    load(home, save(home, "units.json", files.units(("T_GAS-1", "Renamed", "OCGT"))))
    assert query(home, UNITS)[-2:] == [("E_WHO-1", "Who", None), ("T_GAS-1", "Renamed", "OCGT")]
