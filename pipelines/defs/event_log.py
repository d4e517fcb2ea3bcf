"""Writing Dagster's event log quickly, for a command whose user is waiting."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from unittest.mock import patch

import dagster as dg
from dagster._core.storage.event_log.sqlite.sqlite_event_log import (
    INDEX_SHARD_NAME,
    SqliteEventLogStorage,
)
from sqlalchemy import Connection, Engine, create_engine


@contextmanager
def kept_open(instance: dg.DagsterInstance) -> Iterator[None]:
    """Reuse one connection to each of the log's files. What is written is the same.

    Dagster connects anew for every event, which for the 200 events of a run takes four seconds.
    """
    log = instance.event_log_storage
    if not isinstance(log, SqliteEventLogStorage):
        yield
        return
    engines: dict[str, Engine] = {}
    create_if_new = log.run_connection

    def connect(shard: str = INDEX_SHARD_NAME) -> AbstractContextManager[Connection]:
        if shard not in engines:
            with create_if_new(shard):
                url = log.conn_string_for_shard(shard)
                engines[shard] = create_engine(url, connect_args={"timeout": 60})
            # A power cut may then lose the last events, but cannot damage the file. The journal
            # stays as small as it does when every event closes the file.
            with engines[shard].connect() as connection:
                connection.exec_driver_sql("PRAGMA synchronous = NORMAL")
                connection.exec_driver_sql("PRAGMA wal_autocheckpoint = 100")
        return engines[shard].begin()

    try:
        with patch.multiple(log, run_connection=connect, index_connection=connect):
            yield
    finally:
        for engine in engines.values():
            engine.dispose()
