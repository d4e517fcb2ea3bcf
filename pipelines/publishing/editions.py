"""Writing a report to disk. A changed report is a new edition, and earlier ones are kept."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from pipelines.locks import taking_turns
from pipelines.publishing.index import RECORD, Edition, editions, write_index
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
) -> Edition:
    """The latest edition if it says the same, or else a new one."""
    fingerprint = report.fingerprint()
    with taking_turns(workspace.home, "reports"):
        last = next(reversed(editions(workspace, subject, name)), None)
        if last and last.record["fingerprint"] == fingerprint and all(map(Path.exists, last.files)):
            return last
        number = last.number + 1 if last else 1
        has_snapshot = last and (last.folder / _SNAPSHOT).exists()
        earlier = pd.read_parquet(last.folder / _SNAPSHOT) if last and has_snapshot else None
        rendered = render(as_edition(report, number, earlier))

        # Written aside and renamed, so that no half-written edition is ever seen.
        edition = Edition(workspace.reports / subject / name / f"edition-{number}", is_new=True)
        draft = Edition(edition.folder.with_name(".draft"))
        shutil.rmtree(draft.folder, ignore_errors=True)
        draft.folder.mkdir(parents=True)
        draft.files[0].write_text(rendered.html, "utf-8")
        draft.files[1].write_bytes(rendered.pdf)
        for file_name, text in attachments.items():
            (draft.folder / file_name).write_text(text, "utf-8-sig")
        if report.snapshot is not None:
            report.snapshot.to_parquet(draft.folder / _SNAPSHOT)
        record = {key: getattr(report, key) for key in ("title", "subtitle", "is_simulated")}
        (draft.folder / RECORD).write_text(
            json.dumps(record | {"fingerprint": fingerprint}), "utf-8"
        )
        draft.folder.rename(edition.folder)
        write_index(workspace)
    return edition


def copy_out(edition: Edition, folder: Path | None) -> list[Path]:
    """The edition's report files, copied to a folder if one is given."""
    if folder is None:
        return edition.files
    folder.mkdir(parents=True, exist_ok=True)
    for attachment in edition.folder.glob("*.csv"):
        shutil.copyfile(attachment, folder / attachment.name)
    return [shutil.copyfile(file, folder / file.name) for file in edition.files]
