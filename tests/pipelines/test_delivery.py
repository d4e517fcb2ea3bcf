import pytest
from aiosmtpd.smtp import AuthResult

from pipelines.errors import UserError
from pipelines.publishing.delivery import alert
from pipelines.settings import Email
from tests.support.mail import free_port, mailbox
from tests.support.product import imbalance, save
from tests.support.server import Answer, serving

pytestmark = pytest.mark.usefixtures("undrawn")
RUN = ("run", "--from", "2021-04-13", "--to", "2021-04-13", "--no-stacks")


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
