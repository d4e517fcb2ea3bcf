"""All that a party's files leave unsaid, asked for at once."""

import shlex
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pipelines.errors import FileError, SeveralRowsError, UnsaidError
from pipelines.reading.options import Options

# What the user must put in place of each word, and values with which to look for the next doubt.
_BLANKS: dict[str, tuple[str, tuple[str | int, ...]]] = {
    "CLOCK": ("local, utc or a zone such as Europe/Berlin", ("local", "utc")),
    "STAMP": ("start or end", ("end", "start")),
    "ORDER": ("day-first or month-first", ("day-first", "month-first")),
    "MINUTES": ("5, 15, 30 or 60", (5,)),
    "UNIT": ("kwh, mwh, kw or mw", ("mwh",)),
    "ROLE": ("supplier or generator", ("supplier",)),
    "VALUE": ("that of the rows to read", ()),
    "HEADING": ("that of the column to read", ()),
}
_MOST_READINGS = 12


class ChoiceError(UnsaidError):
    """Several columns could hold a volume. `example` is one with which to read on."""

    def __init__(self, cause: str, meaning: str, example: str) -> None:
        super().__init__(cause)
        self.meaning, self.example = meaning, example


def with_every_doubt(
    first: UnsaidError,
    options: Options,
    read: Callable[[Options], object],
) -> FileError:
    """Each doubt hides the next, so the files are read again with a trial answer to each."""
    causes, asked, error = [], Options(), first
    for _ in range(_MOST_READINGS):
        if str(error) in causes:
            break
        causes.append(str(error))
        asks, trials = _answers(error)
        asked = _with(asked, asks)
        following = None
        for trial in trials:
            try:
                read(_with(options, trial))
            except UnsaidError as doubt:
                options, following = _with(options, trial), doubt
            except FileError:
                continue  # the trial answer may be the cause, so the file is not blamed
            break
        if following is None:
            break
        error = following
    words = [
        *asked.columns.values(),
        *asked.where.values(),
        *map(str, asked.given.values()),
    ]
    legend = [f"{word} is {_BLANKS[word][0]}" for word in dict.fromkeys(words) if word in _BLANKS]
    text = f"{'. Also, '.join(causes)}. Add to the command: {asked}"
    if legend:
        text += f" ({'; '.join(legend)})"
    if asked.where and "party" not in options.columns:
        party = shlex.quote(f"party={next(iter(asked.where))}")
        text += f". If that column names parties, --column {party} assesses each"
    return FileError(text)


def _answers(error: UnsaidError) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """What to ask the user for, and the answers to try meanwhile."""
    if isinstance(error, ChoiceError):
        return (
            {"columns": {error.meaning: "HEADING"}},
            [{"columns": {error.meaning: error.example}}],
        )
    if isinstance(error, SeveralRowsError):
        rows = [{"where": {error.heading: value}} for value in error.values[:2]]
        return {"where": {error.heading: "VALUE"}}, rows
    asks: dict[str, Any] = error.asks
    trials: list[dict[str, Any]] = [{}]
    for name, word in asks.items():
        values = _BLANKS[word][1] if word in _BLANKS else (word,)
        trials = [trial | {name: value} for trial in trials for value in values]
    return asks, trials


def _with(options: Options, answers: dict[str, Any]) -> Options:
    merged = {
        name: getattr(options, name) | value if isinstance(value, dict) else value
        for name, value in answers.items()
    }
    return replace(options, **merged)
