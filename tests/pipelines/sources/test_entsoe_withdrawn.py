from datetime import datetime

import pytest

from tests.support import files
from tests.support.files import entsoe, entsoe_period, entsoe_series
from tests.support.product import load, one, parsed, reading, refusal, save


def retracted(content):
    assert {name for name, _ in reading(content).tables} == {"retractions"}
    rows = parsed(content, "retractions")
    return [(f"{row.start_utc:%H:%M}", row.minutes) for row in rows.itertuples()]


def without_series(start, end, **document):
    interval = f"<period.timeInterval><start>{start}</start><end>{end}</end></period.timeInterval>"
    return entsoe("A85", interval, status="A13", **document)


def test_each_interval_of_the_periods_is_retracted_once():
    content = files.imbalance_prices({2: 1}, {2: 1}, status="A13", created="2023-11-02T03:04:05Z")
    assert retracted(content) == [("22:00", 15), ("22:15", 15), ("22:30", 15), ("22:45", 15)]
    row = parsed(content, "retractions").iloc[0]
    assert (row["market"], row["published_utc"]) == ("FR", datetime(2023, 11, 2, 3, 4, 5))
    assert "withdrawn" in reading(content).note


@pytest.mark.parametrize(
    ("kind", "quantity"),
    [
        ("A85", "imbalance_price"),
        ("A86", "imbalance_volume"),
        ("A44", "reference_price"),
        ("A84", "energy_price"),
    ],
)
def test_the_type_gives_the_quantity_and_no_point_is_needed(kind, quantity):
    content = entsoe(kind, entsoe_series(entsoe_period({}, resolution="PT60M")), status="A13")
    assert parsed(content, "retractions")["quantity"].tolist() == [quantity]


@pytest.mark.parametrize(
    ("end", "intervals"),
    [
        ("2023-10-13T00:00Z", [("22:00", 60), ("23:00", 60)]),
        ("2023-10-12T22:30Z", [("22:00", 15), ("22:15", 15)]),
    ],
)
def test_without_series_the_documents_own_interval_is_retracted(end, intervals):
    assert retracted(without_series("2023-10-12T22:00Z", end)) == intervals


@pytest.mark.parametrize(
    "content",
    [
        entsoe("A86", files.volume_series("A01", {1: 5}, business="B33"), status="A13"),
        entsoe(
            "A44",
            entsoe_series(
                entsoe_period({1: 1}), classificationSequence_AttributeInstanceComponent__position=2
            ),
            status="A13",
        ),
        without_series("2023-10-12T22:00Z", "2023-10-12T23:00Z", area="10Y1001A1001A788"),
    ],
)
def test_what_would_not_be_loaded_retracts_nothing(content):
    assert reading(content).status == "skipped"


@pytest.mark.parametrize(
    ("end", "cause"),
    [("", "timeInterval"), ("2023-10-12T21:00Z", "timeInterval"), ("9000-01-01T00:00Z", "limit")],
)
def test_an_impossible_interval_is_refused(end, cause):
    assert cause in refusal(without_series("2023-10-12T22:00Z", end))


@pytest.mark.usefixtures("prices_only")
def test_a_replacement_in_the_same_reply_is_not_retracted(home):
    def prices(price, day, **document):
        created = f"2023-11-0{day}T00:00:00Z"
        return files.imbalance_prices({1: price}, {1: price}, created=created, **document)

    reply = files.zipped(new=prices(70, 2), old=prices(50, 2, status="A13"))
    load(home, save(home, "first.xml", prices(50, 1)), save(home, "reply.zip", reply))
    assert one(home, "SELECT list(DISTINCT short_price_per_mwh) FROM periods") == [70]
