"""Errors that a user can act on. Each is shown as one sentence, without a traceback."""

import os


class UserError(Exception):
    pass


class FileError(UserError):
    """A file or reply cannot be read."""


class MissingColumnError(FileError):
    """A table lacks a column that its format needs."""


class UnsaidError(FileError):
    """A file leaves something unsaid. `asks` has each option that would say it, with a value."""

    def __init__(self, cause: str, **asks: str) -> None:
        super().__init__(cause)
        self.asks = asks


class SeveralRowsError(UnsaidError):
    """A table has several rows for each time, and a column whose values tell them apart."""

    def __init__(self, cause: str, heading: str, values: list[str]) -> None:
        super().__init__(cause)
        self.heading, self.values = heading, values


class SeveralColumnsError(UnsaidError):
    """Several columns could hold what `--column` calls `name`."""

    def __init__(self, cause: str, name: str, headings: list[str]) -> None:
        super().__init__(cause)
        self.name, self.headings = name, headings


class UnusedError(UserError):
    """A document is sound, but of a kind that we do not use."""


class SourceError(UserError):
    """A request failed. This is never the same as a reply with no data."""


class SourceDownError(SourceError):
    """No other request to this source would succeed now."""


class QuotaError(SourceError):
    """Today's calls of this kind are used up. The request is left for another day."""


def describe(error: OSError) -> str:
    place = f": {os.fsdecode(error.filename)}" if error.filename else ""
    return f"{error.strerror or error}{place}."


def cause_of(error: Exception) -> str:
    """A user's error speaks for itself. Any other needs its kind to make sense."""
    return str(error) if isinstance(error, UserError) else f"{type(error).__name__}: {error}"
