"""The options with which a user says what a file does not, for `import` and `portfolio`."""

from collections.abc import Sequence
from typing import Annotated, Literal

import typer

from pipelines.errors import UserError

Clock = Annotated[
    str | None,
    typer.Option(
        metavar="local|utc|ZONE",
        help="If the times do not say: the market's clock, UTC, or a zone such as Europe/Berlin.",
    ),
]
Stamp = Annotated[
    Literal["start", "end"] | None,
    typer.Option(case_sensitive=False, help="Which end of its row a time marks."),
]
Unit = Annotated[
    Literal["kwh", "mwh", "kw", "mw"] | None,
    typer.Option(
        case_sensitive=False, help="If a volume's heading does not say. kW and MW are power."
    ),
]
Dates = Annotated[
    Literal["day-first", "month-first"] | None,
    typer.Option(case_sensitive=False, help="If every date could be either, as 01/02/2024."),
]
PeriodMinutes = Annotated[
    int | None, typer.Option(min=1, help="The length of a row, if the file does not show it.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="HEADING=VALUE", help="Read only the rows with that value. Repeat it."),
]


def column_option(names: Sequence[str]) -> typer.models.OptionInfo:
    text = f"Which heading holds one of: {', '.join(names)}. Repeat it; #1 is the first column."
    return typer.Option("--column", metavar="NAME=HEADING", help=text)  # type: ignore[no-any-return]


def parse_columns(pairs: list[str] | None, names: Sequence[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs or []:
        typed, _, heading = pair.partition("=")
        name = typed.strip().lower().removesuffix("_per_mwh")
        if name not in names or not heading.strip():
            raise UserError(
                f"--column takes NAME=HEADING, not {pair!r}. NAME is one of {', '.join(names)}; "
                "a column with no heading is named by its place, as #1."
            )
        if name in columns:
            raise UserError(f"--column names {name} twice.")
        columns[name] = heading.strip()
    return columns


def parse_where(pairs: list[str] | None) -> dict[str, str]:
    wanted: dict[str, str] = {}
    for pair in pairs or []:
        heading, _, value = map(str.strip, pair.partition("="))
        if not (heading and value):
            raise UserError(f"--where takes HEADING=VALUE, not {pair!r}.")
        if heading in wanted:
            raise UserError(f"--where names {heading!r} twice, and a row has only one value in it.")
        wanted[heading] = value
    return wanted


def parse_clock(text: str | None) -> str | None:
    if text is None or text.lower() in ("local", "utc"):
        return text and text.lower()
    from pipelines.markets import known_zone

    try:
        return known_zone(text)
    except ValueError as error:
        raise UserError(f"--clock takes local, utc or a zone, and {error}.") from None
