"""Errors that a user can act on. Each is shown as one sentence, without a traceback."""


class UserError(Exception):
    pass


class FileError(UserError):
    """A file or reply cannot be read."""


class UnusedError(UserError):
    """A document is sound, but of a kind that we do not use."""


class SourceError(UserError):
    """A request failed. This is never the same as a reply with no data."""


class SourceDownError(SourceError):
    """No other request to this source would succeed now."""
