"""Counts and lists in a sentence."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str]) -> str:
    *others, last = names
    # Without the comma, "Germany and Luxembourg and Spain" would read as three.
    joint = ", and" if any(" and " in name for name in (*others, last)) else " and"
    return f"{', '.join(others)}{joint} {last}" if others else last


def some_of(names: Iterable[str], most: int = 5) -> str:
    """A list that stays short however many there are."""
    every = list(names)
    return listed(every if len(every) <= most + 1 else [*every[:most], f"{len(every) - most} more"])


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
