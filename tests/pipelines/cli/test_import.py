"""What `import` says, and what it keeps of the user's options."""

import shlex

import pytest

from tests.support import downloads
from tests.support.downloads import lines
from tests.support.product import imbalance, load, query, save, tables

WIDE = lines("When,Dutch price,Belgian price", *(f"2024-07-13 0{n}:00,{n},{n}0" for n in (4, 5)))
HELD = "SELECT market, hour(start_utc), price_per_mwh FROM reference_prices ORDER BY ALL"
DUTCH = {"market": "NL", "columns": {"reference_price": "Dutch price"}, "clock": "utc"}


@pytest.fixture
def wide(tmp_path):
    return save(tmp_path, "my prices.csv", WIDE)


@pytest.mark.usefixtures("prices_only")
def test_the_command_in_a_refusal_loads_the_file_and_says_what_arrived(home, wide, tmp_path):
    refused = imbalance(home, "import", wide, status=1).err
    assert "Its headings are 'When', 'Dutch price' and 'Belgian price'" in refused
    command = refused.splitlines()[-1]
    for blank, answer in {"CODE": "NL", "NAME": "reference_price", "CLOCK": "utc"}.items():
        command = command.replace(blank, answer)
    program, *arguments = shlex.split(command)
    assert program == "imbalance"

    said = imbalance(tmp_path / "elsewhere", *arguments).out.splitlines()
    assert said[2].split() == ["NL", "exchange", "prices", "2024-07-13", "2024-07-13", "2"]
    assert said[3:] == [
        "No earlier value was replaced.",
        f"Loaded 1 file into {home}/warehouse.duckdb",
    ]
    assert query(home, HELD) == [("NL", 4, 4), ("NL", 5, 5)]

    loaded = tables(home)
    assert "(if not, pass --currency)" in load(home, is_rebuild=True).warnings[0]
    assert tables(home) == loaded

    later = save(tmp_path, "later.csv", WIDE.replace(",4,", ",7,"), year=2025)
    arguments[1] = later
    assert (
        f"NL: replaced the values of 1 row from 2024-07-13 to 2024-07-13, which came from {wide}."
        in imbalance(home, *arguments).out
    )


@pytest.mark.usefixtures("prices_only")
@pytest.mark.long
def test_other_options_correct_an_import_and_other_columns_add_to_it(home, wide):
    load(home, wide, **DUTCH | {"market": "FR"})
    assert "loaded before with `--market FR" in load(home, wide, **DUTCH).warnings[0]
    load(home, wide, **DUTCH | {"market": "BE", "columns": {"reference_price": "Belgian price"}})
    both = [("BE", 4, 40), ("BE", 5, 50), ("NL", 4, 4), ("NL", 5, 5)]
    assert query(home, HELD) == both

    # Neither options that fail, nor none at all, undo those that worked.
    assert load(home, wide, **DUTCH | {"clock": None}).failures
    assert load(home, wide).failures == []
    assert query(home, HELD) == both

    load(home, wide, **DUTCH | {"market": "FR"})
    assert {row[0] for row in query(home, HELD)} == {"BE", "FR"}
    imbalance(home, "withdraw", wide)
    assert query(home, HELD) == both
    load(home, is_rebuild=True)
    assert query(home, HELD) == both


@pytest.mark.usefixtures("prices_only")
def test_one_warning_serves_files_with_the_same_fault(home, tmp_path):
    for year in range(2015, 2021):
        save(tmp_path / "in", f"{year}.csv", downloads.EMBER.replace("2020", str(year)))
    (warning,) = (each for each in load(home, tmp_path / "in").warnings if "SWE" in each)
    assert "2016.csv and 4 more: its prices for SWE" in warning


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--column", "cost=Price"), "NAME is one of market, start"),
        (("--column", "price=a", "--column", "price=b"), "names price twice"),
        (("--clock", "Mars/Olympus"), "is not a time zone"),
        (("--currency", "euros"), "a code such as EUR"),
        (("--market", "Atlantis"), "There is no market"),
    ],
)
def test_a_mistaken_option_is_refused_before_anything_is_kept(home, wide, options, cause):
    assert cause in imbalance(home, "import", wide, *options, status=1).err
    assert not home.exists()
