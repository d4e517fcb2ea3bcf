"""A recent price beyond a market's threshold is told once, by a refresh and not by a backfill."""

import json
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import dagster as dg
import pytest

from analytics.support.windows import Window
from pipelines.defs.project import definitions
from pipelines.errors import UserError
from pipelines.publishing import alerts
from pipelines.publishing.mail import PartlySentError
from pipelines.publishing.standing import Shelf
from pipelines.settings import Refresh
from pipelines.steps.pending import is_level
from pipelines.steps.price_alerts import is_backfill, send_price_alerts
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from tests.support import files, five_more, publishers, shortcuts
from tests.support.mail import free_port, mailbox
from tests.support.product import imbalance, load, save, set_clock
from tests.support.server import Answer, serving

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
HEADER = "market,start,minutes,currency,short_price,long_price\n"
# The clocks go back on 29 October, so 00:00 and 01:00 UTC are both 02:00 on the local clock.
PRICES = f"""{HEADER}\
AT,2023-10-28T10:00Z,60,EUR,500,500
AT,2023-10-28T11:00Z,60,EUR,0,0
AT,2023-10-29T00:00Z,60,EUR,600,-40
AT,2023-10-29T01:00Z,60,EUR,900,20
AT,2023-10-29T02:00Z,60,EUR,900,20
ES,2023-10-28T22:00Z,60,EUR,,700
XX,2023-10-28T10:00Z,60,HUF,40000,40000
"""
OWN_MARKET = '[markets.XX]\nname = "Mine"\ntime_zone = "UTC"\nsources = []\n'
DOCUMENTS = {
    "prices.csv": PRICES,
    # Both stacks give 50, which is the published price only on the 13th.
    "gb.json": files.insights("DISEBSP", [files.price_row(), files.price_row("2021-04-14", 1, 70)]),
    "stacks.json": files.insights(
        "ISPSTACK", [*files.worked_stack(), *files.worked_stack(day="2021-04-14")]
    ),
    # 1 MWh for 50,000 HUF, in a short system.
    "poz.xlsx": files.mavir("Poz", [("2023-10-13", "00:00 00:15", 1000, 50_000, 50, -1000)]),
    "neg.xlsx": files.mavir("Neg", [("2023-10-13", "00:00 00:15", 1000, 50_000, 50, -1000)]),
    **{f"{name}.csv": five_more.FILES[name] for name in ("rebap", "modules", "index", "balance")},
}


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    home = tmp_path_factory.mktemp("priced")
    save(home, "imbalance.toml", OWN_MARKET)
    with pytest.MonkeyPatch.context() as patch:
        shortcuts.build_only(patch, "periods", "coverage", "reconciliation")
        paths = [save(home / "files", name, content) for name, content in DOCUMENTS.items()]
        assert load(home, *paths).failures == []
    return home


@pytest.fixture
def home(loaded, tmp_path, monkeypatch):
    set_clock(monkeypatch, "2023-10-30 04:30")
    return shutil.copytree(loaded, tmp_path / "my home")


@pytest.fixture
def hook(monkeypatch):
    with serving(lambda asked: Answer()) as server:
        monkeypatch.setenv("IMBALANCE_ALERT_WEBHOOK", f"{server.url}/hunter2")
        yield server


def texts(hook):
    return [json.loads(asked.body)["text"] for asked in hook.asked]


def watch(home, *codes, more="", **thresholds):
    keys = "".join(f"alert_{side}_per_mwh = {value}\n" for side, value in thresholds.items())
    known = "".join(f"[markets.{code}]\n{keys}" for code in codes if code != "XX")
    save(home, "imbalance.toml", f"{OWN_MARKET}{keys if 'XX' in codes else ''}{known}{more}")


def send(home, *codes):
    notices = send_price_alerts(Workspace.at(home), codes)
    assert notices.failures == ()
    return notices.warnings


def email(port):
    return (
        f'[email]\nhost = "127.0.0.1"\nport = {port}\nsecurity = "none"\n'
        'sender = "a@example.org"\nalerts_to = ["b@example.org"]\n'
    )


def test_a_day_beyond_both_thresholds_is_one_message_whose_commands_run(home, hook):
    port = free_port()
    watch(home, "AT", above=500, below=0, more=email(port))  # the 28th only touches both
    with mailbox(port) as messages:
        assert send(home, "AT") == ()
    (text,), (mail,) = texts(hook), messages
    assert text.splitlines() == [
        "Price alert for Austria (AT), 2023-10-29",
        "",
        "The short price peaked at 900.00 EUR/MWh in period 4, from 02:00 CET (01:00 UTC).",
        "Prices were above your threshold of 500.00 in 3 periods.",
        "To see how it came about, run:",
        f"imbalance explain AT 2023-10-29 4 --home '{home}'",
        "",
        "The long price fell to -40.00 EUR/MWh in period 3, from 02:00 CEST (00:00 UTC).",
        "Prices were below your threshold of 0.00 in 1 period.",
        "To see how it came about, run:",
        f"imbalance explain AT 2023-10-29 3 --home '{home}'",
    ]
    assert mail.get_content().splitlines() == text.splitlines()
    assert mail["Subject"].strip() == (
        "Price alert for Austria (AT), 2023-10-29: 900.00 EUR/MWh and -40.00 EUR/MWh"
    )
    explained = imbalance(home / "elsewhere", *shlex.split(text.splitlines()[-1])[1:])
    assert "long price -40.00" in explained.out


def test_each_market_and_local_day_is_told_once(home, hook, tmp_path, prices_only):
    watch(home, "AT", "ES", above=499)
    with ThreadPoolExecutor() as pool:  # two runs that overlap
        assert list(pool.map(lambda _: send(home, "AT", "ES"), range(2))) == [(), ()]
    assert sorted(text.splitlines()[0][-16:] for text in texts(hook)) == [
        "(AT), 2023-10-28",
        "(AT), 2023-10-29",
        "(ES), 2023-10-29",
    ]
    more = "SIMULATED DATA\n" + HEADER + "AT,2023-10-29T01:00Z,60,EUR,2000,-90\n"
    load(home, save(tmp_path, "revised.csv", more + "AT,2023-10-29T23:00Z,60,EUR,-9,-9\n", 2025))
    watch(home, "AT", "ES", above=450, below=-5)
    assert send(home, "AT", "ES") == ()
    (new,) = texts(hook)[3:]
    assert new.startswith("Simulated data")
    assert "2023-10-30\n\nThe imbalance price fell to -9.00" in new


@pytest.mark.parametrize(
    ("code", "moment", "count"),
    [
        ("AT", "2023-11-05 22:30", 1),
        ("AT", "2023-11-05 23:30", 0),  # the 8th day in Vienna
        ("HU", "2023-10-26 12:00", 1),
        ("HU", "2023-10-27 12:00", 0),
    ],
)
def test_a_day_is_recent_for_longer_where_prices_come_late(
    home, hook, monkeypatch, code, moment, count
):
    set_clock(monkeypatch, moment)
    watch(home, code, above=500)
    assert send(home, code) == ()
    assert len(hook.asked) == count


@pytest.mark.parametrize(
    ("code", "day", "setters"),
    [
        ("GB", "2021-04-15", ["UNIT-1", None]),
        ("HU", "2023-10-14", ["the cost of upward aFRR (1.00 MWh)"]),
        ("DE", "2024-05-14", ["balancing energy (module 1)"]),  # -5, beside 30 and 0
    ],
)
def test_what_set_a_price_is_told_where_ours_matches(home, hook, monkeypatch, code, day, setters):
    set_clock(monkeypatch, f"{day} 04:30")
    watch(home, code, **{"below": 60} if code == "DE" else {"above": 0})
    assert send(home, code) == ()
    told = [text.partition("set by ")[2].partition(".\n")[0] or None for text in texts(hook)]
    assert told == setters


def test_prices_in_another_currency_are_not_taken_for_the_markets_own(home, hook):
    watch(home, "XX", above=500)
    (warning,) = send(home, "XX")
    assert "prices in HUF raise no alert, since its thresholds are in EUR" in warning
    assert hook.asked == []


def test_an_alert_waits_for_a_channel_and_each_channel_gets_it_once(home, hook, monkeypatch):
    port = free_port()
    watch(home, "ES", above=500)
    with monkeypatch.context() as patch:
        patch.delenv("IMBALANCE_ALERT_WEBHOOK")
        assert "nowhere to go" in send(home, "ES")[0]
    watch(home, "ES", above=500, more=email(port))
    hook.answer = lambda asked: Answer("", 500)
    (warning,) = send(home, "ES")
    assert "HTTP 500" in warning
    assert "E-mail through" in warning
    assert "hunter2" not in warning
    hook.answer = lambda asked: Answer()
    assert "HTTP" not in send(home, "ES")[0]
    with mailbox(port) as messages:
        assert send(home, "ES") == send(home, "ES") == ()
    assert (len(hook.asked), len(messages)) == (2, 1)
    assert "The long price peaked at 700.00" in messages[0].get_content()


def test_a_refused_recipient_does_not_repeat_it_for_the_others(home, monkeypatch):
    def refuse_one(*arguments):
        raise PartlySentError("c@example.org was refused.")

    monkeypatch.setattr(alerts, "send", refuse_one)
    watch(home, "ES", above=500, more=email(free_port()))
    assert "c@example.org" in send(home, "ES")[0]
    assert send(home, "ES") == ()


def test_a_fault_in_one_message_stops_no_other_and_is_tried_again(home, hook, monkeypatch):
    watch(home, "ES", "HU", above=500, more="stale_after_days = 20\n")  # Hungary's
    with monkeypatch.context() as patch:
        patch.setattr("pipelines.engines.hu_activations.explanation.set_by", lambda _: 1 / 0)
        (warning,) = send(home, "HU", "ES")
    assert "HU, 2023-10-13" in warning
    assert "ZeroDivisionError" in warning
    assert send(home, "HU", "ES") == ()
    assert [text.split()[3] for text in texts(hook)] == ["Spain", "Hungary"]


@pytest.mark.parametrize(
    ("thresholds", "complaint"),
    [
        ({"above": 5, "below": 5}, "AT: alert_above_per_mwh must be greater than alert_below"),
        ({"above": "nan"}, "AT.alert_above_per_mwh: input should be a finite number"),
        ({"below": '"500"'}, "AT.alert_below_per_mwh: input should be a valid number"),
        ({"below": "true"}, "AT.alert_below_per_mwh: input should be a valid number"),
    ],
)
def test_a_threshold_that_makes_no_sense_is_refused(tmp_path, thresholds, complaint):
    watch(tmp_path, "AT", **thresholds)
    with pytest.raises(UserError, match=complaint):
        Workspace.at(tmp_path).settings.code("AT")


def test_a_threshold_outdates_no_table_and_no_report(home):
    before = Workspace.at(home)
    with store.reading(before.warehouse) as db:
        inputs = Shelf(before, db).market("AT", Window.parse("2023-10")).inputs
        watch(home, "AT", above=500, below=-100)
        after = Workspace.at(home)
        assert is_level(db, after.settings)
        assert Shelf(after, db).market("AT", Window.parse("2023-10")).inputs == inputs
    assert "alert" not in after.settings.model_dump_json()  # so earlier releases' digests stand


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2023-10-29", "2023-10-29", False),
        ("2023-10-27", "2023-10-28", True),
        ("2023-09-27", "2023-10-29", False),  # 33 days, of which 2 are held
        ("2023-09-26", "2023-10-29", True),
    ],
)
def test_a_run_of_old_days_or_of_a_long_history_is_a_backfill(home, first, last, expected):
    days = map(date.fromisoformat, (first, last))
    assert is_backfill(Workspace.at(home), "AT", *days) is expected


@pytest.fixture
def british(tmp_path, publisher, monkeypatch):
    """An empty workspace, on 15 April 2021. Every price is 50, and each day's first has a stack."""
    shortcuts.build_only(monkeypatch, "periods", "coverage", "reconciliation")
    set_clock(monkeypatch, "2021-04-15 04:30")

    def answer(asked):
        reply = publishers.elexon(asked)
        return Answer(reply.body.replace("UNIT-1", "T_A-1"))

    publisher("elexon").answer = answer
    return tmp_path / "british"


@pytest.mark.long
def test_the_command_alerts_once_it_has_the_stacks_but_not_in_a_backfill(
    british, hook, monkeypatch
):
    monkeypatch.setattr("pipelines.cli.loading._EARLY_PUBLICATION_DAYS", 1)
    watch(british, "GB", above=49)
    run = ("run", "--no-reports", "--from")
    imbalance(british, *run, "2021-04-13", "--to", "2021-04-13", "--no-stacks")
    assert hook.asked == []
    imbalance(british, *run, "2021-04-14")
    without_stack, with_stack = texts(hook)
    assert "set by" not in without_stack
    assert with_stack.splitlines()[2:6] == [
        "The imbalance price peaked at 50.00 GBP/MWh in period 1, from 00:00 BST (23:00 UTC).",
        "Prices were above your threshold of 49.00 in 48 periods.",
        "That price was set by T_A-1 [Plant A, CCGT].",
        "It is indicative, not settled, and may change.",
    ]


def test_the_schedule_and_cron_alert_whatever_else_fails(british, hook, monkeypatch):
    refresh = "[refresh]\nfirst_date = 2021-04-14\nstacks = false\n"
    watch(british, "GB", above=49, more=refresh)
    monkeypatch.setenv("IMBALANCE_HOME", str(british))
    defs = definitions(Refresh())
    job = defs.resolve_job_def("run")
    with (
        dg.instance_for_test() as instance,
        dg.build_schedule_context(instance, repository_def=defs.get_repository_def()) as context,
    ):
        (run,) = defs.resolve_schedule_def("nightly_refresh").evaluate_tick(context).run_requests
    options = {"tags": run.tags, "asset_selection": run.asset_selection}
    hook.answer = lambda asked: Answer("", 500)
    assert job.execute_in_process(run.run_config | QUIET, **options).success
    assert len(hook.asked) == 1

    hook.answer = lambda asked: Answer()
    monkeypatch.setattr("pipelines.steps.publish.publish", lambda *_, **__: 1 / 0)
    result = imbalance(british, "run", "--refresh", "--market", "BE", "--market", "GB", status=1)
    assert "Elia" in result.err
    assert "ZeroDivisionError" in result.err
    assert len(hook.asked) == 2
    assert texts(hook)[1].startswith("Price alert for Great Britain (GB), 2021-04-14")
