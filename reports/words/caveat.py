"""Something that a reader should know about a report's data."""

from typing import NamedTuple


class Caveat(NamedTuple):
    text: str
    brief: str = ""  # for page one, if it changes how that page should be read
