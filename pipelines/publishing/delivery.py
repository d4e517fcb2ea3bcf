"""Sending each edition to the subscribers, once."""

from pipelines.errors import UserError
from pipelines.publishing import ledger
from pipelines.publishing.index import Edition, editions
from pipelines.publishing.mail import MailServerError, PartlySentError, send
from pipelines.publishing.standing import Standing
from pipelines.settings import Email
from pipelines.support.locks import taking_turns
from pipelines.support.notices import Notices
from pipelines.workspace import Workspace


def offer(workspace: Workspace, report: Standing, *, is_scheduled: bool) -> None:
    """Make a finished report's latest edition due to the subscribers, unless it has been already.

    Who wrote it does not matter, except for a report that nobody but its reader has asked for.
    """
    if not (report.is_finished and report.is_current(workspace)):
        return
    held, email = editions(workspace, report.subject, report.name), workspace.settings.email
    first, latest = held[0], held[-1]
    offered = ledger.read(workspace, report.subject, report.name).offered
    is_private = first.record.get("is_on_request") and not (is_scheduled or offered)
    if latest.number == offered or is_private:
        return
    with ledger.changing(workspace, report.subject, report.name) as own:
        if own.offered != latest.number and email and email.reports_to:
            own.unsent.append(latest.number)
        own.offered = latest.number


def deliver(workspace: Workspace) -> Notices:
    """E-mail every edition that is still unsent. One that fails is left for the next run."""
    email = workspace.settings.email
    if not email or not email.reports_to:
        return Notices()
    failures = []
    # Two runs that end together would otherwise both send the same editions.
    with taking_turns(workspace.home, "mail"):
        for edition in editions(workspace):
            subject, name = edition.folder.parts[-3:-1]
            if edition.number not in ledger.read(workspace, subject, name).unsent:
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
            with ledger.changing(workspace, subject, name) as own:
                own.unsent.remove(edition.number)
    return Notices(failures=tuple(failures))


def _send_edition(email: Email, edition: Edition) -> None:
    record = edition.record
    label = " (simulated data)" if record["is_simulated"] else ""
    files = [file for file in edition.files if file.is_file()]
    formats = " and ".join(file.suffix[1:].upper() for file in reversed(files))
    subject = f"{record['title']}, edition {edition.number}{label}"
    send(email, email.reports_to, subject, f"{record['subtitle']}, attached as {formats}.", files)
