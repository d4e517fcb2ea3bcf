"""Finding the sources and engines. Each is a folder, so adding one changes no list."""

import importlib
import pkgutil
from typing import Any


def folders(package: str) -> list[str]:
    """The names of a package's folders, found without importing them."""
    path = importlib.import_module(package).__path__
    return sorted(module.name for module in pkgutil.iter_modules(path) if module.ispkg)


def declared(package: str, name: str) -> list[Any]:
    """The value that each folder's `__init__.py` gives to a name."""
    return [getattr(importlib.import_module(f"{package}.{f}"), name) for f in folders(package)]
