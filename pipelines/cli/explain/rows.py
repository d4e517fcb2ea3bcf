"""A warehouse row, and a figure from one."""

from typing import Any

Row = dict[str, Any]


def show(value: float | None, decimals: int = 2) -> str:
    return "none" if value is None else f"{value + 0.0:,.{decimals}f}"
