"""A report's own record: what it was last built from, and what was sent."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pipelines.publishing.index import Edition, editions
from pipelines.support.locks import taking_turns
from pipelines.workspace import Workspace

_FILE = "ledger.json"
_FIRST_LAYOUT_WITH_A_LEDGER = 3
_OLD_UNSENT = "unsent"  # before that, an empty file in each edition that was still to be mailed


@dataclass
class Ledger:
    inputs: str = ""  # the digest of the tables and settings that its latest edition agrees with
    layout: int = 0  # that of the release which found so
    offered: int = 0  # the latest edition that was due to the subscribers, if there were any
    unsent: list[int] = field(default_factory=list)


def read(workspace: Workspace, subject: str, name: str) -> Ledger:
    with suppress(OSError, ValueError, TypeError):
        return Ledger(**json.loads(_path(workspace, subject, name).read_text("utf-8")))
    earlier = [each for each in editions(workspace, subject, name) if _is_before_ledgers(each)]
    return Ledger(
        offered=max((each.number for each in earlier), default=0),
        unsent=[each.number for each in earlier if (each.folder / _OLD_UNSENT).is_file()],
    )


@contextmanager
def changing(workspace: Workspace, subject: str, name: str) -> Iterator[Ledger]:
    with taking_turns(workspace.home, "reports"):
        ledger, path = read(workspace, subject, name), _path(workspace, subject, name)
        yield ledger
        draft = path.with_name(f".{_FILE}")
        draft.write_text(json.dumps(asdict(ledger)), "utf-8")
        draft.replace(path)


def _path(workspace: Workspace, subject: str, name: str) -> Path:
    return workspace.reports / subject / name / _FILE


def _is_before_ledgers(edition: Edition) -> bool:
    return edition.layout < _FIRST_LAYOUT_WITH_A_LEDGER
