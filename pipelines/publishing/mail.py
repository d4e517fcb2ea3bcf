"""One e-mail, written and handed to the mail server."""

import os
import smtplib
import ssl
from collections.abc import Sequence
from contextlib import closing, suppress
from datetime import UTC
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid, parseaddr
from pathlib import Path

from pipelines.errors import UserError
from pipelines.local_time import now_utc
from pipelines.settings import Email

_TIMEOUT_SECONDS = 30


class MailServerError(UserError):
    """The server cannot be reached or logged in to, so no other message would go now."""


class PartlySentError(UserError):
    """The message went to some of its recipients, and the server refused the others."""


def send(
    email: Email, recipients: Sequence[str], subject: str, text: str, files: Sequence[Path] = ()
) -> None:
    failed = f"E-mail through {email.host}:{email.port} failed"
    is_logged_in = False
    try:
        with closing(_connect(email)) as server:
            if email.security == "starttls":
                server.starttls(context=ssl.create_default_context())
            if email.user:
                server.login(email.user, os.environ.get("IMBALANCE_SMTP_PASSWORD", ""))
            is_logged_in = True
            refused = server.send_message(_message(email.sender, recipients, subject, text, files))
            # The message has been accepted, so a bad goodbye must not have it sent again.
            with suppress(OSError):
                server.quit()
    except (OSError, ValueError) as error:
        if is_logged_in:
            raise UserError(f"{failed}: {error}.") from None
        # The server's words are left out of a failed login, since they may repeat the password.
        is_secret = isinstance(error, smtplib.SMTPAuthenticationError | UnicodeError)
        cause = "the user or IMBALANCE_SMTP_PASSWORD was refused" if is_secret else error
        raise MailServerError(f"{failed}: {cause}.") from None
    if refused:
        raise PartlySentError(f"{failed} for {', '.join(refused)}, which the server refused.")


def _message(
    sender: str, recipients: Sequence[str], subject: str, text: str, files: Sequence[Path]
) -> EmailMessage:
    message = EmailMessage()
    message["From"], message["To"] = sender, ", ".join(recipients)
    message["Subject"] = " ".join(subject.split())
    message["Date"] = format_datetime(now_utc().replace(tzinfo=UTC))
    # Given no domain, `make_msgid` would put this machine's name in every message.
    domain = parseaddr(sender)[1].partition("@")[2] or "imbalance-monitor.invalid"
    message["Message-ID"] = make_msgid(domain=domain.encode("idna").decode())
    message.set_content(text)
    for file in files:
        kind, subtype = ("application", "pdf") if file.suffix == ".pdf" else ("text", "html")
        message.add_attachment(file.read_bytes(), kind, subtype, filename=file.name)
    return message


def _connect(email: Email) -> smtplib.SMTP:
    if email.security == "tls":
        context = ssl.create_default_context()
        return smtplib.SMTP_SSL(email.host, email.port, timeout=_TIMEOUT_SECONDS, context=context)
    return smtplib.SMTP(email.host, email.port, timeout=_TIMEOUT_SECONDS)
