"""Dagster's event log, written quickly, for a command whose user is waiting."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import Any

import dagster as dg
import yaml
from dagster._core.storage.event_log.sqlite.sqlite_event_log import (
    INDEX_SHARD_NAME,
    SqliteEventLogStorage,
)
from sqlalchemy import Connection, Engine, create_engine


def open_instance(folder: Path) -> dg.DagsterInstance:
    """With the storage below, unless the instance's dagster.yaml chooses one of its own."""
    config = folder / "dagster.yaml"
    chosen = (yaml.safe_load(config.read_bytes()) if config.exists() else None) or {}
    if {"storage", "event_log_storage"} & set(chosen):
        return dg.DagsterInstance.from_config(str(folder))
    storage = {"module": __name__, "class": KeptOpen.__name__}
    where = {"config": {"base_dir": str(folder / "history/runs")}}
    return dg.DagsterInstance.local_temp(str(folder), {"event_log_storage": storage | where})


class KeptOpen(SqliteEventLogStorage):
    """The usual files, with one connection to each.

    Dagster connects anew for every event, which for the 200 events of a run takes four seconds.
    """

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Mapping[str, Any]) -> "KeptOpen":
        return cls(inst_data=inst_data, **config_value)

    @cached_property
    def _engines(self) -> dict[str, Engine]:
        return {}

    def run_connection(self, run_id: str | None = None) -> AbstractContextManager[Connection]:
        shard = run_id or INDEX_SHARD_NAME
        if shard not in self._engines:
            with super().run_connection(shard):  # which creates the file if it is new
                url = self.conn_string_for_shard(shard)
                self._engines[shard] = create_engine(url, connect_args={"timeout": 60})
            # A power cut may then lose the last events, but cannot damage the file. The journal
            # stays as small as it does when every event closes the file.
            with self._engines[shard].connect() as connection:
                connection.exec_driver_sql("PRAGMA synchronous = NORMAL")
                connection.exec_driver_sql("PRAGMA wal_autocheckpoint = 100")
        return self._engines[shard].begin()

    def index_connection(self) -> AbstractContextManager[Connection]:
        return self.run_connection(INDEX_SHARD_NAME)

    @cached_property
    def supports_asset_checks(self) -> bool:
        """Dagster asks for each check's event, and would open the file each time to find out."""
        return bool(super().supports_asset_checks)

    def dispose(self) -> None:
        while self._engines:
            self._engines.popitem()[1].dispose()
        super().dispose()
