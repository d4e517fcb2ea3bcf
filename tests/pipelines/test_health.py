"""What the refresh alerts on, and `status` says."""

from datetime import date, datetime, timedelta

import pytest

from pipelines.health import market_health, other_alarms, silences, staleness
from pipelines.settings import read_settings
from tests.support.models import database
from tests.support.product import save

NOW = datetime(2024, 3, 11, 4, 30)


def coverage(market="FR", last=date(2024, 3, 10), reference_until=date.max):
    days = (last - timedelta(days=n) for n in range(40))
    return [
        {"market": market, "settlement_date": day, "day_minutes": 1440, "priced_minutes": 1440}
        | {"reference_minutes": 1440 * (day <= reference_until)}
        for day in days
    ]


def alarms(tmp_path, followed="FR", settings="", **tables):
    settings = read_settings(save(tmp_path, "imbalance.toml", settings))
    with database(["coverage", "rule_breaks"], **tables) as db:
        health = market_health(db, settings, NOW, [followed])
    return [*staleness(health), *other_alarms(health, settings)], silences(health)


def test_a_date_in_the_future_does_not_make_a_market_fresh(tmp_path):
    days = coverage(last=date(2024, 2, 1)) + coverage(last=date(2032, 3, 1))
    assert alarms(tmp_path, coverage=days)[0] == [
        "FR is stale: its last prices are for 2024-02-01."
    ]


@pytest.mark.parametrize(
    ("until", "since"),
    [(date(2024, 3, 3), None), (date(2024, 2, 9), "after 2024-02-09"), (date.min, "at all")],
)
def test_an_exchange_feed_that_stays_empty(tmp_path, until, since):
    days = coverage(reference_until=until)
    found, _ = alarms(tmp_path, coverage=days)
    assert [f"no usable exchange price {since}" in each for each in found] == [True] * bool(since)
    assert alarms(tmp_path, settings="[markets.FR]\nhas_exchange = false", coverage=days)[0] == []


def test_a_known_silence_is_said_and_is_no_fault(tmp_path):
    settings = '[markets.FR]\nsilences = [{ first_date = 2024-02-02, reason = "it has stopped" }]'
    expected = [], ["FR has no recent prices: it has stopped."]
    assert alarms(tmp_path, settings=settings) == expected
    assert alarms(tmp_path, settings=settings, coverage=coverage(last=date(2024, 2, 1))) == expected
    assert alarms(tmp_path, settings=settings, coverage=coverage()) == ([], [])


@pytest.mark.parametrize(("month", "count"), [(date(2024, 2, 1), 1), (date(2023, 12, 1), 0)])
def test_a_break_with_the_rules_alerts_while_it_is_recent(tmp_path, month, count):
    broken = {"market": "FR", "month": month, "first_date": month, "cause": "two_prices"}
    found, _ = alarms(tmp_path, coverage=coverage(), rule_breaks=[broken])
    assert ["The rules may have changed" in each for each in found] == [True] * count
