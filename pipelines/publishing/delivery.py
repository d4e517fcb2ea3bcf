"""Sending reports and alerts by e-mail, and alerts to a webhook."""

import os
import smtplib
import ssl
from collections.abc import Sequence
from email.message import EmailMessage
from pathlib import Path

import requests

from pipelines.errors import UserError
from pipelines.publishing.index import Edition, editions
from pipelines.settings import Email
from pipelines.workspace import Workspace

_TIMEOUT_SECONDS = 30
_UNSENT = "unsent"


def deliver(workspace: Workspace, issued: Sequence[Edition]) -> None:
    """E-mail the new editions, and any that an earlier attempt failed to send."""
    email = workspace.settings.email
    if not email or not email.reports_to:
        return
    for edition in issued:
        if edition.is_new:
            (edition.folder / _UNSENT).touch()
    for edition in editions(workspace):
        if (edition.folder / _UNSENT).exists():
            record = edition.record
            label = " (simulated data)" if record["is_simulated"] else ""
            subject = f"{record['title']}, edition {edition.number}{label}"
            _send(
                email,
                email.reports_to,
                subject,
                f"{record['subtitle']}, attached as PDF and HTML.",
                edition.files,
            )
            (edition.folder / _UNSENT).unlink()


def alert(email: Email | None, text: str) -> None:
    """Try every channel that is set up, then raise for any that failed."""
    failures = []
    # A webhook's address is its password, so it comes from the environment and is never shown.
    if webhook := os.environ.get("IMBALANCE_ALERT_WEBHOOK"):
        try:
            status = requests.post(
                webhook, json={"text": text}, timeout=_TIMEOUT_SECONDS
            ).status_code
            if status >= 300:
                failures.append(f"The alert webhook answered HTTP {status}.")
        except (requests.RequestException, ValueError) as error:
            failures.append(f"The alert webhook could not be reached ({type(error).__name__}).")
    if email and email.alerts_to:
        try:
            _send(email, email.alerts_to, "imbalance-monitor needs attention", text)
        except UserError as error:
            failures.append(str(error))
    if failures:
        raise UserError(" ".join(failures))


def _send(
    email: Email, recipients: Sequence[str], subject: str, text: str, files: Sequence[Path] = ()
) -> None:
    try:
        message = EmailMessage()
        message["From"], message["To"] = email.sender, ", ".join(recipients)
        message["Subject"] = " ".join(subject.split())
        message.set_content(text)
        for file in files:
            kind, subtype = ("application", "pdf") if file.suffix == ".pdf" else ("text", "html")
            message.add_attachment(file.read_bytes(), kind, subtype, filename=file.name)
        with _connect(email) as server:
            if email.security == "starttls":
                server.starttls(context=ssl.create_default_context())
            if email.user:
                server.login(email.user, os.environ.get("IMBALANCE_SMTP_PASSWORD", ""))
            server.send_message(message)
    except (OSError, ValueError) as error:
        # The server's words are left out of a failed login, since they may repeat the password.
        is_secret = isinstance(error, smtplib.SMTPAuthenticationError | UnicodeError)
        cause = "the user or IMBALANCE_SMTP_PASSWORD was refused" if is_secret else error
        raise UserError(f"E-mail through {email.host}:{email.port} failed: {cause}.") from None


def _connect(email: Email) -> smtplib.SMTP:
    if email.security == "tls":
        context = ssl.create_default_context()
        return smtplib.SMTP_SSL(email.host, email.port, timeout=_TIMEOUT_SECONDS, context=context)
    return smtplib.SMTP(email.host, email.port, timeout=_TIMEOUT_SECONDS)
