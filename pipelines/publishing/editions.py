"""Writing a report to disk. A changed report is a new edition, and earlier ones are kept."""

import json
import shutil
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from pipelines.publishing import ledger
from pipelines.publishing.front_page import write_front_page
from pipelines.publishing.index import LAYOUT, RECORD, Edition, named_as_editions
from pipelines.support.locks import taking_turns
from pipelines.workspace import Workspace
from reports.model import Chart, Report
from reports.render import Rendered, render
from reports.revisions import as_edition, changed_rows

_SNAPSHOT = "figures.parquet"


@dataclass(frozen=True)
class Candidate:
    """A report that becomes a new edition, unless the latest one says the same."""

    subject: str
    name: str
    report: Report
    inputs: str = ""  # the digest of what it was built from, if the refresh keeps it up to date
    is_on_request: bool = True
    attachments: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Proof:
    """A candidate laid out to follow these editions. Nothing is rendered if nothing has changed."""

    taken: list[Edition]
    edition: Edition
    fingerprint: str
    rendered: Rendered | None


def publish(workspace: Workspace, candidate: Candidate) -> Edition:
    edition = commit(workspace, candidate, prove(workspace, candidate))
    update_front_page(workspace)
    return edition


def prove(workspace: Workspace, candidate: Candidate) -> Proof:
    """The slow half of publishing. It writes nothing, so it needs no lock and can run anywhere."""
    fingerprint = candidate.report.fingerprint()
    taken = named_as_editions(workspace, candidate.subject, candidate.name)
    last = next((each for each in reversed(taken) if each.is_sound), None)
    if (
        last
        and all(map(Path.exists, last.files))
        and (last.record["fingerprint"] == fingerprint or _stands(workspace, last, candidate))
    ):
        return Proof(taken, last, fingerprint, None)
    number = taken[-1].number + 1 if taken else 1
    folder = workspace.reports / candidate.subject / candidate.name / f"edition-{number}"
    rendered = render(as_edition(candidate.report, number, _figures_of(last) if last else None))
    return Proof(taken, Edition(folder, is_new=True), fingerprint, rendered)


def _stands(workspace: Workspace, last: Edition, candidate: Candidate) -> bool:
    """Whether only an upgrade's wording differs, at the first run after it. That is no news.

    The evidence is the figures that the edition saved, or with none, the data of its charts.
    """
    checked_layout = ledger.read(workspace, candidate.subject, candidate.name).layout
    if candidate.is_on_request or max(last.layout, checked_layout) >= LAYOUT:
        return False
    report, record = candidate.report, last.record
    if report.snapshot is None:
        page = last.files[0].read_text("utf-8")
        tables = [each.content()["csv"] for each in report.blocks if isinstance(each, Chart)]
        return bool(tables) and all(
            b64encode(t.encode("utf-8-sig")).decode() in page for t in tables
        )
    key_figures, earlier = [list(pair) for pair in report.key_figures], _figures_of(last)
    return (
        earlier is not None
        and not changed_rows(earlier, report.snapshot)
        and record.get("key_figures", key_figures) == key_figures
    )


def commit(workspace: Workspace, candidate: Candidate, proof: Proof | None) -> Edition:
    """The latest edition if it says the same, or else the new one. The front page is left as is."""
    with taking_turns(workspace.home, "reports"):
        taken = named_as_editions(workspace, candidate.subject, candidate.name)
        if proof is None or proof.taken != taken:  # another process may have published meanwhile
            proof = prove(workspace, candidate)
        if proof.rendered:
            _write(candidate, proof, proof.rendered)
        if candidate.inputs:
            with ledger.changing(workspace, candidate.subject, candidate.name) as own:
                own.inputs, own.layout = candidate.inputs, LAYOUT
    return proof.edition


def update_front_page(workspace: Workspace) -> None:
    with taking_turns(workspace.home, "reports"):
        write_front_page(workspace)


def _write(candidate: Candidate, proof: Proof, rendered: Rendered) -> None:
    """Written aside and renamed, so that no half-written edition is ever seen."""
    report, edition = candidate.report, proof.edition
    draft = Edition(edition.folder.with_name(".draft"))
    shutil.rmtree(draft.folder, ignore_errors=True)
    draft.folder.unlink(missing_ok=True)
    draft.folder.mkdir(parents=True)
    draft.files[0].write_text(rendered.html, "utf-8")
    draft.files[1].write_bytes(rendered.pdf)
    for file_name, text in candidate.attachments.items():
        (draft.folder / file_name).write_text(text, "utf-8-sig")
    if report.snapshot is not None:
        report.snapshot.to_parquet(draft.folder / _SNAPSHOT)
    record = {
        key: getattr(report, key)
        for key in ("title", "subtitle", "is_simulated", "headline", "key_figures")
    }
    record |= {"fingerprint": proof.fingerprint, "place": edition.place, "layout": LAYOUT}
    record["is_on_request"] = candidate.is_on_request
    (draft.folder / RECORD).write_text(json.dumps(record), "utf-8")
    draft.folder.rename(edition.folder)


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
