"""What the steps share: how a result reaches the next step, and how a failure is told."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import dagster as dg

from pipelines.errors import UserError, describe
from pipelines.support.notices import Notices

CAUSES = "causes"


class Handover(dg.IOManager):
    """Keeps each step's result for the length of a run. The data itself is in the workspace.

    An asset that is not part of the run has no result, which a step receives as None.
    """

    def __init__(self) -> None:
        self._results: dict[object, Any] = {}

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        self._results[self._key(context)] = obj

    def load_input(self, context: dg.InputContext) -> Any:
        key = context.upstream_output and self._key(context.upstream_output)
        if key not in self._results and not context.has_asset_key:
            fail_if(
                ["This step only reports on an earlier one: re-execute all of the run's steps."]
            )
        return self._results.get(key)

    def result_of(self, asset: str) -> Any:
        return self._results.get(dg.AssetKey(asset))

    @staticmethod
    def _key(output: dg.OutputContext) -> object:
        return output.asset_key if output.has_asset_key else (output.step_key, output.name)


def log_warnings(
    context: dg.OpExecutionContext | dg.AssetExecutionContext, notices: Notices
) -> None:
    for warning in notices.warnings:
        context.log.warning(warning)


def fail_if(causes: Sequence[str]) -> None:
    if causes:
        raise dg.Failure(" ".join(causes), {CAUSES: dg.MetadataValue.json(list(causes))})


@contextmanager
def plain_failures(besides: Sequence[str] = ()) -> Iterator[None]:
    """An error that the user can act on fails the step with its own sentence."""
    cause = None
    try:
        yield
    except UserError as error:
        cause = str(error)
    except OSError as error:
        cause = describe(error)
    # Outside the handler, so that the log shows the sentence and not two tracebacks.
    fail_if([*besides, cause] if cause else [])


def causes_of(events: Sequence[dg.DagsterEvent]) -> list[str]:
    """Why a run's steps failed."""
    causes: list[str] = []
    for failure in (event.step_failure_data for event in events if event.is_step_failure):
        stated = failure.user_failure_data and failure.user_failure_data.metadata.get(CAUSES)
        if stated:
            causes += stated.value  # type: ignore[arg-type]
        elif failure.error:
            error = failure.error.cause or failure.error
            place = error.stack[-1].split("\n")[0].strip() if error.stack else "an unknown place"
            causes.append(f"{error.message.strip()} ({place}; the run's log has the traceback).")
    return list(dict.fromkeys(causes))
