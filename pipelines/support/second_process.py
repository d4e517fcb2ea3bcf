"""A second Python process, which puts a second core to work on what threads cannot share.

Work that is sent there must change nothing, since it is done again here if anything goes wrong.
This is not a ProcessPoolExecutor, which would run a user's main script again, and outlive a kill.
"""

import atexit
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from itertools import chain, pairwise
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar

import cloudpickle

Task = TypeVar("Task")
Result = TypeVar("Result")

_START = f"import sys; sys.path[:] = sys.argv[2:]; import {__name__} as me; me.serve(sys.argv[1])"
_SENT_AHEAD = 2  # so that it has its next task at hand while this process is busy
_one_at_a_time = threading.Lock()


def start(*modules: str) -> None:
    """Have it import these now, while this process gets on with something else."""
    if connection := _connection():
        with _one_at_a_time, suppress(OSError):
            connection.send(modules)


def call(work: Callable[[], Result]) -> Result:
    """Do the work there if it has been started, and otherwise here."""
    answers = _ask(work) if _connection.cache_info().currsize else []
    return answers[0] if answers else work()


def shared(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """Results in order. The second process takes what it can, and this one does the rest."""
    end: Any = object()
    queue: deque[tuple[Task, Future[list[Result]]]] = deque()

    def done_here(task: Task) -> tuple[Task, Future[list[Result]]]:
        future: Future[list[Result]] = Future()
        future.set_result([work(task)])
        return task, future

    def oldest() -> Result:
        task, future = queue.popleft()
        return (future.result() or [work(task)])[0]

    sender = ThreadPoolExecutor(1)
    try:
        for task, following in pairwise(chain(tasks, [end])):
            has_room = sum(not future.done() for _, future in queue) < _SENT_AHEAD
            if following is not end and has_room and _connection():
                queue.append((task, sender.submit(_ask, partial(work, task))))
            else:
                queue.append(done_here(task))
            while queue and (queue[0][1].done() or len(queue) > 4 * _SENT_AHEAD):
                yield oldest()
        # Whatever it has not yet begun is sooner done here.
        queue = deque(done_here(task) if each.cancel() else (task, each) for task, each in queue)
        while queue:
            yield oldest()
    finally:
        sender.shutdown(wait=False, cancel_futures=True)


def serve(descriptor: str) -> None:
    """The second process's own loop. It ends when the first process does, however that ends."""
    gc.set_threshold(200_000)  # as the command does
    connection = Connection(int(descriptor))
    with suppress(EOFError, OSError):
        while True:
            message = connection.recv()
            if isinstance(message, tuple):
                for module in message:
                    __import__(module)
            else:
                connection.send_bytes(_answer(message))
    os._exit(0)


def _answer(pickled_work: bytes) -> bytes:
    try:
        return pickle.dumps([pickle.loads(pickled_work)()])
    except Exception:
        return pickle.dumps([])  # the first process will meet the same error, and report it


def _ask(work: Callable[[], Result]) -> list[Result]:
    """The result in a list, which is empty if the second process did not give one."""
    if connection := _connection():
        with _one_at_a_time:
            try:
                connection.send(cloudpickle.dumps(work))
                return list(connection.recv())
            except (EOFError, OSError, pickle.PicklingError, TypeError):
                return []
            except BaseException:
                connection.close()  # or the next question would get this one's answer
                raise
    return []


@cache
def _connection() -> Connection | None:
    if _core_count() < 2:
        return None
    ours, theirs = Pipe()
    with theirs:
        try:
            process = subprocess.Popen(
                [sys.executable, "-c", _START, str(theirs.fileno()), *sys.path],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=0,  # Ctrl-C is for the first process to handle
            )
        except OSError:
            return None
    atexit.register(process.kill)
    return ours


def _core_count() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
