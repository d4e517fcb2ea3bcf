"""The editions on disk."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from analytics.support.windows import Window, Years
from pipelines.workspace import Workspace

Span = TypeVar("Span", Window, Years)
RECORD = "edition.json"
LAYOUT = 3  # raised when reports of the same data would read differently
_RECORD_TYPES = {"title": str, "subtitle": str, "is_simulated": bool, "fingerprint": str}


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

    @property
    def layout(self) -> int:
        return int(self.record.get("layout", 1))

    @property
    def place(self) -> str:
        return "/".join(self.folder.parts[-3:])

    @property
    def is_sound(self) -> bool:
        """False for a damaged edition, and for a copy that someone made under another name."""
        try:
            record = self.record
            return (
                all(isinstance(record.get(key), kind) for key, kind in _RECORD_TYPES.items())
                # Older records have no place, but their files' names still give most copies away.
                and record.get("place", self.place) == self.place
                and any(file.is_file() for file in self.files)
            )
        except (OSError, ValueError, TypeError):
            return False


def named_as_editions(workspace: Workspace, subject: str = "*", name: str = "*") -> list[Edition]:
    """Everything with an edition's name, sound or not, from the earliest of each report."""
    paths = workspace.reports.glob(f"{subject}/{name}/edition-*")
    found = [Edition(path) for path in paths if re.fullmatch("edition-[1-9][0-9]*", path.name)]
    return sorted(found, key=lambda edition: (edition.folder.parent, edition.number))


def editions(workspace: Workspace, subject: str = "*", name: str = "*") -> list[Edition]:
    """The sound editions, from the earliest to the latest of each report."""
    return [each for each in named_as_editions(workspace, subject, name) if each.is_sound]


def reported(workspace: Workspace, subject: str, kind: type[Span]) -> set[Span]:
    """The windows, or the spans of years, that have a report."""
    found = set()
    for name in names(workspace, subject):
        # Any other name is a folder of the user's, such as "2021-12 copy".
        with suppress(ValueError):
            if (span := kind.parse(name)).code == name:
                found.add(span)
    return found


def names(workspace: Workspace, subject: str) -> set[str]:
    return {each.folder.parent.name for each in named_as_editions(workspace, subject)}
