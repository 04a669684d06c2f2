"""A connection pool that follows a failover, after which open connections would stay on the old primary."""

import time
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

from redis import ConnectionPool, RedisError

_TRUSTED_SECONDS = 1


class PrimaryPool(ConnectionPool):
    """Asks each connection's server for its role, at most once a second, and reconnects if it is a replica.

    Waiting for a write to be refused would not do: reads would go on from a replica that may have fallen behind.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._asked: WeakKeyDictionary[Any, float] = WeakKeyDictionary()

    def get_connection(self, *args: Any, **kwargs: Any) -> Any:
        connection, now = super().get_connection(*args, **kwargs), time.monotonic()
        if now - self._asked.setdefault(connection, now) > _TRUSTED_SECONDS:
            self._asked[connection] = now
            # A connection that fails has closed itself, and a closed one opens with the caller's command.
            with suppress(RedisError):
                connection.send_command("HELLO")  # Unlike ROLE, every user may send it.
                about = connection.read_response()
                if b"replica" in (about.values() if isinstance(about, dict) else about):
                    connection.disconnect()
        return connection
