"""Files that stand at the top of a checkout, and inside this package in a wheel."""

from pathlib import Path


def packaged(name: str) -> Path:
    package = Path(__file__).parent
    return package / name if (package / name).exists() else package.parent / name
