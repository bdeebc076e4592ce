"""A quicker way to write a run's events to Dagster's SQLite files.

Dagster opens a new engine for each event, which compiles its SQL again and checkpoints the file on
closing. That would take a fifth of a day's time. Its version is pinned, so its `_connect` is known.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import dagster as dg
from dagster._core.storage.event_log import SqliteEventLogStorage
from dagster._core.storage.sqlite import SQLITE_BUSY_TIMEOUT_SECONDS
from sqlalchemy import Connection, create_engine


@contextmanager
def kept_open(instance: dg.DagsterInstance) -> Iterator[None]:
    """Keep one connection to each file of the event log. No lock is held between events."""
    storage = instance.event_log_storage
    if not isinstance(storage, SqliteEventLogStorage):
        yield
        return
    connect_once, connections = storage._connect, dict[str, Connection]()

    def opened(shard: str) -> Connection:
        with connect_once(shard):  # It makes the file's tables.
            pass
        options = {"timeout": SQLITE_BUSY_TIMEOUT_SECONDS, "check_same_thread": False}
        engine = create_engine(storage.conn_string_for_shard(shard), connect_args=options)
        closing.callback(engine.dispose)
        return closing.enter_context(engine.connect())

    @contextmanager
    def connect(shard: str) -> Iterator[Connection]:
        if shard not in connections:
            connections[shard] = opened(shard)
        with storage._db_lock, connections[shard].begin():
            yield connections[shard]

    with ExitStack() as closing:
        vars(storage)["_connect"] = connect
        closing.callback(vars(storage).pop, "_connect")
        yield
