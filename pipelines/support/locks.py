"""Locks that let one process at a time write a part of the workspace."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipelines.errors import UserError

LOCK_WAIT_SECONDS = 3600
_log = logging.getLogger(__name__)


@contextmanager
def taking_turns(home: Path, name: str) -> Iterator[None]:
    """Hold one of the workspace's locks. The system frees it if its holder dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(home / f".{name}.lock", is_singleton=True)
    try:
        try:
            lock.acquire(timeout=0)
        except Timeout:
            _log.warning("Another process is writing the %s; waiting for it to finish.", name)
            lock.acquire(timeout=LOCK_WAIT_SECONDS)
    except Timeout:
        raise UserError(f"Another process has been writing the {name} for an hour.") from None
    try:
        yield
    finally:
        lock.release()
