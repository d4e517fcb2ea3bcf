"""The rule announced for 24 November 2026, whether it began then, later or never."""

import json
import re
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from analytics.pricing import be
from pipelines.ingest.archive import open_archive
from pipelines.ingest.fetch import fetch
from pipelines.sources.registry import SOURCES
from pipelines.sources.request import Scope
from pipelines.workspace import Workspace
from tests.support import publishers
from tests.support.editions import report
from tests.support.product import MARKETS, imbalance, load, query, reading, save, set_clock
from tests.support.server import Answer

TODAY = datetime(2026, 12, 21)
# A system 200 MW short pays the upward component of 70, with an incentive of 7.
NEW = {"qualitystatus": "Validated", "systemimbalance": -200, "imbalanceprice": 77}
NEW |= {"mainpricecomponentup": 70, "mainpricecomponentdown": 20, "incentivizingcomponent": 7}


@pytest.fixture(autouse=True)
def _in_december(monkeypatch):
    set_clock(monkeypatch, str(TODAY))


def elia_until(stopped):
    """The old dataset ends at a local midnight. The new one always has prices, real or not."""

    def answer(asked):
        if "ods212" in asked.path:
            span = re.findall(r"date'(.*?)'", asked.query["where"])
            starts = pd.date_range(*span, freq="15min", inclusive="left")
            return Answer(json.dumps([{"datetime": t.isoformat()} | NEW for t in starts]))
        end = pd.Timestamp(stopped, tz="Europe/Brussels")
        records = json.loads(publishers.elia(asked).body)
        return Answer(json.dumps([r for r in records if pd.Timestamp(r["datetime"]) < end]))

    return answer


def fetched(home, first, last):
    with open_archive(Workspace.at(home).archive) as archive:
        scope = Scope("BE", MARKETS["BE"], first, last, TODAY.date())
        notices = fetch(archive, SOURCES["elia"], [scope], now_utc=TODAY, with_stacks=True)
        assert notices.archived.notices.failures == ()
        return [json.loads(archive.body(receipt.sha256)) for receipt in archive.receipts()]


@pytest.mark.parametrize(
    ("stopped", "days", "new_days"),
    [
        ("2026-11-24", ("2026-11-23", "2026-11-26"), 3),
        ("2026-11-26", ("2026-11-23", "2026-11-26"), 1),
        ("2026-11-24", ("2026-12-20", "2026-12-20"), 1),
        ("2027-01-01", ("2026-11-23", "2026-11-26"), 0),
        ("2026-12-20", ("2026-12-20", "2026-12-20"), 0),  # only a day late
    ],
)
def test_the_new_dataset_is_used_once_the_old_has_stopped(home, publisher, stopped, days, new_days):
    publisher("elia").answer = elia_until(stopped)
    replies = fetched(home, *map(date.fromisoformat, days))
    assert sum(r["imbalanceprice"] == 77 for reply in replies for r in reply) == 96 * new_days


def test_each_period_follows_its_datasets_rule_and_the_old_one_wins(home, publisher, tmp_path):
    publisher("elia").answer = elia_until("2026-11-25")
    fetched(home, date(2026, 11, 24), date(2026, 11, 25))
    simulated = [{"datetime": f"2026-11-{day}T12:00:00+00:00"} | NEW for day in (23, 24)]
    assert load(home, save(tmp_path, "new.json", json.dumps(simulated), 2027)).failures == []
    assert query(
        home,
        "SELECT day(settlement_date), published_price_per_mwh, reason, count(*)"
        " FROM reconciliation GROUP BY ALL ORDER BY ALL",
    ) == [(24, 104, "exact", 96), (25, 77, "exact", 96)]
    said = imbalance(home, "explain", "BE", "2026-11-25", 1).out
    assert "Incentivising component: 7.00" in said
    assert (
        "96 periods are from Elia's dataset for its new rule" in report(home, "BE", "2026-11").text
    )


def test_a_file_of_only_simulated_prices_is_skipped():
    found = reading(json.dumps([{"datetime": "2026-11-23T22:45:00+00:00"} | NEW]))
    assert (found.status, "simulation" in found.note) == ("skipped", True)


def test_alpha_did_not_fade_before_february_2022():
    # At 450 MW the curve is at half of 200, and a marginal price of 300 halves that again.
    given = np.array([450.0, 450.0, 300.0])
    assert (be.alpha(*given), be.alpha(*given, fades=False)) == (50, 100)


def test_doctor_notices_a_dataset_that_has_stopped(home, publisher):
    old = elia_until("2026-11-24")
    publisher("elia").answer = lambda asked: Answer("[]") if "ods212" in asked.path else old(asked)
    assert "no data for 2026-12-17" in imbalance(home, "doctor", "--source", "elia", status=1).out


def test_denmarks_volume_is_called_what_it_was_on_each_date():
    def note(month):
        return SOURCES["energinet"].imbalance_note(month, month.replace(day=28))

    said = [note(date(*month, 1)) for month in ((2025, 4), (2025, 10), (2026, 4))]
    assert [("25 MW" in each, "mFRR" in each) for each in said] == [
        *((False, False), (True, False), (False, True))
    ]
