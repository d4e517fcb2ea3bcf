"""The editions on disk, and the page that lists them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipelines.workspace import Workspace
from reports.pages import render_page

RECORD = "edition.json"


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
        return dict(json.loads((self.folder / RECORD).read_text("utf-8")))


def editions(workspace: Workspace, subject: str = "*", name: str = "*") -> list[Edition]:
    """From the earliest to the latest of each report."""
    records = workspace.reports.glob(f"{subject}/{name}/edition-[0-9]*/{RECORD}")
    found = [Edition(record.parent) for record in records if record.parent.name[8:].isdecimal()]
    return sorted(found, key=lambda edition: (edition.folder.parent, edition.number))


def write_index(workspace: Workspace) -> None:
    """By subject, with the latest first."""
    latest_first = editions(workspace)[::-1]
    latest_first.sort(key=lambda edition: edition.folder.parents[1])
    entries = [
        edition.record
        | {"number": edition.number, "path": edition.stem.relative_to(workspace.reports).as_posix()}
        for edition in latest_first
    ]
    has_data_docs = (workspace.data_docs / "index.html").exists()
    draft = workspace.reports / ".index.html"
    is_simulated = any(entry["is_simulated"] for entry in entries)
    page = render_page(
        "index.html", "Reports", is_simulated, editions=entries, has_data_docs=has_data_docs
    )
    draft.write_text(page, "utf-8")
    draft.replace(workspace.reports / "index.html")
