"""`imbalance papers`."""

import json
from dataclasses import asdict
from typing import Annotated, Literal

import typer

from pipelines.cli.common import Home, print_table


def papers(
    output_format: Annotated[Literal["table", "json"], typer.Option("--format")] = "table",
    home: Home = None,
) -> None:
    """Recompute the papers' figures from their own inputs, and say which follow."""
    from analytics.papers import figures

    rows = figures()
    if output_format == "json":
        print(json.dumps([asdict(row) for row in rows], indent=2))
        return
    print_table(
        ["Paper", "Quantity", "Printed", "Ours", "Verdict"],
        (
            [
                row.paper,
                row.quantity,
                row.printed,
                "" if row.ours is None else f"{row.ours:.5g}",
                row.verdict,
            ]
            for row in rows
        ),
        (0, 1, 4),
    )
    print()
    for row in rows:
        if row.note:
            print(f"{row.paper}, {row.quantity}: {row.note}")
