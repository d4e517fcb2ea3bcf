"""Sending reports and alerts by e-mail, and alerts to a webhook."""

import os

import requests

from pipelines.errors import UserError
from pipelines.locks import taking_turns
from pipelines.notices import Notices
from pipelines.publishing.index import UNSENT, Edition, editions
from pipelines.publishing.mail import MailServerError, PartlySentError, send
from pipelines.settings import Email
from pipelines.workspace import Workspace

_TIMEOUT_SECONDS = 30


def sends_reports(workspace: Workspace) -> bool:
    email = workspace.settings.email
    return bool(email and email.reports_to)


def deliver(workspace: Workspace) -> Notices:
    """E-mail every edition that is marked as unsent. One that fails is left for the next run."""
    email = workspace.settings.email
    if not email or not email.reports_to:
        return Notices()
    failures = []
    # Two runs that end together would otherwise both send the same editions.
    with taking_turns(workspace.home, "mail"):
        for edition in editions(workspace):
            if not (edition.folder / UNSENT).is_file():
                continue
            try:
                _send_edition(email, edition)
            except MailServerError as error:
                # Every other message would wait as long, and fail in the same way.
                failures.append(str(error))
                break
            except UserError as error:
                failures.append(f"{edition.place}: {error}")
                # Sending again would repeat it, every night, to those who did get it.
                if not isinstance(error, PartlySentError):
                    continue
            (edition.folder / UNSENT).unlink()
    return Notices(failures=tuple(failures))


def _send_edition(email: Email, edition: Edition) -> None:
    record = edition.record
    label = " (simulated data)" if record["is_simulated"] else ""
    files = [file for file in edition.files if file.is_file()]
    formats = " and ".join(file.suffix[1:].upper() for file in reversed(files))
    subject = f"{record['title']}, edition {edition.number}{label}"
    send(email, email.reports_to, subject, f"{record['subtitle']}, attached as {formats}.", files)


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
            send(email, email.alerts_to, "imbalance-monitor needs attention", text)
        except UserError as error:
            failures.append(str(error))
    if failures:
        raise UserError(" ".join(failures))
