"""Whatever keeps the refresh from running is alerted, and red always means work."""

import json
from datetime import datetime

import dagster as dg
import pytest

from pipelines.defs.launch import dagster_home
from pipelines.defs.project import definitions
from pipelines.defs.watch import watch
from pipelines.settings import Refresh
from pipelines.steps.checks import suite_results
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from tests.support.mail import free_port, mailbox
from tests.support.markets import plain_csv
from tests.support.product import load, save, set_clock
from tests.support.server import Answer, serving


def test_a_typing_mistake_in_the_settings_is_alerted_once_a_day(home, monkeypatch):
    port = free_port()
    email = (
        f'[email]\nhost = "127.0.0.1"\nport = {port}\nsecurity = "none"\n'
        'sender = "a@example.org"\nalerts_to = ["b@example.org"]\n'
    )
    save(home, "imbalance.toml", email)
    dagster_home(Workspace.at(home))
    save(home, "imbalance.toml", email + "[refresh\n")
    monkeypatch.setenv("IMBALANCE_HOME", str(home))
    schedule = definitions(Refresh()).resolve_schedule_def("nightly_refresh")
    with mailbox(port) as messages, dg.instance_for_test() as instance:
        for _ in range(2):
            with pytest.raises(Exception, match="nightly_refresh"):
                schedule.evaluate_tick(dg.build_schedule_context(instance))
            assert watch(Workspace.at(home), datetime(2026, 10, 15, 11)) == []
    tick, watched = (message.get_content() for message in messages)
    assert tick.startswith("The nightly refresh could not start.")
    assert watched.startswith("No refresh can run.")
    assert "imbalance.toml" in tick


def test_a_refresh_that_is_overdue_is_alerted(home, monkeypatch):
    workspace, started = Workspace.at(home), datetime(2020, 1, 1, 12)
    dagster_home(workspace)
    with serving(lambda asked: Answer()) as hook:
        monkeypatch.setenv("IMBALANCE_ALERT_WEBHOOK", hook.url)
        for moment, count in (("02 10:00", 0), ("02 11:00", 1), ("02 12:00", 1), ("03 12:00", 2)):
            set_clock(monkeypatch, f"2020-01-{moment}")
            watch(workspace, started)
            assert len(hook.asked) == count
        with dg.DagsterInstance.from_config(str(workspace.dagster)) as instance:
            dg.GraphDefinition(name="empty").to_job().execute_in_process(
                instance=instance, tags={"dagster/schedule_name": "nightly_refresh"}
            )
        set_clock(monkeypatch, "2020-01-04 12:00")
        watch(workspace, started)
    assert len(hook.asked) == 2
    assert "overdue: the one of 2020-01-02 04:30 UTC" in json.loads(hook.asked[0].body)["text"]


def test_only_a_recent_and_lasting_fault_in_a_followed_market_is_red(home, tmp_path):
    recent = {"first": "2026-09-01", "last": "2026-10-10"}
    spiked = plain_csv("NL", **recent, short_price=5000).splitlines()
    spiked[5] = spiked[5].replace(",60,", ",7,")  # one impossible row in a thousand
    contents = [
        plain_csv("FR", **recent, drop=["reference_price"]),
        plain_csv("AT", **recent, drop=["reference_price"]),
        plain_csv("ES", drop=["reference_price"]),
        "\n".join(spiked) + "\n",
    ]
    load(home, *(save(tmp_path, f"{n}.csv", content) for n, content in enumerate(contents)))
    with store.reading(home / "warehouse.duckdb") as db:
        results = suite_results(db, ["FR", "ES", "NL"]).values()
    red, odd = (
        [line for result in results for line in result.problems(needs_action=kind)]
        for kind in (True, False)
    )
    assert [line[:54] for line in red] == ["FR, from 2026-09-01: 960 periods with no exchange pric"]
    assert {line[:2] for line in odd} == {"AT", "ES", "NL"}
    assert any("extreme but legal" in line for line in odd)
