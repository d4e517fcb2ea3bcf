"""A run that is killed, or whose disk fills, part of the way. Each is a process of its own."""

import multiprocessing
import os
import resource
import signal
import sys
import threading

import pytest

from tests.support.product import imbalance, leave_charts_blank
from tests.support.shortcuts import validate_briefly

# Forked from a server that has the slow imports done.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(
    [
        "great_expectations",
        "pipelines.defs.launch",
        "pipelines.publishing.standing",
        __name__,
    ]
)
_PRODUCT = f"{os.sep}pipelines{os.sep}"
_WRITERS = (
    "archive.py",
    "store.py",
    "merge.py",
    "build.py",
    "data_docs.py",
    "sql.py",
    "load.py",
    "editions.py",
    "launch.py",
)


def in_process(work, *arguments):
    """The exit code, and what the work returned if it finished."""
    results = PROCESSES.SimpleQueue()
    process = PROCESSES.Process(target=_send, args=(dict(os.environ), results, work, arguments))
    process.start()
    process.join(300)
    process.kill()
    return process.exitcode, None if results.empty() else results.get()


def _send(environment, results, work, arguments):
    os.environ.update(environment)
    pytest.MonkeyPatch().setattr("pipelines.support.workers.local_worker_count", lambda: 1)
    leave_charts_blank(pytest.MonkeyPatch())
    results.put(work(*arguments))


def killed_at(point, home, arguments):
    """Die at the given one of the distinct lines that the run executes in the code that writes.

    Counting distinct lines spreads the points over the whole run, and not over its longest loop.
    """
    validate_briefly(pytest.MonkeyPatch())
    seen = set()

    def on_line(frame, event, argument):
        seen.add((frame.f_code.co_filename, frame.f_lineno))
        if len(seen) == point:
            os.kill(os.getpid(), signal.SIGKILL)
        return on_line

    def on_call(frame, event, argument):
        name = frame.f_code.co_filename
        return on_line if _PRODUCT in name and name.endswith(_WRITERS) else None

    sys.settrace(on_call)
    threading.settrace(on_call)
    imbalance(home, *arguments)
    return len(seen)


def with_full_disk(limit_bytes, home, arguments):
    """No file may grow past the limit, so a write fails as it does on a full disk."""
    validate_briefly(pytest.MonkeyPatch())
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))
    return imbalance(home, *arguments, status=None)
