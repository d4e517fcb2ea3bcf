"""Writing a report to disk. A changed report is a new edition, and earlier ones are kept."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from pipelines.locks import taking_turns
from pipelines.publishing.front_page import write_front_page
from pipelines.publishing.index import LAYOUT, RECORD, UNSENT, Edition, named_as_editions
from pipelines.workspace import Workspace
from reports.model import Report
from reports.render import render
from reports.revisions import as_edition

_SNAPSHOT = "figures.parquet"


def publish(
    workspace: Workspace,
    subject: str,
    name: str,
    report: Report,
    attachments: Mapping[str, str] = {},
    *,
    is_to_be_sent: bool = False,
) -> Edition:
    """The latest edition if it says the same, or else a new one."""
    fingerprint = report.fingerprint()
    with taking_turns(workspace.home, "reports"):
        taken = named_as_editions(workspace, subject, name)
        last = next((each for each in reversed(taken) if each.is_sound), None)
        if last and last.record["fingerprint"] == fingerprint and all(map(Path.exists, last.files)):
            write_front_page(workspace)  # the run that wrote the edition may have died before this
            return last
        number = taken[-1].number + 1 if taken else 1
        earlier = _figures_of(last) if last else None
        rendered = render(as_edition(report, number, earlier))

        # Written aside and renamed, so that no half-written edition is ever seen.
        edition = Edition(workspace.reports / subject / name / f"edition-{number}", is_new=True)
        draft = Edition(edition.folder.with_name(".draft"))
        shutil.rmtree(draft.folder, ignore_errors=True)
        draft.folder.unlink(missing_ok=True)
        draft.folder.mkdir(parents=True)
        draft.files[0].write_text(rendered.html, "utf-8")
        draft.files[1].write_bytes(rendered.pdf)
        for file_name, text in attachments.items():
            (draft.folder / file_name).write_text(text, "utf-8-sig")
        if report.snapshot is not None:
            report.snapshot.to_parquet(draft.folder / _SNAPSHOT)
        record = {
            key: getattr(report, key)
            for key in ("title", "subtitle", "is_simulated", "headline", "key_figures")
        }
        record |= {"fingerprint": fingerprint, "place": edition.place, "layout": LAYOUT}
        (draft.folder / RECORD).write_text(json.dumps(record), "utf-8")
        if is_to_be_sent:
            # It appears with the edition, so a run that dies later leaves the next one to send it.
            (draft.folder / UNSENT).touch()
        draft.folder.rename(edition.folder)
        write_front_page(workspace)
    return edition


def _figures_of(edition: Edition) -> pd.DataFrame | None:
    """They only serve to list the changes, so a lost or damaged file stops no new edition."""
    try:
        return pd.read_parquet(edition.folder / _SNAPSHOT)
    except (OSError, ValueError):
        return None


def copy_out(edition: Edition, folder: Path | None) -> list[Path]:
    """The edition's report files, copied to a folder if one is given."""
    if folder is None:
        return edition.files
    folder.mkdir(parents=True, exist_ok=True)
    for attachment in edition.folder.glob("*.csv"):
        shutil.copyfile(attachment, folder / attachment.name)
    return [shutil.copyfile(file, folder / file.name) for file in edition.files]
