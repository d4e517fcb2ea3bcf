"""The product's own files, wherever it is installed."""

import hashlib
import importlib
import pkgutil
from functools import cache
from pathlib import Path
from typing import Any

import analytics

PIPELINES = Path(__file__).parents[1]
ANALYTICS = Path(analytics.__file__).parent


def packaged(name: str) -> Path:
    """A file that stands at the top of a checkout, and inside this package in a wheel."""
    return PIPELINES / name if (PIPELINES / name).exists() else PIPELINES.parent / name


def folders(package: str) -> list[str]:
    """The sources or the engines, found without importing them. Adding one changes no list."""
    path = importlib.import_module(package).__path__
    return sorted(module.name for module in pkgutil.iter_modules(path) if module.ispkg)


def declared(package: str, name: str) -> list[Any]:
    """The value that each folder's `__init__.py` gives to a name."""
    return [getattr(importlib.import_module(f"{package}.{f}"), name) for f in folders(package)]


def code_version(*paths: Path) -> str:
    """A short hash of some code, so that nobody has to remember to raise a version number."""
    return hashlib.sha256(b"".join(sorted(set(map(_digest, paths))))).hexdigest()[:12]


@cache
def _digest(path: Path) -> bytes:
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    code = (file.read_bytes() for file in files if file.suffix in (".py", ".sql"))
    return hashlib.sha256(b"".join(code)).digest()
