"""Writing many reports at once. Drawing is most of the cost, so worker processes do it."""

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from pipelines.errors import UserError, describe
from pipelines.publishing import editions
from pipelines.publishing.editions import Candidate, Proof
from pipelines.publishing.standing import Standing
from pipelines.support.notices import Notices
from pipelines.support.progress import stage
from pipelines.support.workers import Workers
from pipelines.workspace import Workspace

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
    files: list[Path] = []
    failures: list[str] = []
    built: deque[tuple[Standing, Candidate]] = deque()  # and not yet committed

    def candidates() -> Iterator[Candidate]:
        for report in reports:
            with _noting_failure(report, failures):
                built.append((report, candidate_of(report, is_on_request=is_on_request)))
                yield built[-1][1]

    with stage("Writing reports", len(reports)) as advance:
        for proof in Workers().map(partial(_prove, workspace), candidates()):
            report, candidate = built.popleft()
            with _noting_failure(report, failures):
                edition = editions.commit(workspace, candidate, proof)
                if edition.is_new or not only_if_new:
                    files += edition.files
            advance(1)
    if reports:
        editions.update_front_page(workspace)
    return Published(tuple(files), Notices(failures=tuple(failures)))


def _prove(workspace: Workspace, candidate: Candidate) -> Proof | None:
    with suppress(Exception):  # committing tries again, where the error can be reported
        return editions.prove(workspace, candidate)
    return None


@contextmanager
def _noting_failure(report: Standing, failures: list[str]) -> Iterator[None]:
    failed = f"The {report.label} could not be written"
    try:
        yield
    except UserError as error:
        failures.append(f"{failed}: {error}")
    except OSError as error:
        failures.append(f"{failed}: {describe(error)}")
    except Exception as error:
        _log.exception("The %s failed.", report.label)
        failures.append(f"{failed}: {type(error).__name__}: {error}.")
