"""Files of many parties, of imbalances alone, and with identifiers. All figures are simulated."""

from pathlib import Path

import pandas as pd
import pytest

from pipelines.errors import FileError
from pipelines.portfolio.volumes import read_parties, read_volumes
from pipelines.reading import limits
from pipelines.reading.options import Options
from tests.support.downloads import lines
from tests.support.editions import Edition
from tests.support.markets import plain_csv
from tests.support.product import MARKETS, imbalance, load, save

BY_PARTY = {"party": "who", "shortfall": "MWh"}
DIRECT = ("--column", "party=who", "--column", "shortfall=MWh")
NO_CONTRACT = lines("start,end,MW", "2023-01-01T00:00Z,2024-01-01T00:00Z,0")


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    """Short at 80 and long at 40, against 50 on the exchange. The system is 4 MWh short."""
    folder = tmp_path_factory.mktemp("priced")
    prices = {"short_price": 80, "long_price": 40, "reference_price": 50, "system_imbalance_mwh": 4}
    content = plain_csv("FR", "2023-10-20", "2023-10-30", minutes=30, **prices)
    load(folder, save(folder, "prices.csv", content))
    return folder


def ranked(result):
    path = Path(result.out.split()[-1]).with_name("parties.csv")
    return pd.read_csv(path, dtype={"party": str}, keep_default_na=False).set_index("party")


def test_parties_are_ranked_and_their_names_stay_text(priced, tmp_path):
    starts = pd.date_range("2023-10-20", periods=8 * 48, freq="30min")
    each = {"007": 3, "NA": -1, "=cmd": 0, "<b>$x$</b>": 0.5, "": 9}
    rows = (f"{name},{start},{mwh}" for start in starts for name, mwh in each.items())
    path = save(tmp_path, "all.csv", lines("who,start_utc,MWh", *rows))
    result = imbalance(priced, "portfolio", path, *DIRECT)
    parties = ranked(result)
    assert parties.index.tolist() == ["007", "NA", "<b>$x$</b>", "'=cmd"]
    assert parties["lean_mw"].tolist() == [6, -2, 1, 0]
    assert parties["cost"].tolist() == [384 * 90, 384 * 10, 384 * 15, 0]
    assert parties["system_lean_share"].tolist() == [0.75, -0.25, 0.125, 0]
    assert parties["effect"].tolist() == ["adds", "eases", "adds", ""]
    assert "saved 15,360.00 EUR" in result.out  # 384 MWh netted, at a spread of 40
    assert "not of intent" in result.out
    assert "its party is blank" in result.out
    page = Path(result.out.split()[-1]).with_suffix(".html").read_text()
    assert "inferred from aggregates" not in page
    assert "<b>$x$" not in page
    assert "&lt;b&gt;$x$" in page
    edition = Edition(priced, "portfolio", path, *DIRECT)
    edition.assert_one_minute()
    assert edition.headline == "3 of 4 parties had a clear lean"
    assert edition.findings[1].startswith("007 accounts for 75% of the system's lean.")


def test_one_partys_first_page(priced, tmp_path):
    starts = pd.date_range("2023-10-20", periods=10 * 48, freq="30min")
    path = save(tmp_path, "own.csv", lines("start_utc,MWh", *(f"{start},-2" for start in starts)))
    edition = Edition(priced, "portfolio", path, "--column", "shortfall=MWh")
    edition.assert_one_minute()
    # 960 MWh sold at 40, against 50 on the exchange.
    assert edition.headline == "The portfolio leaned long, and its imbalances cost it 9,600 EUR"
    assert "95% interval" in edition.behind("On average it was 2.0 MWh long")


def test_each_party_has_its_own_contracts_and_periods(priced, tmp_path):
    rows = ("A,2023-10-20 00:00,5", "A,2023-10-20 00:30,5", "B,2023-10-21 00:00,1")
    meter = lines("Producer,start_utc,load MWh", *rows, "C,2023-10-21 00:00,1")
    spans = (f"{who},2023-10-20T00:00Z,2023-10-22T00:00Z,{mw}" for who, mw in ("A8", "B6"))
    second = save(tmp_path, "c.csv", lines("Producer,start,end,MW", *spans))
    options = ("--column", "party=Producer", "--contracted", second)
    result = imbalance(priced, "portfolio", save(tmp_path, "m.csv", meter), *options)
    assert ranked(result)["bill"].to_dict() == {"A": 2 * 80, "B": -2 * 40}
    assert "no row was matched: C" in result.err


def test_one_party_may_give_its_imbalance_alone(priced, tmp_path):
    content = lines("start_utc,net MW", "2023-10-20 00:00,4", "2023-10-20 00:30,-2")
    path = save(tmp_path, "own.csv", content)
    said = imbalance(priced, "portfolio", path, "--column", "shortfall=net MW").out
    assert "bill of 120.00 EUR" in said


@pytest.mark.parametrize("whole_table_bytes", [10, 10_000], ids=["long", "short"])
def test_the_repeated_hour_is_placed_for_each_party(tmp_path, monkeypatch, whole_table_bytes):
    monkeypatch.setattr(limits, "WHOLE_TABLE_BYTES", whole_table_bytes)
    clock = ("01:30", "02:00", "02:30", "02:00", "02:30", "03:00")
    figures = {"007": "1,500", "NA": "0,5"}  # only the second shows the decimal mark
    rows = [f"{who};2023-10-29 {at};{mwh}" for at in clock for who, mwh in figures.items()]
    path = save(tmp_path, "all.csv", lines("Title", "who;local time;MWh", rows[0], "", *rows[2:]))
    meters = read_parties(path, MARKETS["FR"], Options(columns=BY_PARTY)).meters
    starts = list(pd.date_range("2023-10-28 23:30", periods=6, freq="30min"))
    assert meters["007"].rows["start_utc"].tolist() == starts
    assert meters["NA"].rows["start_utc"].tolist() == starts[1:]
    assert meters["007"].rows["shortfall"].tolist() == [1.5] * 6
    assert meters["NA"].rows["row"].tolist() == [6, 8, 10, 12, 14]


def read_meter(tmp_path, *kinds, **given):
    rows = (
        f"12345678901,77,{n * 1000 * ('Import' in kind)},{kind},15-01-2023 {n}:00"
        for n in (10, 11)
        for kind in kinds
    )
    meter = lines("MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time", *rows)
    paths = save(tmp_path, "m.csv", meter), save(tmp_path, "c.csv", NO_CONTRACT)
    options = Options(clock="utc", stamp="end", **given)
    meter = read_volumes(paths[0], MARKETS["FR"], options, paths[1]).meter
    return meter.mwh("metered", meter.rows["minutes"]).tolist()


def test_an_identifier_is_no_volume_and_the_unit_may_be_in_cells(tmp_path):
    assert read_meter(tmp_path, "Import (kWh)") == [10, 11]


def test_where_applies_to_the_file_that_has_the_column(tmp_path):
    kinds = "Export (kWh)", "Import (kWh)"
    assert read_meter(tmp_path, *kinds, where={"Read Type": "Import (kWh)"}) == [10, 11]
    with pytest.raises(FileError, match="--where 'Read Type=VALUE'"):
        read_meter(tmp_path, *kinds)


def test_everything_unsaid_is_asked_for_at_once(tmp_path):
    rows = (f"01/07/2023 {at},-1,-2" for at in ("10:00", "10:30"))
    path = save(tmp_path, "own.csv", lines("time,contracted,metered", *rows))
    asked = "--clock CLOCK --unit UNIT --dates ORDER --role ROLE"
    with pytest.raises(FileError, match=asked):
        read_volumes(path, MARKETS["FR"], Options())
