"""A short hash of some code, so that nobody has to remember to raise a version number."""

import hashlib
from functools import cache
from pathlib import Path

import analytics

PIPELINES = Path(__file__).parent
ANALYTICS = Path(analytics.__file__).parent


def code_version(*paths: Path) -> str:
    """It is the same wherever these files and folders are installed, and in whatever order."""
    return hashlib.sha256(b"".join(sorted(set(map(_digest, paths))))).hexdigest()[:12]


@cache
def _digest(path: Path) -> bytes:
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    code = (file.read_bytes() for file in files if file.suffix in (".py", ".sql"))
    return hashlib.sha256(b"".join(code)).digest()
