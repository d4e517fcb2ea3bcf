import json
import shutil
from datetime import date

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from pipelines.errors import UserError
from pipelines.ingest.archive import open_archive
from pipelines.publishing import inputs, standing
from pipelines.publishing.alerts import alert
from pipelines.publishing.front_page import write_front_page
from pipelines.settings import Email
from pipelines.sources.request import Scope
from pipelines.steps.publish import publish
from pipelines.workspace import Workspace
from reports.render import Rendered
from tests.support.editions import bare_report
from tests.support.mail import free_port, mailbox
from tests.support.markets import plain_csv
from tests.support.product import MARKETS, imbalance, load, save, set_clock
from tests.support.server import Answer, serving

RUN = ("run", "--from", "2021-04-13", "--to", "2021-04-13", "--no-stacks")


@pytest.mark.long
def test_each_edition_is_sent_once_even_if_the_first_attempt_fails(home, publisher):
    publisher("elexon")
    port = free_port()
    save(
        home,
        "imbalance.toml",
        f'[email]\nhost = "127.0.0.1"\nport = {port}\nsecurity = "none"\nsender ='
        ' "a@example.org"\nreports_to = ["b@example.org"]\n',
    )
    result = imbalance(home, *RUN, status=1)
    assert "E-mail through 127.0.0.1" in result.errors[0]
    assert "GB-2021-04.pdf" in result.out
    with mailbox(port) as messages:
        imbalance(home, *RUN)
        imbalance(home, *RUN)
    (message,) = messages
    assert message["Subject"] == "Imbalance prices in Great Britain: April 2021, edition 1"
    assert [part.get_filename() for part in message.iter_attachments()] == [
        "GB-2021-04.html",
        "GB-2021-04.pdf",
    ]


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_one_channel_failing_stops_no_other_and_shows_no_secret(monkeypatch):
    def check(server, session, envelope, mechanism, login):
        return AuthResult(success=login.password == b"right", handled=False)

    port = free_port()
    email = Email(
        host="127.0.0.1",
        port=port,
        security="none",
        user="u",
        sender="a@example.org",
        alerts_to=("b@example.org",),
    )
    with (
        mailbox(port, authenticator=check, auth_require_tls=False) as messages,
        serving(lambda asked: Answer("", 500)) as hook,
    ):
        monkeypatch.setenv("IMBALANCE_ALERT_WEBHOOK", f"{hook.url}/hunter2")
        for password, cause in (
            ("right", "HTTP 500"),
            ("hunter2", "IMBALANCE_SMTP_PASSWORD was refused"),
        ):
            monkeypatch.setenv("IMBALANCE_SMTP_PASSWORD", password)
            with pytest.raises(UserError, match=cause) as error:
                alert(email, "GB is stale.")
            assert "hunter2" not in str(error.value)
    assert [message.get_content().strip() for message in messages] == ["GB is stale."]
    assert messages[0]["Date"].datetime.date() == date(2026, 10, 15)
    assert messages[0]["Message-ID"].endswith("@example.org>")


class Office:
    """A workspace with two French months, whose reports are stand-ins that cost no time."""

    def __init__(self, home):
        self.home, self.port = home, free_port()
        self.faults = {}  # by month, the error that building its report raises
        self.words = "First words"

    def report(self, db, settings, code, window):
        if window.code in self.faults:
            raise self.faults[window.code]
        return bare_report(window.code, self.words)

    def set_up_mail(self, recipients=("b@example.org",)):
        save(
            self.home,
            "imbalance.toml",
            f'[email]\nhost = "127.0.0.1"\nport = {self.port}\nsecurity = "none"\n'
            f'sender = "Monitor <a@example.org>"\nreports_to = {json.dumps(recipients)}\n',
        )

    def run(self, is_refresh=True):
        scope = Scope("FR", MARKETS["FR"], date(2023, 1, 1), date(2023, 2, 28), date(2023, 3, 1))
        return publish(Workspace.at(self.home), [scope], is_refresh=is_refresh)


@pytest.fixture
def office(home, whole, monkeypatch):
    shutil.copytree(whole, home, ignore=shutil.ignore_patterns("reports"))
    Workspace.at(home).create()
    office = Office(home)
    monkeypatch.setattr(inputs, "market_data", office.report)
    monkeypatch.setattr(standing, "market_report", lambda report: report)
    monkeypatch.setattr("pipelines.publishing.editions.render", lambda report: Rendered("-", b"-"))
    return office


def subjects(messages):
    return [message["Subject"] for message in messages]


BOTH = ["2023-01, edition 1", "2023-02, edition 1"]


@pytest.mark.parametrize("is_refresh", [True, False])
def test_a_run_that_dies_between_two_editions_loses_no_mail(office, is_refresh):
    office.set_up_mail()
    office.faults["2023-02"] = KeyboardInterrupt()
    with mailbox(office.port) as messages:
        with pytest.raises(KeyboardInterrupt):
            office.run(is_refresh)
        office.faults.clear()
        office.run(is_refresh)
        office.run(is_refresh)
    assert subjects(messages) == BOTH
    first, second = (message["Message-ID"] for message in messages)
    assert first != second
    assert first.endswith("@example.org>")


def test_editions_from_before_mail_was_set_up_are_not_sent(office):
    office.run()
    office.set_up_mail()
    with mailbox(office.port) as messages:
        office.run()
        assert len(office.run(is_refresh=False).files) == 4
    assert messages == []


@pytest.mark.parametrize("is_refresh", [True, False])
def test_a_report_written_on_request_still_reaches_the_subscribers(office, is_refresh):
    office.set_up_mail()
    for period in ("2023-02", "2023-02-01"):  # the day is nobody's but its reader's
        imbalance(office.home, "report", "--market", "FR", "--period", period)
    with mailbox(office.port) as messages:
        office.run(is_refresh)
        office.run(is_refresh)
    assert subjects(messages) == BOTH


@pytest.mark.parametrize("is_refresh", [True, False])
def test_a_month_under_way_is_kept_up_to_date_and_sent_only_once_over(
    office, monkeypatch, is_refresh
):
    office.set_up_mail()
    set_clock(monkeypatch, "2023-02-10 12:00")
    imbalance(office.home, "report", "--market", "FR", "--period", "2023-02")
    office.words = "More days"
    load(
        office.home, save(office.home, "more.csv", plain_csv(first="2023-02-05", last="2023-02-06"))
    )
    with mailbox(office.port) as messages:
        office.run(is_refresh)
        assert subjects(messages) == BOTH[:1]
        set_clock(monkeypatch, "2023-03-01 04:30")
        office.run(is_refresh)
    assert subjects(messages) == [BOTH[0], "2023-02, edition 2"]


def test_a_report_that_fails_stops_no_other(office):
    office.set_up_mail()
    office.faults["2023-01"] = KeyError("spread")
    with mailbox(office.port) as messages:
        assert office.run().notices.failures == (
            "The FR report for January 2023 could not be written: KeyError: 'spread'.",
        )
        office.faults.clear()
        assert office.run().notices.failures == ()
    assert subjects(messages) == BOTH[::-1]


def test_a_refused_message_is_tried_again_and_a_refused_address_is_named(office):
    accepted = []

    class Choosy:
        async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
            if address == "gone@example.org":
                return "550 No such user"
            envelope.rcpt_tos.append(address)
            return "250 OK"

        async def handle_DATA(self, server, session, envelope):  # noqa: N802
            if b"Subject: 2023-01" in envelope.content:
                return "552 Too large"
            accepted.append(envelope.rcpt_tos)
            return "250 OK"

    office.set_up_mail(("b@example.org", "gone@example.org"))
    server = Controller(Choosy(), "127.0.0.1", office.port, server_hostname="localhost")
    server.start()
    try:
        (january, february), again = (office.run().notices.failures for _ in range(2))
    finally:
        server.stop()
    assert january.startswith("FR/2023-01/edition-1")
    assert "Too large" in january
    assert "gone@example.org" in february
    assert again == (january,)
    assert accepted == [["b@example.org"]]


def test_stray_and_damaged_files_are_not_listed_or_sent_and_stop_nothing(office):
    office.set_up_mail()
    assert len(office.run().notices.failures) == 1  # no server yet, so both wait to be sent
    france = office.home / "reports/FR"
    january, february = france / "2023-01", france / "2023-02"
    shutil.copytree(january, france / "2023-01 copy")
    shutil.copytree(january, france / "2023-1")
    shutil.copytree(france, france.with_name("FR copy"))
    for name in ("edition-1 copy", "edition-01", "edition-7"):
        shutil.copytree(january / "edition-1", january / name)
    for number, record in enumerate(("{", "[1]", "null", "{}", b"\xff"), 2):
        save(february, f"edition-{number}/edition.json", record)
        save(february, f"edition-{number}/unsent", "")
    for name in ("edition-7", ".draft", "edition-1/figures.parquet", "../notes"):
        save(february, name, b"\xff")
    write_front_page(Workspace.at(office.home))
    assert (office.home / "reports/index.html").read_text().count(">PDF<") == 2
    office.words = "Other words"
    load(
        office.home, save(office.home, "more.csv", plain_csv(first="2023-02-05", last="2023-02-06"))
    )
    with mailbox(office.port) as messages:
        assert office.run().notices.failures == ()
    assert subjects(messages) == [*BOTH, "2023-02, edition 8"]


def test_a_report_whose_data_is_gone_is_kept_and_warned_of(office):
    office.run()
    with open_archive(office.home / "raw/archive.sqlite") as archive:
        archive.set_withdrawn([each.sha256 for each in archive.receipts()], is_withdrawn=True)
    load(office.home)
    published = office.run()
    assert (published.files, published.notices.failures) == ((), ())
    assert "FR report for January 2023 no longer has its data" in published.notices.warnings[0]
