"""Where parsing and pricing run: in this process, or on Dask workers. Only one process writes."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from pipelines.support import second_process

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Workers:
    executor: Any = None  # anything with `submit`, such as a Dask client
    count: int = 1
    are_threads: bool = False

    def map_python(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """For work that is mostly Python, of which threads can run only one piece at a time."""
        return (second_process.shared if self.are_threads else self.map)(work, tasks)

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Results in order. Few tasks are under way at once, so memory does not grow with them."""
        if self.executor is None:
            yield from map(work, tasks)
            return
        running: deque[Any] = deque()
        for task in tasks:
            running.append(self.executor.submit(work, task))
            if len(running) > self.count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
