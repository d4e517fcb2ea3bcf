"""`imbalance sql`."""

import sys
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pipelines.cli.common import Home, print_table, workspace_of
from pipelines.errors import UserError


def sql(
    context: typer.Context,
    query: Annotated[str, typer.Argument(help="The query, a .sql file, or - for standard input.")],
    output_format: Annotated[Literal["table", "csv", "json"], typer.Option("--format")] = "table",
    out: Annotated[
        Path | None,
        typer.Option(help="Write a .csv, .json, .parquet or .xlsx file.", show_default=False),
    ] = None,
    home: Home = None,
) -> None:
    """Query the warehouse, read-only."""
    import duckdb

    from pipelines.warehouse import export
    from pipelines.warehouse.store import reading

    if out and out.suffix.lower() not in export.SUFFIXES:
        raise UserError(f"--out must end in one of {', '.join(export.SUFFIXES)}.")
    if out and not out.parent.is_dir():
        raise UserError(f"There is no folder {out.parent}.")
    with reading(workspace_of(context, home).warehouse) as db:
        try:
            result = db.sql(text) if (text := _text(query)).strip() else None
            if result is None:
                raise UserError("That is not a query: it gives no rows.")
            if out:
                export.export(result, out)
                print(out)
            elif output_format == "table":
                _print(export.headings(result), result.fetchall())
            else:
                (export.write_csv if output_format == "csv" else export.write_json)(
                    result, sys.stdout
                )
        except duckdb.Error as error:
            cause = " ".join(str(error).partition("\nLINE ")[0].split())
            raise UserError(f"The query failed. {cause}") from None


def _text(query: str) -> str:
    from pipelines.reading.text import decode

    if query == "-":
        return decode(sys.stdin.buffer.read())
    is_file = query.lower().endswith(".sql") and "\n" not in query
    return decode(Path(query).read_bytes()) if is_file else query


def _print(headings: list[str], rows: list[tuple[Any, ...]]) -> None:
    def show(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.10g}"
        return (
            "NULL"
            if value is None
            else str(value).lower()
            if isinstance(value, bool)
            else str(value)
        )

    numbers = {
        index
        for row in rows[:100]
        for index, value in enumerate(row)
        if isinstance(value, int | float | Decimal)
    }
    text_columns = [index for index in range(len(headings)) if index not in numbers]
    print_table(headings, ([show(value) for value in row] for row in rows), text_columns)
