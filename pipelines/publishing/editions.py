"""Reports on disk. A changed report is a new edition, and earlier ones are kept."""

import json
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pipelines.warehouse.store import taking_turns
from pipelines.workspace import Workspace
from reports.model import Report
from reports.render import render, render_index
from reports.revisions import as_edition

_RECORD, _SNAPSHOT = "edition.json", "figures.parquet"


@dataclass(frozen=True)
class Edition:
    folder: Path  # reports/SUBJECT/NAME/edition-N
    is_new: bool = False

    @property
    def number(self) -> int:
        return int(self.folder.name.removeprefix("edition-"))

    @property
    def stem(self) -> Path:
        return self.folder / f"{self.folder.parent.parent.name}-{self.folder.parent.name}"

    @property
    def files(self) -> list[Path]:
        return [Path(f"{self.stem}.{suffix}") for suffix in ("html", "pdf")]

    @property
    def record(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / _RECORD).read_text("utf-8")))


def editions(workspace: Workspace, subject: str = "*", name: str = "*") -> list[Edition]:
    """From the earliest to the latest of each report."""
    records = workspace.reports.glob(f"{subject}/{name}/edition-[0-9]*/{_RECORD}")
    found = [Edition(record.parent) for record in records if record.parent.name[8:].isdecimal()]
    return sorted(found, key=lambda edition: (edition.folder.parent, edition.number))


def publish(
    workspace: Workspace,
    subject: str,
    name: str,
    report: Report,
    attachments: Mapping[str, str] = {},
) -> Edition:
    """The latest edition if it says the same, or else a new one."""
    fingerprint = report.fingerprint()
    with taking_turns(workspace, "reports"):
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
        (draft.folder / _RECORD).write_text(
            json.dumps(record | {"fingerprint": fingerprint}), "utf-8"
        )
        draft.folder.rename(edition.folder)
        write_index(workspace)
    return edition


def write_index(workspace: Workspace) -> None:
    """By subject, with the latest first."""
    latest_first = editions(workspace)[::-1]
    latest_first.sort(key=lambda edition: edition.folder.parents[1])
    entries = [
        edition.record
        | {"number": edition.number, "path": edition.stem.relative_to(workspace.reports).as_posix()}
        for edition in latest_first
    ]
    draft = workspace.reports / ".index.html"
    draft.write_text(render_index(entries), "utf-8")
    draft.replace(workspace.reports / "index.html")


def copy_out(edition: Edition, folder: Path | None) -> list[Path]:
    """The edition's report files, copied to a folder if one is given."""
    if folder is None:
        return edition.files
    folder.mkdir(parents=True, exist_ok=True)
    for attachment in edition.folder.glob("*.csv"):
        shutil.copyfile(attachment, folder / attachment.name)
    return [shutil.copyfile(file, folder / file.name) for file in edition.files]
