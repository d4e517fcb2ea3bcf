"""Writing many reports at once. Drawing is most of the cost, so a second process shares it."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import tee
from pathlib import Path
from typing import TypeVar

from pipelines.errors import UserError, describe
from pipelines.publishing import editions
from pipelines.publishing.editions import Candidate, Proof
from pipelines.publishing.standing import Standing
from pipelines.support import second_process
from pipelines.support.notices import Notices
from pipelines.support.progress import stage
from pipelines.workspace import Workspace

Result = TypeVar("Result")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Published:
    files: tuple[Path, ...] = ()
    notices: Notices = field(default_factory=Notices)

    def __add__(self, other: "Published") -> "Published":
        return Published(self.files + other.files, self.notices + other.notices)


def candidate_of(report: Standing, *, is_on_request: bool = True) -> Candidate:
    return Candidate(report.subject, report.name, report.build(), report.inputs, is_on_request)


def write_all(
    workspace: Workspace, reports: Sequence[Standing], *, is_on_request: bool, only_if_new: bool
) -> Published:
    """One report's failure does not stop the others. `only_if_new` lists no unchanged edition."""

    def commit(candidate: Candidate, proof: Proof | None) -> Published:
        edition = editions.commit(workspace, candidate, proof)
        return Published(tuple(edition.files) if edition.is_new or not only_if_new else ())

    candidates, to_prove = tee(
        _attempt(report.label, partial(candidate_of, report, is_on_request=is_on_request))
        for report in reports
    )
    proofs = second_process.shared(partial(_prove, workspace), to_prove)
    published = Published()
    with stage("Writing reports", len(reports)) as advance:
        for report, proof, candidate in zip(reports, proofs, candidates, strict=True):
            published += (
                _attempt(report.label, partial(commit, candidate, proof))
                if isinstance(candidate, Candidate)
                else candidate
            )
            advance(1)
    if reports:
        editions.update_front_page(workspace)
    return published


def _prove(workspace: Workspace, candidate: Candidate | Published) -> Proof | None:
    if isinstance(candidate, Candidate):
        with suppress(Exception):  # committing tries again, where the error can be reported
            return editions.prove(workspace, candidate)
    return None


def _attempt(name: str, work: Callable[[], Result]) -> Result | Published:
    """The result, or else the failure."""
    try:
        return work()
    except UserError as error:
        cause = str(error)
    except OSError as error:
        cause = describe(error)
    except Exception as error:
        _log.exception("The %s failed.", name)
        cause = f"{type(error).__name__}: {error}."
    return Published(notices=Notices(failures=(f"The {name} could not be written: {cause}",)))
