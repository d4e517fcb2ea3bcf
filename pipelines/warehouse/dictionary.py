"""The data dictionary, from the table declarations. `make dictionary` writes it to docs/."""

from pipelines.warehouse import schema

_INTRODUCTION = """\
# Data dictionary

Made by `make dictionary` from `sql/schema/` and each engine's `tables.sql`, which also give the
comments inside the warehouse.

Times are UTC. Dates and periods are the market's own. Prices are per MWh in the market's currency.
A positive imbalance is a short system. Null means not known, never zero. Tables whose names start
with `internal_` are not listed, and may change in any release.
"""


def dictionary() -> str:
    """A run of columns that several tables share is spelled out once."""
    tables = [table for table in schema.tables().values() if not table.name.startswith("internal_")]
    lines = [_INTRODUCTION, " · ".join(f"[{table.name}](#{table.name})" for table in tables)]
    first_seen: dict[schema.Column, str] = {}
    for table in tables:
        lines += [f"\n## {table.name}\n\n{table.description}\n"]
        shared: dict[str, list[str]] = {}
        rows = []
        for column in table.columns:
            if column in first_seen:
                shared.setdefault(first_seen[column], []).append(f"`{column.name}`")
            else:
                first_seen[column] = table.name
                rows.append(f"| `{column.name}` | {column.type.lower()} | {column.description} |")
        lines += [
            f"- As in [{name}](#{name}): {', '.join(names)}" for name, names in shared.items()
        ]
        if rows and shared:
            lines.append("")
        if rows:
            lines += ["| Column | Type | Meaning |", "|---|---|---|", *rows]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(dictionary(), end="")
