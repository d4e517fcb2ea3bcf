"""Reading a document in a process of its own, whose time and memory are limited.

This is for one that was being read when a run died. It is probably innocent, since any kill or
power cut leaves such documents. But if it was the cause, it must not end every later run too.
"""

import os
import resource
import time
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from loky import BrokenProcessPool, ProcessPoolExecutor

from pipelines.errors import FileError
from pipelines.reading import limits

Result = TypeVar("Result")
# Of processor time, which a busy machine does not use up. Real files take under a tenth of it.
LEAST_SECONDS, _SECONDS_PER_MEGABYTE = 30, 5
_IDLE_SECONDS = 5


def contained(work: Callable[[], Result], size_bytes: int) -> Result:
    """Raises FileError if the work crashes, or passes the limits for a document of this size."""
    seconds = LEAST_SECONDS + _SECONDS_PER_MEGABYTE * size_bytes / limits.MEGABYTE
    try:
        # loky watches a process that replaces an idle one only once it has answered.
        _process().submit(int).result()
        result: Result = _process().submit(_limited, work, seconds).result()
    except (BrokenProcessPool, MemoryError):
        _process.cache_clear()
        raise FileError(
            "reading it ended an earlier run, and it has again taken too much time or memory"
        ) from None
    return result


@cache
def _process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, timeout=_IDLE_SECONDS)


def _limited(work: Callable[[], Result], seconds: float) -> Result:
    memory_bytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for kind, limit in (
        (resource.RLIMIT_CPU, int(time.process_time() + seconds)),
        (resource.RLIMIT_DATA, memory_bytes // 2),
        (resource.RLIMIT_CORE, 0),
    ):
        _, most = resource.getrlimit(kind)
        resource.setrlimit(
            kind, (limit if most == resource.RLIM_INFINITY else min(limit, most), most)
        )
    return work()
