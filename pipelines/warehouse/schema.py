"""The table declarations, from which come the tables, their comments and the dictionary.

They are in sql/schema/, and in each engine's tables.sql. In one, `-- include NAME` stands for
the columns written out in the file's table of that name, or else for those in columns/NAME.sql.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from pipelines.errors import UserError
from pipelines.support.installed import packaged

SQL = packaged("sql")
# Users' studies are not in the archive, so a rebuild carries them over.
STUDY_TABLES = ("scenario_results", "scenario_prices", "scenario_equilibria")
_TABLE = re.compile(r"^-- (.+)\nCREATE TABLE (\w+) \(\n((?:    .*\n)+)\);", re.M)
_COLUMN = re.compile(r"\s*(\w+) (\S+)( NOT NULL)?, -- (.+)")


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    is_required: bool
    description: str


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    columns: tuple[Column, ...]

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def date_column(self) -> str | None:
        """The column that places a row in a month. A regime's row has none."""
        names = ("month", "settlement_date", "rate_date")
        return next((name for name in names if name in self.column_names), None)


def declaration_files() -> list[Path]:
    engines = Path(__file__).parents[1] / "engines"
    return [*sorted((SQL / "schema").glob("*.sql")), *sorted(engines.glob("*/tables.sql"))]


@cache
def tables() -> dict[str, Table]:
    found = (table for path in declaration_files() for table in declared_in(path))
    return {table.name: table for table in found}


def declared_in(path: Path) -> list[Table]:
    text = path.read_text("utf-8")
    if stray := _TABLE.sub("", text).strip():
        raise ValueError(
            f"{path}: not a table with a one-line description above it: {stray.splitlines()[0]}"
        )
    declared = _TABLE.findall(text)
    own_columns = {name: re.sub(r" *-- include .*\n", "", body) for _, name, body in declared}

    def columns(body: str) -> Iterator[Column]:
        for line in body.splitlines():
            if included := re.fullmatch(r"\s*-- include (\w+)", line):
                yield from columns(
                    own_columns.get(included[1]) or _shared(included[1], path.parent)
                )
            elif match := _COLUMN.fullmatch(line):
                yield Column(match[1], match[2], bool(match[3]), match[4])
            else:
                raise ValueError(f"{path}: not a column with a description: {line}")

    return [Table(name, about, tuple(columns(body))) for about, name, body in declared]


def _shared(name: str, folder: Path) -> str:
    for path in (each / f"columns/{name}.sql" for each in (folder, SQL / "schema")):
        if path.exists():
            return path.read_text("utf-8")
    raise ValueError(f"{folder}: there is no table or columns/{name}.sql to include")


def migrations() -> dict[int, Path]:
    return {int(path.name[:4]): path for path in sorted((SQL / "migrations").glob("*.sql"))}


def current_version() -> int:
    return max(migrations(), default=1)


def version_of(db: DuckDBPyConnection) -> int:
    """The file's version. One from a newer release is refused."""
    ((version,),) = db.execute("SELECT max(version) FROM schema_version").fetchall()
    if version > current_version():
        raise UserError(
            f"This workspace was written by a newer release (schema {version}; this one knows "
            f"{current_version()}), and has been left untouched: upgrade imbalance-monitor."
        )
    return int(version)


def create(db: DuckDBPyConnection) -> None:
    db.begin()
    for table in tables().values():
        columns = (
            f"{c.name} {c.type}{' NOT NULL' if c.is_required else ''}" for c in table.columns
        )
        db.execute(f"CREATE TABLE {table.name} ({', '.join(columns)})")
    db.execute("INSERT INTO schema_version VALUES (?)", [current_version()])
    _comment(db)
    db.commit()


def migrate(db: DuckDBPyConnection) -> None:
    found = version_of(db)
    for version, path in migrations().items():
        if version > found:
            try:
                db.execute(path.read_text("utf-8"))
            except duckdb.ProgrammingError as error:
                cause = str(error).splitlines()[0]
                raise UserError(
                    f"The warehouse could not be upgraded by {path.name}, and is as it was: {cause}"
                ) from None
            db.execute("UPDATE schema_version SET version = ?", [version])
    if found < current_version():
        _comment(db)


def _comment(db: DuckDBPyConnection) -> None:
    comments = {f"TABLE {table.name}": table.description for table in tables().values()}
    for table in tables().values():
        comments |= {f"COLUMN {table.name}.{c.name}": c.description for c in table.columns}
    db.execute("; ".join(f"COMMENT ON {what} IS $${text}$$" for what, text in comments.items()))
