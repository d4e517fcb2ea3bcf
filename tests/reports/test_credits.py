"""A report credits the ECB and SMARD only if it owes them a figure."""

import json
from datetime import date

import pytest

from pipelines.publishing.credits import credits_of
from pipelines.publishing.inputs import read_periods
from pipelines.warehouse import store
from tests.support.downloads import lines
from tests.support.product import load, save


@pytest.mark.usefixtures("prices_only")
def test_a_czech_exchange_price(home, tmp_path):
    in_crowns, in_euros = "CZ,2023-01-12T00:00Z,60", "CZ,2023-01-13T00:00Z,60"
    files = {
        "rates": lines("Date,USD,CZK", "2023-01-12,1.1,24", "2023-01-13,1.1,24"),
        "ours": lines(
            "market,start,minutes,currency,short_price,long_price",
            f"{in_crowns},CZK,9,9",
            f"{in_euros},CZK,9,9",
        ),
        "theirs": lines(
            "market,start,minutes,currency,reference_price",
            f"{in_crowns},CZK,2",
            f"{in_euros},EUR,2",
        ),
    }
    assert load(home, *(save(tmp_path, name, text) for name, text in files.items())).failures == []
    for day, is_converted in {date(2023, 1, 12): False, date(2023, 1, 13): True}.items():
        with store.reading(home / "warehouse.duckdb") as db:
            periods = read_periods(db, "CZ", day, day)
            credits = " ".join(credits_of(db, periods))
        assert list(periods["is_reference_converted"]) == [is_converted]
        assert ("European Central Bank" in credits) == is_converted


@pytest.mark.usefixtures("prices_only")
def test_smard_is_credited_where_energy_charts_credits_it(home, tmp_path):
    licences = {"BE": "CC BY 4.0 from Bundesnetzagentur | SMARD.de", "AT": "CC BY 4.0"}
    own = (f"{code},2023-01-12T00:00Z,60,9,9" for code in licences)
    paths = [save(tmp_path, "own", lines("market,start,minutes,short_price,long_price", *own))]
    for code, licence in licences.items():
        reply = {"license_info": licence, "unix_seconds": [1673481600], "price": [5]}
        paths.append(save(tmp_path, f"bzn={code}.json", json.dumps(reply)))
    assert load(home, *paths).failures == []
    with store.reading(home / "warehouse.duckdb") as db:
        for code, licence in licences.items():
            periods = read_periods(db, code, date(2023, 1, 12), date(2023, 1, 12))
            (line,) = (each for each in credits_of(db, periods) if "Energy-Charts" in each)
            assert ("SMARD" in line) == ("SMARD" in licence)
