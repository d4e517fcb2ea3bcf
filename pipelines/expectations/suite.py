"""A suite, declared as plain data, since importing Great Expectations takes seconds."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

# A column, a comparison and its value: ("side", "==", "bid").
Condition = tuple[str, Literal["==", "!=", "is null", "is not null"], Any]


@dataclass(frozen=True)
class Test:
    """One of Great Expectations' classes, by name, with its arguments."""

    kind: str
    arguments: Mapping[str, Any]

    @property
    def columns(self) -> list[str]:
        single = [self.arguments.get(name) for name in ("column", "column_A", "column_B")]
        return [*filter(None, single), *self.arguments.get("column_list", ())]


@dataclass(frozen=True)
class Expectation:
    check: str  # the asset check that it counts towards
    statement: str  # what should hold, for an analyst
    failure: str  # what a warning says of the rows that break it
    test: Test
    where: Condition | None = None
    is_in_euros: bool = False  # the bounds are euros, to be scaled to each row's currency
    # When a breach gives someone something to do, and so turns its check red. Gaps and misses do
    # only while they are recent and many, and some oddities never do.
    needs_action: Literal["always", "if_lasting", "never"] = "always"

    @property
    def columns(self) -> list[str]:
        """Every column needed to run it."""
        conditions = [self.where[0]] if self.where else []
        return self.test.columns + conditions + (["currency"] if self.is_in_euros else [])


@dataclass(frozen=True)
class Suite:
    """What one table's rows should be like. It takes the table's name."""

    table: str
    expectations: tuple[Expectation, ...]
    # The rows to test, where the table alone will not do, and any other tables that query reads.
    query: Path | None = None
    also_reads: tuple[str, ...] = ()
    is_by_month: bool = True  # otherwise the whole table is tested whenever any of it changes
    row_noun: str = "row"

    @property
    def reads(self) -> tuple[str, ...]:
        return (self.table, *self.also_reads)

    @property
    def checks(self) -> dict[str, list[Expectation]]:
        names = dict.fromkeys(expectation.check for expectation in self.expectations)
        return {name: [e for e in self.expectations if e.check == name] for name in names}


def between(column: str, low: Any, high: Any) -> Test:
    return Test(
        "ExpectColumnValuesToBeBetween", {"column": column, "min_value": low, "max_value": high}
    )


def one_of(column: str, *values: Any) -> Test:
    return Test("ExpectColumnValuesToBeInSet", {"column": column, "value_set": list(values)})


def none_of(column: str, *values: Any) -> Test:
    return Test("ExpectColumnValuesToNotBeInSet", {"column": column, "value_set": list(values)})


def matching(column: str, pattern: str) -> Test:
    return Test("ExpectColumnValuesToMatchRegex", {"column": column, "regex": pattern})


def present(column: str) -> Test:
    return Test("ExpectColumnValuesToNotBeNull", {"column": column})


def absent(column: str) -> Test:
    return Test("ExpectColumnValuesToBeNull", {"column": column})


def unique(*columns: str) -> Test:
    return Test("ExpectCompoundColumnsToBeUnique", {"column_list": list(columns)})


def equal(column: str, other: str) -> Test:
    return _pair("ExpectColumnPairValuesToBeEqual", column, other)


def at_least(column: str, other: str) -> Test:
    return _pair("ExpectColumnPairValuesAToBeGreaterThanB", column, other, or_equal=True)


def _pair(kind: str, first: str, second: str, **options: Any) -> Test:
    columns = {"column_A": first, "column_B": second}
    return Test(kind, columns | options | {"ignore_row_if": "either_value_is_missing"})


def one_row_per(*key: str) -> Expectation:
    """A join that matched twice would double a period, and every mean with it."""
    columns = ", ".join(key)
    return Expectation(
        "keys", f"No two rows have the same {columns}.", f"repeating a {columns}", unique(*key)
    )
