"""Keeping text as text when a spreadsheet opens a CSV file."""

from typing import Any


def as_text(value: Any) -> Any:
    """A leading apostrophe for a string that would otherwise run as a formula."""
    is_risky = isinstance(value, str) and value.lstrip(" ").startswith(
        ("=", "+", "-", "@", "\t", "\r")
    )
    return f"'{value}" if is_risky else value
