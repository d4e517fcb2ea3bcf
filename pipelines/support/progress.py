"""Showing a waiting user which stage the work is in. Only a terminal is told, and never a log."""

import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.console import Console

Item = TypeVar("Item")


@contextmanager
def stage(name: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Gives the function to call with each amount that is done. Stages may be nested."""
    if not (sys.stderr and sys.stderr.isatty()) or total == 0:
        yield lambda amount: None
        return
    from rich import progress

    counted = (progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        *(counted if total else [progress.TimeElapsedColumn()]),
        console=_console(),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as bar:
        task = bar.add_task(name, total=total)
        yield lambda amount: bar.advance(task, amount)


def tracked(name: str, items: Collection[Item]) -> Iterator[Item]:
    """A stage that is one loop."""
    with stage(name, len(items)) as advance:
        for item in items:
            yield item
            advance(1)


@cache
def _console() -> "Console":
    """Nested stages must share one, or they would draw over each other."""
    from rich.console import Console

    return Console(stderr=True)
