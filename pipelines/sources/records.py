"""Typed columns from the named fields of JSON rows, XML elements or messages."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache
from typing import Annotated, Any

import pydantic
from pydantic import FailFast, FiniteFloat, TypeAdapter, ValidationError

from pipelines.errors import FileError
from pipelines.reading.text import quoted


def number(value: Any) -> float:
    result = float(value)
    if isinstance(value, bool) or not math.isfinite(result):
        raise ValueError
    return result


def whole_number(value: Any) -> int:
    result = number(value)
    if not result.is_integer() or abs(result) >= 2**31:
        raise ValueError
    return int(result)


def identifier(value: Any) -> int:
    """A whole number of up to 64 bits. It never passes through a float, which holds only 53."""
    is_inexact = isinstance(value, float) and not (value.is_integer() and abs(value) <= 2**53)
    result = int(value)
    if is_inexact or isinstance(value, bool) or abs(result) >= 2**63:
        raise ValueError
    return result


def flag(value: Any) -> bool:
    return {"true": True, "t": True, "false": False, "f": False}[str(value).lower()]


def text(value: Any) -> str:
    if not isinstance(value, str | int):
        raise TypeError
    return str(value).strip()


@lru_cache  # a reply repeats its date and times in every row
def day(value: Any) -> date:
    return date.fromisoformat(value[:10].replace(":", "-"))


@lru_cache
def moment(value: Any) -> datetime:
    read = datetime.fromisoformat(value)
    return read.astimezone(UTC).replace(tzinfo=None) if read.tzinfo else read


@dataclass(frozen=True)
class Field:
    name: str
    read: Callable[[Any], Any]
    is_optional: bool = False  # may be absent altogether; any field may be null


_UNREADABLE = (ValueError, TypeError, KeyError, AttributeError, OverflowError)
_Int32 = Annotated[int, pydantic.Field(gt=-(2**31), lt=2**31)]
_Int64 = Annotated[int, pydantic.Field(gt=-(2**63), lt=2**63)]
# JSON's values mostly have their types already, which Pydantic confirms a whole column at a time.
# Each must give what its reader would. Any column that it refuses is read value by value.
_TYPED_COLUMNS: dict[Callable[[Any], Any], TypeAdapter[Any]] = {
    number: TypeAdapter(Annotated[list[FiniteFloat | None], FailFast()]),
    whole_number: TypeAdapter(Annotated[list[_Int32 | None], FailFast()]),
    identifier: TypeAdapter(Annotated[list[_Int64 | None], FailFast()]),
    flag: TypeAdapter(Annotated[list[bool | None], FailFast()]),
}


def read_fields(
    records: Sequence[Mapping[str, Any]], fields: Mapping[str, Field]
) -> dict[str, Any]:
    """A column for each field, with `row_number` and `problem`.

    A field that is wrong in some records marks those. One that is absent from all of them, or
    unreadable in all, means that the publisher has changed the format, and is an error.
    """
    problems: list[str | None] = [None] * len(records)
    columns: dict[str, Any] = {"row_number": range(1, len(records) + 1), "problem": problems}
    for column, field in fields.items():
        values = [record.get(field.name) for record in records]
        if not field.is_optional and None in values:
            absent = [row for row, record in enumerate(records) if field.name not in record]
            if len(absent) == len(records):
                raise FileError(f"the field {field.name!r} is missing; its format may have changed")
            for row in absent:
                problems[row] = problems[row] or f"the field {field.name!r} is missing"
        columns[column] = _read_column(values, field, problems)
    return columns


def _read_column(values: list[Any], field: Field, problems: list[str | None]) -> list[Any]:
    read = field.read
    if read in _TYPED_COLUMNS:
        with suppress(ValidationError):
            return list(_TYPED_COLUMNS[read].validate_python(values, strict=True))
    column, complaint = [], ""
    for row, value in enumerate(values):
        try:
            column.append(None if value is None else read(value))
        except _UNREADABLE:
            column.append(None)
            kind = read.__name__.replace("_", " ")
            kind = f"an {kind}" if kind[0] in "aeio" else f"a {kind}"
            complaint = f"the field {field.name!r} holds {quoted(value)}, which is not {kind}"
            problems[row] = problems[row] or complaint
    if complaint and not any(value is not None for value in column) and None not in values:
        raise FileError(f"{complaint}; its format may have changed")
    return column
