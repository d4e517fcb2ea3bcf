"""Markets' names in a sentence or a list."""

import re
from collections import Counter
from collections.abc import Mapping

_WITH_AN_ARTICLE = ("Netherlands",)


def named(name: str) -> str:
    return f"the {name}" if name in _WITH_AN_ARTICLE else name


def in_place(name: str) -> str:
    return f"in {named(name)}"


def distinct(names: Mapping[str, str]) -> dict[str, str]:
    """By code. A name that two markets share is followed by the code."""
    # In a list, "Sweden, Luleå" would read as two markets.
    plain = {code: re.sub(r", (.+)", r" (\1)", name) for code, name in names.items()}
    counts = Counter(plain.values())
    return {code: f"{name} ({code})" if counts[name] > 1 else name for code, name in plain.items()}
