"""Finding every option that a file needs, by reading it with trial answers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Generic, TypeVar

from analytics.support.wording import some_of
from pipelines.errors import FileError, SeveralColumnsError, SeveralRowsError, UnsaidError
from pipelines.reading.options import FIGURE_NAMES, Options
from pipelines.reading.text import quoted

# What the user must put in place of each word, and the answers to try.
_BLANKS: dict[str, tuple[str, tuple[Any, ...]]] = {
    "CODE": ("a market such as NL", ("DE",)),
    "CLOCK": ("local, utc or a zone such as Europe/Berlin", ("utc", "local")),
    "CURRENCY": ("a code such as EUR", ("EUR",)),
    "STAMP": ("start or end", ("end", "start")),
    "ORDER": ("day-first or month-first", ("day-first",)),
    "MINUTES": ("5, 15, 30 or 60", (5,)),
    "UNIT": ("kwh, mwh, kw or mw", ("mwh",)),
    "SIDE": ("short or long, whichever a positive volume makes the system", ("short",)),
    "DAY": ("its day, as 2024-02-27", ("2024-02-27",)),
    "ROLE": ("supplier or generator", ("supplier",)),
    "NAME": (f"{', '.join(FIGURE_NAMES[:-1])} or {FIGURE_NAMES[-1]}", ()),
}
_Choices = dict[tuple[str, str], list[str]]  # for VALUE or HEADING, and what it is paired with
Result = TypeVar("Result")


@dataclass(frozen=True)
class Trial(Generic[Result]):
    options: Options  # with a word in capitals for each thing that the user must choose
    legend: str  # what those words stand for
    doubts: list[str]  # why each is needed
    result: Result | None = None
    failure: FileError | None = None  # if no answer would do


def tried(options: Options, read: Callable[[Options], Result]) -> Trial[Result]:
    """Each doubt hides the next, so the file is read again until all of them are known."""
    choices: _Choices = {}
    doubts: list[str] = []
    while True:
        failures = []
        for filled in _answers(options, choices):
            try:
                return Trial(options, _legend(options, choices), doubts, read(filled))
            except FileError as error:
                failures.append(error.with_traceback(None))  # which holds all that was read
        before = options
        for failure in failures:
            if (asking := _asking(options, failure, choices)) != options:
                options = asking
                doubts.append(str(failure))
        if options == before:
            return Trial(options, _legend(options, choices), doubts, failure=failures[0])


def _asking(options: Options, error: FileError, choices: _Choices) -> Options:
    if isinstance(error, SeveralRowsError) and error.heading not in options.where:
        choices["VALUE", error.heading] = error.values
        return replace(options, where=options.where | {error.heading: "VALUE"})
    if isinstance(error, SeveralColumnsError):
        choices["HEADING", error.name] = error.headings
        return replace(options, columns=options.columns | {error.name: "HEADING"})
    asks: dict[str, Any] = error.asks if isinstance(error, UnsaidError) else {}
    return replace(options, **asks)


def _answers(options: Options, choices: _Choices) -> list[Options]:
    columns = {"price" if name == "NAME" else name: each for name, each in options.columns.items()}
    where = dict(options.where)
    for (word, key), values in choices.items():
        (where if word == "VALUE" else columns)[key] = values[0]
    blanks = {n: _BLANKS[str(word)][1] for n, word in options.given.items() if str(word) in _BLANKS}
    return [
        replace(options, columns=columns, where=where, **dict(zip(blanks, answers, strict=True)))
        for answers in product(*blanks.values())
    ]


def _legend(options: Options, choices: _Choices) -> str:
    words = [*options.columns, *map(str, options.given.values())]
    meanings = [f"{word} is {_BLANKS[word][0]}" for word in words if word in _BLANKS]
    for (word, _), values in choices.items():
        meanings.append(f"{word} is one of {some_of(map(quoted, values))}")
    return "; ".join(meanings)
