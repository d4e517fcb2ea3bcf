"""A run that is killed, or whose disk fills, part of the way. Each is a process of its own."""

import multiprocessing
import os
import resource
import signal
import subprocess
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
_POINTS_APART = 20
_COPY_STOPPED = 'kill -STOP $PPID; cp -pR "$1" "$2"; status=$?; kill -CONT $PPID; exit $status'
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
    validate_briefly(pytest.MonkeyPatch())
    results.put(work(*arguments))


def killed_at(point, home, arguments):
    _run(home, arguments, lambda reached: reached == point and os.kill(os.getpid(), signal.SIGKILL))


def copied_along_the_way(folder, home, arguments):
    """Finish the run. By point, returns copies of the workspace as a kill there would leave it.

    Every thread is stopped while a copy is made, so it has what was written and nothing more.
    """
    copies = {}

    def copy(point):
        if point % _POINTS_APART == 0:
            copies[point] = folder / f"at-{point}"
            subprocess.run(["sh", "-c", _COPY_STOPPED, "sh", home, copies[point]], check=True)

    _run(home, arguments, copy)
    return copies


def _run(home, arguments, at_point):
    """A point is each distinct line that the run executes in the code that writes.

    Counting distinct lines spreads the points over the whole run, and not over its longest loop.
    """
    seen = set()

    def on_line(frame, event, argument):
        if (line := (frame.f_code.co_filename, frame.f_lineno)) not in seen:
            seen.add(line)
            at_point(len(seen))
        return on_line

    def on_call(frame, event, argument):
        name = frame.f_code.co_filename
        return on_line if _PRODUCT in name and name.endswith(_WRITERS) else None

    sys.settrace(on_call)
    threading.settrace(on_call)
    imbalance(home, *arguments)


def with_full_disk(limit_bytes, home, arguments):
    """No file may grow past the limit, so a write fails as it does on a full disk."""
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))
    return imbalance(home, *arguments, status=None)
