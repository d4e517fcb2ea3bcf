"""Alerts, by e-mail and to a webhook. They must get out even when the settings are broken."""

import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

import requests

from pipelines.errors import UserError
from pipelines.publishing.mail import PartlySentError, send
from pipelines.settings import Email
from pipelines.support.locks import taking_turns
from pipelines.workspace import Workspace

_TIMEOUT_SECONDS = 30
_LAST_EMAIL = "email.json"
_TROUBLE = "imbalance-monitor needs attention"
# Takes a subject and a text, and raises UserError if it cannot send them.
_Channel = Callable[[str, str], None]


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
    return send_topics(workspace, {f"{occasion} {text}": text for text in texts})


def send_topics(
    workspace: Workspace, texts: Mapping[str, str], subject: str = _TROUBLE
) -> list[str]:
    """The same, for texts by topic. A topic is told once, however its text changes.

    Once a channel has taken it, a topic has a mark, which names the channels that still have not.
    """
    channels, failures = _channels(email_of(workspace)), []
    with taking_turns(workspace.home, "alerts"):
        owed = {topic: _owed(workspace, topic, channels) for topic in texts}
        for name, channel in channels.items():
            news = [topic for topic in texts if name in owed[topic]]
            if not news:
                continue
            try:
                channel(subject, "\n".join(texts[topic] for topic in news))
            except PartlySentError as error:  # trying again would repeat it for the others
                failures.append(str(error))
            except UserError as error:
                failures.append(str(error))
                continue
            workspace.alerts.mkdir(exist_ok=True)
            for topic in news:
                owed[topic].remove(name)
                _mark(workspace, topic).write_text(" ".join(owed[topic]), "utf-8")
    return failures


def is_sent(workspace: Workspace, topic: str) -> bool:
    """Whether it has gone out, and no channel is still waiting for it."""
    channels = _channels(email_of(workspace))
    return _mark(workspace, topic).exists() and not _owed(workspace, topic, channels)


def has_channel(workspace: Workspace) -> bool:
    return bool(_channels(email_of(workspace)))


def alert(email: Email | None, text: str) -> None:
    """Try every channel that is set up, then raise for any that failed."""
    failures = []
    for channel in _channels(email).values():
        try:
            channel(_TROUBLE, text)
        except UserError as error:
            failures.append(str(error))
    if failures:
        raise UserError(" ".join(failures))


def _mark(workspace: Workspace, topic: str) -> Path:
    return workspace.alerts / hashlib.sha256(topic.encode()).hexdigest()[:32]


def _owed(workspace: Workspace, topic: str, channels: Iterable[str]) -> list[str]:
    mark = _mark(workspace, topic)
    if not mark.exists():
        return list(channels)
    return [name for name in channels if name in mark.read_text("utf-8").split()]


def _channels(email: Email | None) -> dict[str, _Channel]:
    channels: dict[str, _Channel] = {}
    # A webhook's address is its password, so it comes from the environment and is never shown.
    if address := os.environ.get("IMBALANCE_ALERT_WEBHOOK"):
        channels["webhook"] = lambda subject, text: _post(address, text)
    if email and email.alerts_to:
        channels["email"] = partial(send, email, email.alerts_to)
    return channels


def _post(address: str, text: str) -> None:
    try:
        status = requests.post(address, json={"text": text}, timeout=_TIMEOUT_SECONDS).status_code
    except (requests.RequestException, ValueError) as error:
        cause = type(error).__name__
        raise UserError(f"The alert webhook could not be reached ({cause}).") from None
    if status >= 300:
        raise UserError(f"The alert webhook answered HTTP {status}.")
