"""Finding every option that a file needs, by reading it with trial answers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Generic, TypeVar

from analytics.support.wording import some_of
from pipelines.errors import FileError, SeveralRowsError, UnsaidError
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
    "UNIT": ("mwh, kwh, mw or kw", ("mwh",)),
    "SIDE": ("short or long, whichever a positive volume makes the system", ("short",)),
    "DAY": ("its day, as 2024-02-27", ("2024-02-27",)),
    "ROLE": ("supplier or generator", ("supplier",)),
    "NAME": (f"{', '.join(FIGURE_NAMES[:-1])} or {FIGURE_NAMES[-1]}", ()),
}
Result = TypeVar("Result")


@dataclass(frozen=True)
class Trial(Generic[Result]):
    options: Options  # with a word in capitals for each thing that the user must choose
    legend: str  # what those words stand for
    result: Result | None = None
    failure: FileError | None = None  # if no answer would do


def tried(options: Options, read: Callable[[Options], Result]) -> Trial[Result]:
    """Each doubt hides the next, so the file is read again until all of them are known."""
    choices: dict[str, list[str]] = {}
    while True:
        before, failures = options, []
        for filled in _answers(options, choices):
            try:
                return Trial(options, _legend(options, choices), read(filled))
            except FileError as error:
                failures.append(error)
        for failure in failures:
            if isinstance(failure, SeveralRowsError):
                choices[failure.heading] = failure.values
                options = replace(options, where=options.where | {failure.heading: "VALUE"})
            elif isinstance(failure, UnsaidError):
                options = replace(options, **failure.asks)  # type: ignore[arg-type]
        if options == before:
            return Trial(options, "", failure=failures[0])


def _answers(options: Options, choices: dict[str, list[str]]) -> list[Options]:
    columns = {"price" if name == "NAME" else name: each for name, each in options.columns.items()}
    where = options.where | {heading: values[0] for heading, values in choices.items()}
    blanks = {n: _BLANKS[str(word)][1] for n, word in options.given.items() if str(word) in _BLANKS}
    return [
        replace(options, columns=columns, where=where, **dict(zip(blanks, answers, strict=True)))
        for answers in product(*blanks.values())
    ]


def _legend(options: Options, choices: dict[str, list[str]]) -> str:
    words = [*options.columns, *map(str, options.given.values())]
    meanings = [f"{word} is {_BLANKS[word][0]}" for word in words if word in _BLANKS]
    meanings += [f"VALUE is one of {some_of(map(quoted, each))}" for each in choices.values()]
    return "; ".join(meanings)
