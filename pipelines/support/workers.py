"""Where slow work runs: on this machine's cores, or on Dask workers. Only one process writes."""

import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar

import loky

from pipelines.errors import UserError
from pipelines.support.garbage import collect_less_often

Task = TypeVar("Task")
Result = TypeVar("Result")
_MOST_LOCAL_WORKERS = 2  # each holds its own libraries and rows, and this process has work too


def local_worker_count() -> int:
    return int(min(loky.cpu_count(), _MOST_LOCAL_WORKERS))


@dataclass(frozen=True)
class Workers:
    cluster: Executor | None = None
    cluster_size: int = 0

    def map(
        self, work: Callable[[Task], Result], tasks: Iterable[Task], *, is_numpy: bool = False
    ) -> Iterator[Result]:
        """Results in order. Few tasks are under way at once, so memory does not grow with them.

        Work that is mostly numpy's can run in threads, which spares copying its arrays.
        """
        tasks, count = iter(tasks), self.cluster_size or local_worker_count()
        first_two = list(islice(tasks, 2))
        tasks = chain(first_two, tasks)
        if self.cluster:
            yield from _in_order(self.cluster, count, work, tasks)
        elif count < 2 or len(first_two) < 2:
            yield from map(work, tasks)
        elif is_numpy:
            with ThreadPoolExecutor(count) as threads:
                yield from _in_order(threads, count, work, tasks)
        else:
            processes = loky.get_reusable_executor(count, initializer=_start_worker)
            try:
                yield from _in_order(processes, 2 * count, work, tasks)  # each has one at hand
            except loky.BrokenProcessPool:
                raise UserError(
                    "A worker process was killed, perhaps for want of memory. Nothing is lost: run"
                    " this again."
                ) from None
            except KeyboardInterrupt:
                processes.shutdown(kill_workers=True)
                raise


def _in_order(
    executor: Executor, ahead_count: int, work: Callable[[Task], Result], tasks: Iterable[Task]
) -> Iterator[Result]:
    running: deque[Future[Result]] = deque()
    for task in tasks:
        running.append(executor.submit(work, task))
        if len(running) > ahead_count:
            yield running.popleft().result()
    while running:
        yield running.popleft().result()


def _start_worker() -> None:
    collect_less_often()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the first process to handle
