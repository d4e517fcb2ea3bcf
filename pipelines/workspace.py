"""The folder that holds everything of one installation."""

import os
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pipelines.errors import UserError

if TYPE_CHECKING:
    from pipelines.settings import Settings


@dataclass(frozen=True)
class Workspace:
    home: Path

    @classmethod
    def at(cls, home: Path | str | None = None) -> "Workspace":
        chosen = Path(home or os.environ.get("IMBALANCE_HOME") or "imbalance-data")
        if chosen.is_file():
            raise UserError(f"The workspace {chosen} is a file; it must be a folder.")
        return cls(chosen.expanduser().resolve())

    @property
    def warehouse(self) -> Path:
        return self.home / "warehouse.duckdb"

    @property
    def archive(self) -> Path:
        return self.home / "raw" / "archive.sqlite"

    @property
    def inbox(self) -> Path:
        return self.home / "inbox"

    @property
    def reports(self) -> Path:
        return self.home / "reports"

    @property
    def data_docs(self) -> Path:
        return self.reports / "data-docs"

    @property
    def alerts(self) -> Path:
        return self.home / "alerts"

    @property
    def dagster(self) -> Path:
        return self.home / "dagster"

    @cached_property
    def settings(self) -> "Settings":
        from pipelines.settings import read_settings

        return read_settings(self.home / "imbalance.toml")

    def refuse_if_newer(self) -> None:
        """A damaged warehouse passes, since a rebuild must be able to start."""
        from pipelines.warehouse import store

        with suppress(store.DamagedWarehouseError):
            store.refuse_if_newer(self.warehouse)

    def create(self) -> None:
        for folder in (self.archive.parent, self.inbox, self.reports):
            folder.mkdir(parents=True, exist_ok=True)
