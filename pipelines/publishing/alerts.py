"""Alerts, by e-mail and to a webhook. They must get out even when the settings are broken."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress

import requests

from pipelines.errors import UserError
from pipelines.publishing.mail import send
from pipelines.settings import Email
from pipelines.support.locks import taking_turns
from pipelines.workspace import Workspace

_TIMEOUT_SECONDS = 30
_LAST_EMAIL = "email.json"


def email_of(workspace: Workspace) -> Email | None:
    """The mail settings, or if they cannot be read, the last that could. They hold no secret."""
    path = workspace.alerts / _LAST_EMAIL
    try:
        email = workspace.settings.email
    except (UserError, OSError):
        with suppress(OSError, ValueError):
            return Email.model_validate_json(path.read_bytes())
        return None
    with suppress(OSError):  # a full disk is worth an alert too
        if email:
            path.parent.mkdir(exist_ok=True)
            path.write_text(email.model_dump_json(), "utf-8")
        else:
            path.unlink(missing_ok=True)
    return email


def send_once(workspace: Workspace, texts: Iterable[str], occasion: object = "") -> list[str]:
    """Send, in one message, those not yet sent on this occasion. Returns any failure to do so."""
    email = email_of(workspace)
    marks = {
        text: workspace.alerts / hashlib.sha256(f"{occasion} {text}".encode()).hexdigest()[:32]
        for text in texts
    }
    with taking_turns(workspace.home, "alerts"):
        news = [text for text, mark in marks.items() if not mark.exists()]
        failures = _failures(email, "\n".join(news)) if news else []
        # If one channel took it, trying again would repeat it there.
        if news and None in failures:
            workspace.alerts.mkdir(exist_ok=True)
            for text in news:
                marks[text].touch()
    return list(filter(None, failures))


def alert(email: Email | None, text: str) -> None:
    """Try every channel that is set up, then raise for any that failed."""
    if failures := list(filter(None, _failures(email, text))):
        raise UserError(" ".join(failures))


def _failures(email: Email | None, text: str) -> list[str | None]:
    """For each channel that is set up, why it did not take the alert, or None if it did."""
    failures = []
    # A webhook's address is its password, so it comes from the environment and is never shown.
    if webhook := os.environ.get("IMBALANCE_ALERT_WEBHOOK"):
        try:
            status = requests.post(
                webhook, json={"text": text}, timeout=_TIMEOUT_SECONDS
            ).status_code
            failures.append(f"The alert webhook answered HTTP {status}." if status >= 300 else None)
        except (requests.RequestException, ValueError) as error:
            failures.append(f"The alert webhook could not be reached ({type(error).__name__}).")
    if email and email.alerts_to:
        try:
            send(email, email.alerts_to, "imbalance-monitor needs attention", text)
            failures.append(None)
        except UserError as error:
            failures.append(str(error))
    return failures
